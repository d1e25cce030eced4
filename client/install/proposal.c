#include "client/install/proposal.h"

#include "base/file.h"
#include "base/text.h"
#include "client/cups/ppd/driver-options.h"
#include "client/cups/queue/driver-choices.h"
#include "client/cups/queue/menu-contents.h"
#include "client/cups/queue/simulate.h"
#include "client/install/download.h"

const char *proposal_status_name(ProposalStatus status) {
    static const char *const names[] = {"offered", "in-doubt", "installed", "unsound"};
    return names[status];
}

void proposal_done(Proposal *proposal) {
    staging_done(&proposal->staging);
    queue_done(&proposal->queue);
}

Pairs proposal_media(Proposal *proposal) {
    return driver_media(proposal->target.arena, proposal->queue.ppd);
}

const char *proposal_caveat(const Proposal *proposal) {
    ppd_file_t *ppd = proposal->queue.ppd;
    if (ppd && (ppdFindOption(ppd, "StpQuality") || ppdFindOption(ppd, "StpColorCorrection") ||
                strcasestr(text_or(ppd->nickname, ""), "Gutenprint")))
        return "a profile holds for the driver and settings that it was made with. Paper makers use the "
               "printer "
               "maker's driver, so under Gutenprint their profiles are only an approximation";
    if (proposal->queue.driverless)
        return "a profile holds for the driver and settings that it was made with. A driverless printer takes "
               "sRGB and corrects it itself, so a paper maker's profile is only an approximation here";
    return ppd && isempty(proposal->correction)
               ? "a profile holds for the driver and settings that it was made with. No option is known that "
                 "turns this driver's own colour correction off, so a paper maker's profile may be only an "
                 "approximation here"
               : NULL;
}

static const char *proposed(const ProposalRow *row, const char *key) {
    return value_get_string(value_get(row->profile.value, "proposal"), key);
}

static const char *fact_of(const ProposalRow *row, const char *name) {
    return text_or(pairs_find(&row->corrections, name), profile_fact(&row->profile, name, ALL_FACTS));
}

static void read_name(Arena *arena, ProposalRow *row) {
    const char *name = row->file->name;
    Strings words = {0};
    row->paper = fact_of(row, "paper");
    VALUE_FOREACH (item, value_get(row->profile.value, "unread")) {
        /* The value of a paper may have its maker in front; the evidence quotes the words alone. */
        const char *quoted = strchr(text_or(value_get_string(item->value, "evidence"), ""), '"');
        strings_add(arena, &words,
                    quoted && quoted[1] ? arena_strndup(arena, quoted + 1, strlen(quoted) - 2)
                                        : value_get_string(item->value, "value"));
        if (!row->paper && streq(value_get_string(item->value, "name"), "PRINT_paper"))
            row->paper = value_get_string(item->value, "value");
    }
    row->unread = words.count > 0 ? strings_join(arena, &words, ", ") : NULL;
    if (isempty(row->paper))
        row->paper = arena_strndup(arena, name, strlen(name) - strlen(".icc"));
}

static bool has_colour_space(Proposal *proposal, const char *space) {
    const ppd_option_t *models = ppdFindOption(proposal->queue.ppd, "ColorModel");
    for (int i = -1; i < (models ? models->num_choices : 0); i++) {
        _cleanup_(arena_done) Arena scratch = {0};
        Job job = job_simulate(&scratch, &proposal->queue,
                               i < 0 ? "" : option_text(&scratch, "ColorModel", models->choices[i].choice));
        if (streq(pairs_find(&job.conditions, "colorspace"), space))
            return true;
    }
    return streq(space, "GRAY");
}

static ProposalStatus judge_printer(Proposal *proposal, ProposalRow *row) {
    Arena *arena = proposal->target.arena;
    Strings queues = profile_facts(arena, &row->profile, "queue", STATED_FACTS);
    const char *fit = text_or(pairs_find(&row->corrections, "fit"), proposed(row, "printer"));
    bool has_own = false;
    FOREACH (queue, &queues)
        if (strcaseeq(*queue, proposal->target.queue))
            return PROPOSAL_OFFERED;
    FOREACH (other, &proposal->rows)
        has_own |= streq(proposed(other, "printer"), "equal");
    if (streq(fit, "equal"))
        return PROPOSAL_OFFERED;
    /* Of a series, a download's profile for the very model is the one. */
    if (streq(fit, "near") && row->printer && !has_own) {
        row->remark = "made for a printer of the same series";
        return PROPOSAL_OFFERED;
    }
    bool unnamed = queue_is_nameless(&proposal->queue);
    if (row->printer && !streq(fit, "unstated") && !unnamed) {
        row->remark = "for another printer";
        return PROPOSAL_INSTALL_ONLY;
    }
    if (pairs_find(&row->corrections, "media-type"))
        return PROPOSAL_OFFERED;
    row->remark = unnamed        ? "the queue does not name its printer"
                  : row->printer ? "its printer may be another"
                                 : "its printer is not known";
    return PROPOSAL_IN_DOUBT;
}

static ProposalStatus judge(Proposal *proposal, ProposalRow *row) {
    const char *class = value_get_string(row->profile.value, "class"),
               *space = value_get_string(row->profile.value, "colorspace");
    int offer = text_to_boolean(pairs_find(&row->corrections, "offer"));
    bool wanted = offer > 0 || pairs_find(&row->corrections, "media-type");
    if (!proposal->target.queue)
        return PROPOSAL_INSTALL_ONLY;
    if (offer == 0)
        row->remark = "left out, as you say";
    else if (!text_in_list(class, wanted || row->printer ? "output display colorspace" : "output"))
        row->remark = streq(class, "link") ? "a device link" : "not a printer's profile";
    ProposalStatus status = row->remark ? PROPOSAL_INSTALL_ONLY
                            : offer > 0 ? PROPOSAL_OFFERED
                                        : judge_printer(proposal, row);
    if (status != PROPOSAL_INSTALL_ONLY && !has_colour_space(proposal, space)) {
        row->remark = arena_printf(proposal->target.arena, "the driver takes no %s", space);
        return PROPOSAL_INSTALL_ONLY;
    }
    if (status != PROPOSAL_OFFERED || row->medium || !medium_option(proposal->queue.ppd))
        return status;
    row->remark = "its medium is in doubt";
    return PROPOSAL_IN_DOUBT;
}

/* What the name says of the quality must be something that the driver can do, or no job would ever match. */
static int add_settings(Proposal *proposal, ProposalRow *row, Error *err) {
    Arena *arena = proposal->target.arena;
    ppd_option_t *const options[] = {quality_option(proposal->queue.ppd),
                                     ppdFindOption(proposal->queue.ppd, "Resolution")};
    const char *dpi = fact_of(row, "resolution");
    Strings qualities = profile_facts(arena, &row->profile, "quality", ALL_FACTS), choices;
    int r = choices_meaning(&proposal->target.service, arena, options[0], "quality", &qualities, &choices, err);
    bool possible = dpi && job_has_resolution(arena, &proposal->queue, "", dpi);
    for (size_t i = 0; dpi && i < ELEMENTSOF(options); i++)
        for (int j = 0; options[i] && j < options[i]->num_choices && !possible; j++)
            possible =
                job_has_resolution(arena, &proposal->queue,
                                   option_text(arena, options[i]->keyword, options[i]->choices[j].choice), dpi);
    if (dpi && !profile_fact(&row->profile, "resolution", STATED_FACTS))
        row->facts = pairs_with(arena, &row->facts, "resolution", possible ? dpi : "");
    if (qualities.count > 0 && options[0] && !profile_fact(&row->profile, "quality", STATED_FACTS))
        row->facts = pairs_with(arena, &row->facts, "quality", choices.count > 0 ? qualities.items[0] : "");
    return r;
}

/* What else a person would not expect to change, or not to. */
static const char *side_effect(Proposal *proposal, const ProposalRow *row) {
    Arena *arena = proposal->target.arena;
    Strings others = profile_other_queues(arena, &row->profile, proposal->target.queue);
    if (others.count > 0 && row->corrections.count > 0)
        return arena_printf(arena, "its settings change on %s too", strings_join(arena, &others, " and "));
    FOREACH (paper, &proposal->papers) {
        const ProfileInfo *known = paper_profile(paper);
        const char *file = path_name(known->summary.path);
        if (papers_find_by_profile(&proposal->papers, row->file->id) || !strcaseeq(paper->name, row->paper))
            continue;
        int order = profile_edition_order(&row->profile, known);
        return arena_printf(arena,
                            order > 0   ? "with the same settings, it takes the place of %s"
                            : order < 0 ? "with the same settings, the newer %s stays in use"
                                        : "%s has the same name in the menu",
                            file);
    }
    return NULL;
}

static int propose(Proposal *proposal, ProposalRow *row, Error *err) {
    Arena *arena = proposal->target.arena;
    const Value *media = value_get(value_get(row->profile.value, "proposal"), "media");
    const char *finish = proposed(row, "finish");
    *row =
        (ProposalRow){row->file, row->profile, row->corrections, PROPOSAL_DAMAGED, .remark = row->file->damage};
    if (!row->profile.value)
        return 0;
    read_name(arena, row);
    row->printer = isempty(fact_of(row, "printer")) ? NULL : fact_of(row, "printer");
    row->medium = text_or(pairs_find(&row->corrections, "media-type"),
                          value_count(media) == 1 ? value_as_string(value_at(media, 0)) : NULL);
    row->ink = text_or(pairs_find(&row->corrections, "ink"), proposed(row, "ink"));
    if (!finish && row->medium)
        finish =
            value_get_string(value_get(value_get(row->profile.value, "proposal"), "finishes"), row->medium);
    if (!row->ink && finish && proposal->queue.ppd && ink_option(proposal->queue.ppd))
        row->ink = text_in_list(finish, "mt no") ? "MK" : text_in_list(finish, "gl hg sg st") ? "PK" : NULL;
    row->status = judge(proposal, row);
    if (row->status == PROPOSAL_INSTALL_ONLY)
        row->medium = NULL;
    if (row->status != PROPOSAL_OFFERED)
        return 0;

    row->remark = text_or(side_effect(proposal, row), row->remark);
    const Pair facts[] = {{"printer", row->printer},
                          {"paper", row->paper},
                          {"ink", row->ink},
                          {"correction", isempty(proposal->correction) ? NULL : "off"}};
    row->facts = pairs_with(arena, &row->facts, "queue", proposal->target.queue);
    for (size_t i = 0; i < ELEMENTSOF(facts); i++)
        if (!profile_fact(&row->profile, facts[i].name, STATED_FACTS))
            row->facts = pairs_with(arena, &row->facts, facts[i].name, facts[i].value);
    if (!streq(proposed(row, "by"), "stated"))
        row->facts = pairs_with(arena, &row->facts, "media-type", row->medium);
    int r = add_settings(proposal, row, err);
    FOREACH (correction, &row->corrections)
        if (!text_in_list(correction->name, "offer fit"))
            row->facts = pairs_with(arena, &row->facts, correction->name, correction->value);
    return r;
}

static int ask(Proposal *proposal, const ServiceProxy *service, const char *reference, ProfileInfo *ret,
               Error *err) {
    IccmatchRequest *request = request_with_text(ICCMATCH_GET, reference);
    Pairs media = proposal_media(proposal);
    iccmatch_request_set_text(request, "printer", text_or(proposal->printer, ""));
    request_set_pairs(request, "media", &media);
    return service_get_profile(service, proposal->target.arena, request, ret, err);
}

/* What is installed already may have been corrected since. */
static int read_row(Proposal *proposal, ProposalRow *row, const ServiceProxy *reader, Error *err) {
    StagedFile *file = row->file;
    const char *name = file->name;
    ProfileInfo renamed;
    if (ask(proposal, &proposal->target.service, file->id, &row->profile, err) >= 0 &&
        streq(value_get_string(row->profile.value, "id"), file->id))
        return 0;
    int r = ask(proposal, reader, file->staged_path, &row->profile, err);
    if (r < 0 || fact_of(row, "printer") || !*file->folder_names ||
        !streq(value_get_string(row->profile.value, "class"), "output"))
        return r;
    /* Some makers name the printer only once, on the folder. */
    r = staging_rename(&proposal->staging, file,
                       arena_printf(proposal->target.arena, "%s %s", file->folder_names, name), err);
    if (r >= 0)
        r = ask(proposal, reader, file->staged_path, &renamed, err);
    const char *printer = r < 0 ? NULL : profile_fact(&renamed, "printer", ALL_FACTS);
    if (r >= 0)
        r = staging_rename(&proposal->staging, file,
                           printer ? arena_printf(proposal->target.arena, "%s %s", printer, name) : name, err);
    return r < 0 || !printer ? r : ask(proposal, reader, file->staged_path, &row->profile, err);
}

static int open_queue(Proposal *proposal, Error *err) {
    InstallTarget *target = &proposal->target;
    int r = target->ppd ? queue_from_ppd(target->queue, target->ppd, &proposal->queue, err)
                        : queue_open(target->queue, &proposal->queue, err);
    if (r < 0)
        return r;
    Job job = job_simulate(target->arena, &proposal->queue, "");
    target->queue = proposal->queue.name;
    proposal->printer = pairs_find(&job.conditions, "printer");
    r = papers_of_queue(&target->service, target->arena, target->queue, &proposal->papers, err);
    return r < 0 ? r
                 : correction_of_driver(&target->service, target->arena, proposal->queue.ppd,
                                        &proposal->correction, err);
}

static int compare_files(const void *first, const void *second) {
    const StagedFile *a = first, *b = second;
    return strverscmp(a->display_path, b->display_path);
}

int proposal_build(Proposal *proposal, const Strings *paths, const ServiceProxy *reader, Error *err) {
    Arena *arena = proposal->target.arena;
    int r = service_await_ready(&proposal->target.service, arena, NULL, err);
    if (r >= 0 && proposal->target.queue)
        r = open_queue(proposal, err);
    FOREACH (path, paths)
        if (r >= 0)
            r = download_stage(&proposal->staging, *path, err);
    if (r >= 0 && proposal->staging.folder &&
        (iccmatch_client_set(reader->client, ICCMATCH_SETTING_DIRECTORY, proposal->staging.folder) < 0 ||
         iccmatch_client_set(reader->client, ICCMATCH_SETTING_STATE,
                             path_join(arena, proposal->staging.folder, ".state")) < 0 ||
         iccmatch_client_set(reader->client, ICCMATCH_SETTING_NO_INDEX, NULL) < 0))
        return error_memory(err);
    LIST_SORT(&proposal->staging.files, compare_files);
    FOREACH (file, &proposal->staging.files) {
        ProposalRow row = {.file = file};
        if (r >= 0 && file->id)
            r = read_row(proposal, &row, reader, err);
        LIST_PUSH(arena, &proposal->rows, row);
    }
    FOREACH (row, &proposal->rows)
        if (r >= 0)
            r = propose(proposal, row, err);
    return r < 0 ? r : arena_check(arena, err);
}

static int read_choice(Arena *arena, const ppd_option_t *option, const char *value, const char **ret,
                       Error *err) {
    Strings codes = {0};
    *ret = NULL;
    for (int i = 0; i < option->num_choices; i++) {
        const ppd_choice_t *choice = &option->choices[i];
        if (strcaseeq(choice->choice, value) ||
            (!*ret && streq(text_squash(arena, choice->text), text_squash(arena, value))))
            *ret = choice->choice;
        LIST_PUSH(arena, &codes, choice->choice);
    }
    return *ret ? 0
                : error_set(err, -EINVAL, "the driver has no %s '%s'; it has %s", option->keyword,
                            text_excerpt(arena, value), strings_join(arena, &codes, ", "));
}

/* Gives the short name, and checks the value. */
static int read_fact(Proposal *proposal, Pair *fact, const char **ret_normal, Error *err) {
    InstallTarget *target = &proposal->target;
    const Value *entries, *readings;
    int r = service_send(&target->service, target->arena,
                         request_with_pair(ICCMATCH_NORMALIZE, fact->name, fact->value), &readings, err);
    if (r >= 0)
        r = service_send(&target->service, target->arena, request_with_text(ICCMATCH_REGISTRY, fact->name),
                         &entries, err);
    if (r < 0)
        return r;
    *fact = (Pair){value_get_string(value_at(entries, 0), "short"),
                   value_get_string(value_at(readings, 0), "value")};
    *ret_normal = value_get_string(value_at(readings, 0), "normal");
    return streq(fact->name, "queue") ? error_set(err, -EINVAL, "the queue is given with --queue") : 0;
}

static int add_correction(Proposal *proposal, Pair pair, Pairs *corrections, Error *err) {
    Arena *arena = proposal->target.arena;
    ppd_file_t *ppd = proposal->queue.ppd;
    ppd_option_t *medium = medium_option(ppd), *quality = quality_option(ppd),
                 *option = ppdFindOption(ppd, pair.name);
    const char *normal = NULL, *own = NULL;
    int r = 0;
    if (strcaseeq(pair.name, "offer")) {
        pair.name = "offer";
        r = text_to_boolean(pair.value) < 0 ? error_set(err, -EINVAL, "offer is yes or no") : 0;
    } else if (text_in_list(pair.name, "medium media media-type") || (option && option == medium)) {
        pair.name = "media-type";
        r = medium ? read_choice(arena, medium, pair.value, &pair.value, err)
                   : error_set(err, -EINVAL, "the driver has no choice of medium");
    } else if (option && option != quality && !strcaseeq(pair.name, "resolution")) {
        pair.name = option->keyword;
        r = read_choice(arena, option, pair.value, &pair.value, err);
    } else {
        if (quality && (option == quality || streq(pair.name, "quality")) && ppdFindChoice(quality, pair.value))
            *corrections = pairs_with(arena, corrections, "driver-quality", pair.value);
        r = read_fact(proposal, &pair, &normal, err);
    }
    if (r >= 0 && streq(pair.name, "ink") && *pair.value && !text_in_list(pair.value, "PK MK") &&
        ink_option(ppd))
        r = error_set(err, -EINVAL, "the ink is PK or MK, not '%s'", text_excerpt(arena, pair.value));
    if (r >= 0 && streq(pair.name, "paper") && !*pair.value)
        r = error_set(err, -EINVAL, "a paper needs a name; offer=no leaves it out of the menu");
    if (r >= 0 && streq(pair.name, "printer")) {
        r = read_fact(proposal, &(Pair){"printer", text_or(proposal->printer, "")}, &own, err);
        *corrections = pairs_with(arena, corrections, "fit", streq(own, normal) ? "equal" : "unstated");
    }
    *corrections = pairs_with(arena, corrections, pair.name, pair.value);
    return r;
}

int proposal_correct(Proposal *proposal, ProposalRow *row, const char *name, const char *value, Error *err) {
    Arena *arena = proposal->target.arena;
    Pairs corrections = row->corrections;
    if (!proposal->target.queue)
        return error_set(err, -EINVAL, "a row can be corrected only for a queue; give --queue");
    if (!row->profile.value)
        return error_set(err, -EINVAL, "%s cannot be installed: %s", row->file->display_path,
                         row->file->damage);
    if (!utf8_is_valid(value) || strpbrk(value, "\r\n"))
        return error_set(err, -EINVAL, "a value is one line of UTF-8 text");
    int r = add_correction(proposal,
                           (Pair){arena_strdup(arena, name), text_trim(arena, arena_strdup(arena, value))},
                           &corrections, err);
    if (r < 0)
        return r;
    row->corrections = corrections;
    return propose(proposal, row, err);
}

Transaction proposal_to_transaction(Proposal *proposal) {
    Transaction transaction = {0};
    FOREACH (row, &proposal->rows)
        if (row->status != PROPOSAL_DAMAGED)
            LIST_PUSH(proposal->target.arena, &transaction.items,
                      (InstallItem){row->file->source, row->file->id, row->file->staged_path, row->facts,
                                    .withdrawn = text_to_boolean(pairs_find(&row->corrections, "offer")) == 0 &&
                                                 papers_find_by_profile(&proposal->papers, row->file->id)});
    return transaction;
}
