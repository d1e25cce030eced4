#include "client/install/proposal.h"

#include "base/text.h"

#define CAVEAT_START "a profile holds for the driver and settings that it was made with. "

void proposal_done(Proposal *proposal) {
    staging_done(&proposal->staging);
    queue_done(&proposal->queue);
}

size_t proposal_count_rows(const Proposal *proposal, ProposalStatus status) {
    size_t count = 0;
    FOREACH (row, &proposal->rows)
        if (row->status == status)
            count++;

    return count;
}

size_t proposal_row_number(const Proposal *proposal, const ProposalRow *row) {
    return (size_t)(row - proposal->rows.items) + 1;
}

bool proposal_row_lacks_medium(const Proposal *proposal, const ProposalRow *row) {
    return !row->medium && proposal->driver.media.count > 0;
}

const char *proposal_status_name(ProposalStatus status) {
    static const char *const names[] = {
        [PROPOSAL_OFFERED] = "offered",
        [PROPOSAL_IN_DOUBT] = "in-doubt",
        [PROPOSAL_INSTALL_ONLY] = "installed",
        [PROPOSAL_DAMAGED] = "unsound",
    };
    return names[status];
}

static bool is_gutenprint(ppd_file_t *ppd) {
    return ppdFindOption(ppd, "StpQuality") || ppdFindOption(ppd, "StpColorCorrection") ||
           strcasestr(text_or(ppd->nickname, ""), "Gutenprint");
}

const char *proposal_caveat(const Proposal *proposal) {
    ppd_file_t *ppd = proposal->queue.ppd;

    if (ppd && is_gutenprint(ppd))
        return CAVEAT_START "Paper makers use the printer maker's driver, so under Gutenprint their profiles "
                            "are only an approximation";
    if (proposal->queue.driverless)
        return CAVEAT_START "A driverless printer takes sRGB and corrects it itself, so a paper maker's "
                            "profile is only an approximation here";
    if (ppd && !proposal->can_turn_off_correction)
        return CAVEAT_START "No option is known that turns this driver's own colour correction off, so a paper "
                            "maker's profile may be only an approximation here";
    return NULL;
}

Transaction proposal_to_transaction(const Proposal *proposal) {
    Transaction transaction = {0};
    if (!proposal->target.queue)
        transaction.backup = proposal->staging.backup;

    FOREACH (row, &proposal->rows) {
        if (row->status == PROPOSAL_DAMAGED)
            continue;

        bool is_in_menu = papers_find_by_profile(&proposal->papers, row->file->id) != NULL;
        InstallItem item = {
            .source = row->file->source,
            .id = row->file->id,
            .staged_path = row->file->staged_path,
            .proposed = row->facts,
            .corrections = row->status == PROPOSAL_OFFERED ? row->corrections.facts : (Pairs){0},
            .declined = row->corrections.offer == OFFER_NO,
            .withdrawn = is_in_menu && row->corrections.offer == OFFER_NO,
        };
        LIST_PUSH(proposal->target.arena, &transaction.items, item);
    }
    return transaction;
}
