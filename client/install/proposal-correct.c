#include "client/install/proposal-correct.h"

#include "base/text.h"
#include "client/cups/queue/typed-setting.h"
#include "client/install/proposal-rules.h"

static int correct_offer(const char *value, RowCorrections *corrections, Error *err) {
    int is_offered = text_to_boolean(value);
    if (is_offered < 0)
        return error_set(err, -EINVAL, "offer is yes or no");

    corrections->offer = is_offered ? OFFER_YES : OFFER_NO;
    return 0;
}

/* Gives what is equal for all spellings of a printer's name. */
static int normalise_printer(const InstallTarget *target, const char *printer, const char **ret, Error *err) {
    NormalisedFacts facts;
    int r = service_normalise(&target->service, target->arena,
                              request_with_pair(ICCMATCH_NORMALIZE, "printer", printer), &facts, err);
    if (r < 0)
        return r;

    *ret = facts.count > 0 ? facts.items[0].normal : "";
    return 0;
}

/* The service's fit was for the printer that the profile names, so it does not hold for a corrected one. */
static int correct_printer_fit(const Proposal *proposal, const char *printer, RowCorrections *corrections,
                               Error *err) {
    const char *corrected, *of_queue;
    int r = normalise_printer(&proposal->target, printer, &corrected, err);
    if (r >= 0)
        r = normalise_printer(&proposal->target, text_or(proposal->driver.printer, ""), &of_queue, err);
    if (r < 0)
        return r;

    corrections->printer_fit = streq(corrected, of_queue) ? PRINTER_FIT_EQUAL : PRINTER_FIT_UNSTATED;
    return 0;
}

static int add_correction(const Proposal *proposal, Pair typed, RowCorrections *corrections, Error *err) {
    const InstallTarget *target = &proposal->target;
    if (strcaseeq(typed.name, "offer"))
        return correct_offer(typed.value, corrections, err);

    int r =
        typed_setting_add(&target->service, target->arena, &proposal->queue, typed, &corrections->facts, err);
    if (r < 0)
        return r;

    if (streq(pairs_find(&corrections->facts, "paper"), ""))
        return error_set(err, -EINVAL, "a paper needs a name; offer=no leaves it out of the menu");
    if (streq(pairs_find(&corrections->facts, "media-type"), ""))
        return error_set(err, -EINVAL, "a paper needs a medium; offer=no leaves it out of the menu");

    const char *printer = pairs_find(&corrections->facts, "printer");
    return printer ? correct_printer_fit(proposal, printer, corrections, err) : 0;
}

int proposal_correct(Proposal *proposal, ProposalRow *row, const char *name, const char *value, Error *err) {
    if (!proposal->target.queue)
        return error_set(err, -EINVAL, "a row can be corrected only for a queue; give --queue");
    if (row->file->damage)
        return error_set(err, -EINVAL, "%s cannot be installed: %s", row->file->display_path,
                         row->file->damage);

    Arena *arena = proposal->target.arena;
    Pair typed = {arena_strdup(arena, name), text_trim(arena, arena_strdup(arena, value))};
    RowCorrections corrections = row->corrections;
    int r = add_correction(proposal, typed, &corrections, err);
    if (r < 0)
        return r;

    row->corrections = corrections;
    return proposal_decide_row(proposal, row, err);
}
