#include "client/install/proposal-rules.h"

#include "base/file.h"
#include "base/text.h"
#include "client/cups/ppd/driver-options.h"
#include "client/cups/queue/driver-choices.h"
#include "client/cups/queue/simulate.h"
#include "client/cups/queue/typed-setting.h"
#include "client/install/fact-table.h"
#include "icc/edition.h"

/* These are the registry's codes for the finishes that take matte black ink, and photo black ink. */
#define MATTE_INK_FINISHES "mt no"
#define PHOTO_INK_FINISHES "gl hg sg st"

/* A row's status, and the remark that explains it. */
typedef struct RowDecision {
    ProposalStatus status;
    const char *remark;
} RowDecision;

static const char *corrected_fact(const ProposalRow *row, const char *name) {
    return pairs_find(&row->corrections.facts, name);
}

/* Returns a person's correction if there is one, and otherwise the profile's fact, even if it is inferred. */
static const char *best_known_fact(const ProposalRow *row, const char *name) {
    return text_or(corrected_fact(row, name), profile_fact(&row->profile, name, ALL_FACTS));
}

static bool is_stated(const ProposalRow *row, const char *name) {
    return profile_fact(&row->profile, name, STATED_FACTS) != NULL;
}

/* Returns NULL if all of the profile's name was understood. */
static const char *unread_words(Arena *arena, const ProfileInfo *profile) {
    Strings words = {0};

    /* A paper's value may have its maker in front, whereas the evidence has only the words of the name. */
    FOREACH (fact, &profile->unread)
        strings_add(arena, &words, text_or(pairs_find(&fact->evidence.arguments, "words"), fact->value));

    return words.count > 0 ? strings_join(arena, &words, ", ") : NULL;
}

static const char *unread_paper(const ProfileInfo *profile) {
    FOREACH (fact, &profile->unread)
        if (streq(fact->name, FACT_NAME_PAPER))
            return fact->value;

    return NULL;
}

static const char *choose_paper_name(Arena *arena, const ProposalRow *row) {
    const char *paper = text_or(best_known_fact(row, "paper"), unread_paper(&row->profile));
    if (!isempty(paper))
        return paper;

    const char *file_name = row->file->name;
    return arena_strndup(arena, file_name, strlen(file_name) - strlen(".icc"));
}

/* The row's medium must have been chosen. */
static const char *choose_ink(const Proposal *proposal, const ProposalRow *row) {
    const char *ink = text_or(corrected_fact(row, "ink"), row->fit.ink);
    if (ink)
        return ink;

    bool driver_has_inks = proposal->queue.ppd && ink_option(proposal->queue.ppd);
    if (!driver_has_inks)
        return NULL;

    const char *finish = text_or(row->fit.finish, pairs_find(&row->fit.finish_by_medium, row->medium));
    if (text_in_list(finish, MATTE_INK_FINISHES))
        return "MK";
    if (text_in_list(finish, PHOTO_INK_FINISHES))
        return "PK";
    return NULL;
}

static bool job_has_colorspace(const Queue *queue, const char *options, const char *colorspace) {
    _cleanup_(arena_done) Arena scratch = {0};
    Job job = job_simulate(&scratch, queue, options);
    return streq(pairs_find(&job.conditions, "colorspace"), colorspace);
}

/* Every driver is taken to print grey. */
static bool driver_takes_colorspace(const Queue *queue, const char *colorspace) {
    if (streq(colorspace, "GRAY") || job_has_colorspace(queue, "", colorspace))
        return true;

    _cleanup_(arena_done) Arena scratch = {0};
    Strings models = choices_all(&scratch, ppdFindOption(queue->ppd, "ColorModel"));
    FOREACH (model, &models)
        if (job_has_colorspace(queue, option_text(&scratch, "ColorModel", *model), colorspace))
            return true;
    return false;
}

static bool is_stated_for_queue(const Proposal *proposal, const ProposalRow *row) {
    Strings queues = profile_facts(proposal->target.arena, &row->profile, "queue", STATED_FACTS);
    FOREACH (queue, &queues)
        if (strcaseeq(*queue, proposal->target.queue))
            return true;

    return false;
}

static bool has_profile_for_exact_model(const Proposal *proposal) {
    FOREACH (row, &proposal->rows)
        if (row->fit.printer == PRINTER_FIT_EQUAL)
            return true;

    return false;
}

static RowDecision decide_by_printer(const Proposal *proposal, const ProposalRow *row) {
    PrinterFit fit = row->corrections.printer_fit;
    if (fit == PRINTER_FIT_UNKNOWN)
        fit = row->fit.printer;

    if (fit == PRINTER_FIT_EQUAL || is_stated_for_queue(proposal, row))
        return (RowDecision){.status = PROPOSAL_OFFERED};

    /* Another model of the series will do, unless the download has profiles for this very model. */
    if (fit == PRINTER_FIT_NEAR && row->printer && !has_profile_for_exact_model(proposal))
        return (RowDecision){PROPOSAL_OFFERED, "made for a printer of the same series"};

    bool queue_names_printer = !queue_is_nameless(&proposal->queue);
    if (row->printer && queue_names_printer && fit != PRINTER_FIT_UNSTATED)
        return (RowDecision){PROPOSAL_INSTALL_ONLY, "for another printer"};

    /* A person who chooses one of this driver's media means the profile for this printer. */
    if (corrected_fact(row, "media-type"))
        return (RowDecision){.status = PROPOSAL_OFFERED};

    if (!queue_names_printer)
        return (RowDecision){PROPOSAL_IN_DOUBT, "the queue does not name its printer"};
    if (row->printer)
        return (RowDecision){PROPOSAL_IN_DOUBT, "it may be for another printer"};
    return (RowDecision){PROPOSAL_IN_DOUBT, "its printer is not known"};
}

/* A display or colour space profile counts only if it names a printer, or a person wants it as a paper. */
static bool is_printer_profile(const ProposalRow *row) {
    ProfileClass device_class = row->profile.summary.device_class;
    if (device_class == PROFILE_CLASS_OUTPUT)
        return true;

    bool is_wanted = row->corrections.offer == OFFER_YES || corrected_fact(row, "media-type");
    return (is_wanted || row->printer) && profile_class_is_printable(device_class);
}

static RowDecision decide_status(const Proposal *proposal, const ProposalRow *row) {
    const ProfileSummary *profile = &row->profile.summary;
    if (!proposal->target.queue)
        return (RowDecision){.status = PROPOSAL_INSTALL_ONLY};
    if (row->corrections.offer == OFFER_NO)
        return (RowDecision){PROPOSAL_INSTALL_ONLY, "left out at your request"};
    if (profile->device_class == PROFILE_CLASS_LINK)
        return (RowDecision){PROPOSAL_INSTALL_ONLY, "a device link"};
    if (!is_printer_profile(row))
        return (RowDecision){PROPOSAL_INSTALL_ONLY, "not a printer's profile"};

    RowDecision decision = {.status = PROPOSAL_OFFERED};
    if (row->corrections.offer != OFFER_YES)
        decision = decide_by_printer(proposal, row);
    if (decision.status == PROPOSAL_INSTALL_ONLY)
        return decision;

    if (!driver_takes_colorspace(&proposal->queue, profile->colorspace)) {
        const char *remark =
            arena_printf(proposal->target.arena, "the driver takes no %s", profile->colorspace);
        return (RowDecision){PROPOSAL_INSTALL_ONLY, remark};
    }

    if (decision.status == PROPOSAL_OFFERED && !row->medium && medium_option(proposal->queue.ppd))
        return (RowDecision){PROPOSAL_IN_DOUBT, "its medium is in doubt"};
    return decision;
}

/* Returns a positive number if the row's profile is a newer edition of the other, a negative one if it is an
 * older edition, and otherwise 0. */
static int edition_order(const InstallTarget *target, const ProposalRow *row, const char *other_id) {
    ProfileInfo other;
    if (service_get_profile(&target->service, target->arena, request_with_text(ICCMATCH_GET, other_id), &other,
                            &(Error){0}) < 0)
        return 0;
    if (!streq(row->profile.summary.description, other.summary.description))
        return 0;

    return icc_edition_compare((IccEdition){.created = row->profile.created},
                               (IccEdition){.created = other.created});
}

static const char *describe_namesake(const InstallTarget *target, const ProposalRow *row,
                                     const PaperInfo *namesake) {
    Arena *arena = target->arena;
    const char *file_name = path_name(paper_profile(namesake)->path);

    int order = edition_order(target, row, paper_profile(namesake)->id);
    if (order > 0)
        return arena_printf(arena, "with the same settings, it takes the place of %s", file_name);
    if (order < 0)
        return arena_printf(arena, "with the same settings, the newer %s stays in use", file_name);
    return arena_printf(arena, "%s has the same name in the menu", file_name);
}

/* Returns what offering the row does to other queues or papers, or NULL if there is nothing to tell. */
static const char *describe_side_effect(const Proposal *proposal, const ProposalRow *row) {
    Arena *arena = proposal->target.arena;

    Strings other_queues = profile_other_queues(arena, &row->profile, proposal->target.queue);
    bool is_corrected = row->corrections.facts.count > 0 || row->corrections.offer != OFFER_UNDECIDED;
    if (other_queues.count > 0 && is_corrected)
        return arena_printf(arena, "its settings change on %s too",
                            strings_join(arena, &other_queues, " and "));

    bool is_in_menu = papers_find_by_profile(&proposal->papers, row->file->id) != NULL;
    if (is_in_menu)
        return NULL;

    FOREACH (paper, &proposal->papers)
        if (strcaseeq(paper->name, row->paper))
            return describe_namesake(&proposal->target, row, paper);
    return NULL;
}

/* Adds or replaces one of the facts to assign. NULL changes nothing, and "" states that there is no value. */
static void assign(const Proposal *proposal, ProposalRow *row, const char *name, const char *value) {
    row->facts = pairs_with(proposal->target.arena, &row->facts, name, value);
}

static void assign_unless_stated(const Proposal *proposal, ProposalRow *row, const char *name,
                                 const char *value) {
    if (!is_stated(row, name))
        assign(proposal, row, name, value);
}

/* An inferred resolution that the driver cannot give is cancelled, or else no job would ever match. */
static void assign_resolution(const Proposal *proposal, ProposalRow *row) {
    const char *dpi = best_known_fact(row, "resolution");
    if (!dpi || is_stated(row, "resolution"))
        return;

    bool is_possible = driver_has_resolution(proposal->target.arena, &proposal->queue, dpi);
    assign(proposal, row, "resolution", is_possible ? dpi : "");
}

/* An inferred quality that the driver has no choice for is cancelled, or else no job would ever match. */
static int assign_quality(const Proposal *proposal, ProposalRow *row, Error *err) {
    const InstallTarget *target = &proposal->target;
    const ppd_option_t *option = quality_option(proposal->queue.ppd);
    Strings qualities = profile_facts(target->arena, &row->profile, "quality", ALL_FACTS);
    if (!option || qualities.count == 0 || is_stated(row, "quality"))
        return 0;

    Strings choices;
    int r = choices_meaning(&target->service, target->arena, option, "quality", &qualities, &choices, err);
    if (r < 0)
        return r;

    assign(proposal, row, "quality", choices.count > 0 ? qualities.items[0] : "");
    return 0;
}

static int assign_facts(const Proposal *proposal, ProposalRow *row, Error *err) {
    assign(proposal, row, "queue", proposal->target.queue);
    assign_unless_stated(proposal, row, "printer", row->printer);
    assign_unless_stated(proposal, row, "paper", row->paper);
    assign_unless_stated(proposal, row, "ink", row->ink);
    if (proposal->can_turn_off_correction)
        assign_unless_stated(proposal, row, "correction", "off");
    if (!row->fit.medium_is_stated)
        assign(proposal, row, "media-type", row->medium);

    assign_resolution(proposal, row);
    int r = assign_quality(proposal, row, err);

    /* A person's corrections come last, and so overrule everything else. */
    FOREACH (correction, &row->corrections.facts)
        assign(proposal, row, correction->name, correction->value);
    return r;
}

int proposal_decide_row(Proposal *proposal, ProposalRow *row, Error *err) {
    Arena *arena = proposal->target.arena;
    *row = (ProposalRow){
        .file = row->file,
        .profile = row->profile,
        .fit = row->fit,
        .corrections = row->corrections,
    };

    if (row->file->damage) {
        row->status = PROPOSAL_DAMAGED;
        row->remark = row->file->damage;
        return 0;
    }

    const char *printer = best_known_fact(row, "printer");
    row->printer = isempty(printer) ? NULL : printer;
    row->paper = choose_paper_name(arena, row);
    row->unread = unread_words(arena, &row->profile);
    row->medium = text_or(corrected_fact(row, "media-type"), row->fit.medium);
    row->ink = choose_ink(proposal, row);

    RowDecision decision = decide_status(proposal, row);
    row->status = decision.status;
    row->remark = decision.remark;
    if (row->status == PROPOSAL_INSTALL_ONLY)
        row->medium = NULL;
    if (row->status != PROPOSAL_OFFERED)
        return 0;

    row->remark = text_or(describe_side_effect(proposal, row), row->remark);
    return assign_facts(proposal, row, err);
}
