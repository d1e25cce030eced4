#include "daemon/api/derived-rename.h"

/* With several names, one that goes and one that comes need not be the same paper. */
static bool replaces_only_name(Arena *arena, const Statements *own, const Statements *facts) {
    Strings before = statements_stated_values(arena, own, NAME_PAPER);
    Strings after = statements_stated_values(arena, facts, NAME_PAPER);
    return before.count == 1 && after.count == 1 && !strings_equal(&before, &after);
}

static bool keeps_a_queue(Arena *arena, const Strings *queues, const Statements *facts) {
    Strings after = statements_values(arena, facts, NAME_QUEUE);

    FOREACH (queue, queues)
        if (strings_contain_in_any_case(&after, *queue))
            return true;
    return after.count == 0;
}

static bool is_derived_only_from(const Paper *paper, const IndexRecord *profile) {
    return !paper->record && paper->profiles.count == 1 &&
           icc_id_equal(paper_first_profile(paper)->identity.id, profile->identity.id);
}

static void add_records_on_queue(PaperEdit *edit, const IndexRecord *profile, const char *queue,
                                 PaperRecordRefs *records) {
    Arena *arena = edit->call->arena;
    Papers papers = paper_edit_listing(edit, arena_strdup(arena, queue));

    FOREACH (paper, &papers) {
        if (!is_derived_only_from(paper, profile))
            continue;

        PaperRecord *record = arena_alloc(arena, 1, sizeof *record);
        if (!record)
            return;

        *record = paper_record_of_derived(edit->call, paper);
        LIST_PUSH(arena, records, record);
    }
}

PaperRecordRefs derived_papers_to_rename(PaperEdit *edit, const IndexRecord *profile, const Statements *facts) {
    _cleanup_(arena_done) Arena scratch = {0};
    Statements own = edit_assignments_in_force(edit->call, &scratch, profile);
    Strings queues = statements_stated_values(&scratch, &own, NAME_QUEUE);

    PaperRecordRefs records = {0};
    if (replaces_only_name(&scratch, &own, facts) && keeps_a_queue(&scratch, &queues, facts))
        FOREACH (queue, &queues)
            add_records_on_queue(edit, profile, *queue, &records);
    edit->call->arena->failed |= scratch.failed;

    /* The profile's facts go with the records, and a paper that has none would go too. */
    return records.count == queues.count ? records : (PaperRecordRefs){0};
}
