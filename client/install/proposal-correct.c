#include "client/install/proposal-correct.h"

#include "base/text.h"
#include "client/cups/ppd/driver-options.h"
#include "client/cups/queue/driver-choices.h"
#include "client/install/proposal-rules.h"

static int correct_offer(const char *value, RowCorrections *corrections, Error *err) {
    int is_offered = text_to_boolean(value);
    if (is_offered < 0)
        return error_set(err, -EINVAL, "offer is yes or no");

    corrections->offer = is_offered ? OFFER_YES : OFFER_NO;
    return 0;
}

/* Gives the keyword of the choice that the text names, by its keyword or else by its label. */
static int find_choice(Arena *arena, const ppd_option_t *option, const char *text, const char **ret_keyword,
                       Error *err) {
    const char *squashed = text_squash(arena, text);
    const char *found = NULL;
    for (int i = 0; i < option->num_choices; i++) {
        const ppd_choice_t *choice = &option->choices[i];
        bool is_first_with_label = !found && streq(text_squash(arena, choice->text), squashed);
        if (strcaseeq(choice->choice, text) || is_first_with_label)
            found = choice->choice;
    }

    if (!found) {
        Strings keywords = choices_all(arena, option);
        return error_set(err, -EINVAL, "the driver has no %s '%s'; it has %s", option->keyword,
                         text_excerpt(arena, text), strings_join(arena, &keywords, ", "));
    }

    *ret_keyword = found;
    return 0;
}

/* Fails for a name or a value that the registry does not allow. */
static int normalise(const InstallTarget *target, Pair fact, NormalisedFact *ret, Error *err) {
    IccmatchRequest *request = request_with_pair(ICCMATCH_NORMALIZE, fact.name, fact.value);
    NormalisedFacts facts;
    int r = service_normalise(&target->service, target->arena, request, &facts, err);
    if (r < 0)
        return r;

    *ret = facts.count > 0 ? facts.items[0] : (NormalisedFact){0};
    return 0;
}

static int find_short_name(const InstallTarget *target, const char *name, const char **ret, Error *err) {
    IccmatchRequest *request = request_with_text(ICCMATCH_REGISTRY, name);
    RegistryInfos entries;
    int r = service_get_registry(&target->service, target->arena, request, &entries, err);
    if (r < 0)
        return r;

    *ret = entries.count > 0 ? entries.items[0].short_name : NULL;
    return 0;
}

/* Refuses what the registry allows, but a paper of this queue cannot have. */
static int check_fact(const Proposal *proposal, Pair fact, Error *err) {
    if (streq(fact.name, "queue"))
        return error_set(err, -EINVAL, "the queue is given with --queue");
    if (streq(fact.name, "paper") && isempty(fact.value))
        return error_set(err, -EINVAL, "a paper needs a name; offer=no leaves it out of the menu");

    bool is_unknown_ink = streq(fact.name, "ink") && !isempty(fact.value) && !text_in_list(fact.value, "PK MK");
    if (is_unknown_ink && ink_option(proposal->queue.ppd))
        return error_set(err, -EINVAL, "the ink is PK or MK, not '%s'",
                         text_excerpt(proposal->target.arena, fact.value));
    return 0;
}

static int add_fact(const Proposal *proposal, Pair fact, RowCorrections *corrections, Error *err) {
    int r = check_fact(proposal, fact, err);
    if (r < 0)
        return r;

    corrections->facts = pairs_with(proposal->target.arena, &corrections->facts, fact.name, fact.value);
    return 0;
}

/* Records one of the option's choices as a fact of the given name. */
static int correct_choice(const Proposal *proposal, const ppd_option_t *option, Pair typed,
                          RowCorrections *corrections, Error *err) {
    const char *keyword;
    int r = find_choice(proposal->target.arena, option, typed.value, &keyword, err);
    if (r < 0)
        return r;

    return add_fact(proposal, (Pair){typed.name, keyword}, corrections, err);
}

/* The service's fit was for the printer that the profile names, so it does not hold for a corrected one. */
static int correct_printer_fit(const Proposal *proposal, const NormalisedFact *printer,
                               RowCorrections *corrections, Error *err) {
    NormalisedFact queue_printer;
    int r = normalise(&proposal->target, (Pair){"printer", text_or(proposal->driver.printer, "")},
                      &queue_printer, err);
    if (r < 0)
        return r;

    bool is_equal = streq(printer->normal, queue_printer.normal);
    corrections->printer_fit = is_equal ? PRINTER_FIT_EQUAL : PRINTER_FIT_UNSTATED;
    return 0;
}

static int correct_registry_fact(const Proposal *proposal, Pair typed, RowCorrections *corrections,
                                 Error *err) {
    NormalisedFact fact;
    int r = normalise(&proposal->target, typed, &fact, err);
    if (r < 0)
        return r;

    const char *short_name;
    r = find_short_name(&proposal->target, typed.name, &short_name, err);
    if (r < 0)
        return r;

    if (streq(short_name, "printer")) {
        r = correct_printer_fit(proposal, &fact, corrections, err);
        if (r < 0)
            return r;
    }

    return add_fact(proposal, (Pair){short_name, fact.value}, corrections, err);
}

static int add_correction(const Proposal *proposal, Pair typed, RowCorrections *corrections, Error *err) {
    if (strcaseeq(typed.name, "offer"))
        return correct_offer(typed.value, corrections, err);

    ppd_file_t *ppd = proposal->queue.ppd;
    ppd_option_t *named_option = ppdFindOption(ppd, typed.name);
    ppd_option_t *medium = medium_option(ppd);
    ppd_option_t *quality = quality_option(ppd);

    bool is_medium = text_in_list(typed.name, "medium media media-type") || (medium && named_option == medium);
    if (is_medium && !medium)
        return error_set(err, -EINVAL, "the driver has no choice of medium");
    if (is_medium)
        return correct_choice(proposal, medium, (Pair){"media-type", typed.value}, corrections, err);

    /* The quality and the resolution are the registry's facts, even where the driver has such an option. */
    bool is_quality = quality && (named_option == quality || streq(typed.name, "quality"));
    if (named_option && named_option != quality && !strcaseeq(typed.name, "resolution"))
        return correct_choice(proposal, named_option, (Pair){named_option->keyword, typed.value}, corrections,
                              err);

    /* Several of a driver's choices may mean the same quality, so the very choice is recorded too. */
    if (is_quality && ppdFindChoice(quality, typed.value))
        corrections->facts =
            pairs_with(proposal->target.arena, &corrections->facts, "driver-quality", typed.value);

    return correct_registry_fact(proposal, typed, corrections, err);
}

int proposal_correct(Proposal *proposal, ProposalRow *row, const char *name, const char *value, Error *err) {
    if (!proposal->target.queue)
        return error_set(err, -EINVAL, "a row can be corrected only for a queue; give --queue");
    if (row->file->damage)
        return error_set(err, -EINVAL, "%s cannot be installed: %s", row->file->display_path,
                         row->file->damage);
    if (!utf8_is_valid(value) || strpbrk(value, "\r\n"))
        return error_set(err, -EINVAL, "a value is one line of UTF-8 text");

    Arena *arena = proposal->target.arena;
    Pair typed = {arena_strdup(arena, name), text_trim(arena, arena_strdup(arena, value))};
    RowCorrections corrections = row->corrections;
    int r = add_correction(proposal, typed, &corrections, err);
    if (r < 0)
        return r;

    row->corrections = corrections;
    return proposal_decide_row(proposal, row, err);
}
