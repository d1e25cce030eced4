#include "daemon/api/paper-handover.h"

#include "base/paper-keyword.h"

static bool has_changed_fact(const PaperEdit *edit, const IndexRecord *profile, const char *name) {
    const char *id = icc_id_digits(edit->call->arena, profile->identity.id);

    FOREACH (entry, &edit->changes.entries)
        if (streq(entry->name, name) && streq(entry->profile.id, id))
            return true;
    return false;
}

void paper_edit_set_fact(PaperEdit *edit, const IndexRecord *profile, const char *name, Strings values,
                         uint32_t row) {
    MethodCall *call = edit->call;
    if (has_changed_fact(edit, profile, name))
        return;

    AssignmentEntry entry = {.name = name, .values = values};
    /* A former ID keeps its values for the untagged original, so they are only hidden from this profile. */
    entry.blocks_former = values.count == 0 && edit_inherits(call, call->arena, profile, name);
    if (!edit_set(call, &edit->changes.entries, profile, entry))
        return;

    EditChange change = {
        .row = row,
        .profile = {.id = icc_id_digits(call->arena, profile->identity.id), .file = profile->path},
        .name = name,
        .before = edit_own_entry(call, call->arena, profile, name).values,
        .after = values,
    };
    LIST_PUSH(call->arena, &edit->report, change);
}

/* Removes what the service's own database has for the profile under the names that belong to papers. */
static void clear_paper_facts(PaperEdit *edit, const IndexRecord *profile, uint32_t row) {
    MethodCall *call = edit->call;
    Statements own = edit_assignments_in_force(call, call->arena, profile);
    Strings names = statements_names(call->arena, &own);

    FOREACH (name, &names)
        if (name_belongs_to_paper(call->catalog->registry, call->arena, *name))
            paper_edit_set_fact(edit, profile, *name, (Strings){0}, row);
}

static bool declares(const MethodCall *call, const IndexRecord *profile, const char *name) {
    if (!record_is_indexed(profile))
        return false;

    RecordDetails details = index_load_details(&call->catalog->index, call->arena, profile);
    return !isempty(icc_dict_value(&details.meta, name));
}

void paper_edit_take_over_settings(PaperEdit *edit, const IndexRecord *profile, PaperRecord *record) {
    const MethodCall *call = edit->call;
    Arena *arena = call->arena;
    ProfileKeys keys = profile_keys_of_record(arena, profile);
    Statements assigned = assignments_for(&call->catalog->assignments, arena, &keys, SCOPE_ALL);
    if (statements_values(arena, &assigned, NAME_QUEUE).count > 0 || declares(call, profile, NAME_QUEUE))
        return;

    Statements settings = paper_settings_among(call->catalog->registry, arena, &assigned);
    record->settings = statements_overlaid(arena, &settings, &record->settings);

    /* With a printer, the facts go on serving that printer's other queues. */
    if (statements_values(arena, &assigned, NAME_PRINTER).count == 0 && !declares(call, profile, NAME_PRINTER))
        clear_paper_facts(edit, profile, /* row= */ 0);
}

static void withdraw_paper(PaperEdit *edit, const Paper *paper, uint32_t row);

/* The profile's other papers on that queue would go with its facts, so they get records too. */
static void withdraw_profile(PaperEdit *edit, const PaperProfile *profile, const char *queue, uint32_t row) {
    Arena *arena = edit->call->arena;
    const char *folded_queue = text_fold(arena, queue);

    Withdrawal *withdrawal = NULL;
    FOREACH (known, &edit->withdrawals)
        if (streq(known->profile.stored.id, profile->stored.id))
            withdrawal = known;
    if (withdrawal && strings_contain(&withdrawal->queues, folded_queue))
        return;

    Withdrawal added = {.profile = *profile, .row = row};
    LIST_PUSH(arena, withdrawal ? &withdrawal->queues : &added.queues, folded_queue);
    if (!withdrawal)
        LIST_PUSH(arena, &edit->withdrawals, added);

    Papers papers = paper_edit_listing(edit, queue);
    FOREACH (sibling, &papers)
        if (!sibling->record && paper_has_profile(sibling, profile->stored.id))
            withdraw_paper(edit, sibling, row);
}

static void withdraw_paper(PaperEdit *edit, const Paper *paper, uint32_t row) {
    if (!paper_edit_find_changed(edit, paper_id(edit->call->arena, paper->queue, paper->keyword))) {
        PaperRecord record = paper_record_of_derived(edit->call, paper);
        record.evidence.row = row;
        paper_edit_put(edit, &record);
    }

    FOREACH (profile, &paper->profiles)
        withdraw_profile(edit, profile, paper->queue, row);
    FOREACH (profile, &paper->superseded)
        withdraw_profile(edit, profile, paper->queue, row);
}

/* Returns false if the profile's queues do not come from a drop-in. */
static bool withdraw_from_drop_in(PaperEdit *edit, const Withdrawal *withdrawal) {
    const MethodCall *call = edit->call;
    Arena *arena = call->arena;
    ProfileKeys keys = paper_profile_keys(arena, &withdrawal->profile);
    Statements assigned = assignments_for(&call->catalog->assignments, arena, &keys, SCOPE_ALL);

    bool is_from_drop_in = false;
    FOREACH (statement, &assigned)
        is_from_drop_in |= streq(statement->name, NAME_QUEUE) && statement->evidence.source == EVIDENCE_TABLE;
    if (!is_from_drop_in)
        return false;

    Statements own = assignments_for(&call->catalog->assignments, arena, &keys, SCOPE_OWN);
    Strings withdrawn = statements_values(arena, &own, NAME_NOT_QUEUE);
    FOREACH (queue, &withdrawal->queues)
        strings_add(arena, &withdrawn, *queue);

    paper_edit_set_fact(edit, &withdrawal->profile.record, NAME_NOT_QUEUE, withdrawn, withdrawal->row);
    return true;
}

/* Removing a queue is not enough where another source or the profile itself states it too. An assignment
 * overrules those, so the profile is assigned its other queues, or else explicitly none. */
static void apply_withdrawal(PaperEdit *edit, const Withdrawal *withdrawal) {
    const MethodCall *call = edit->call;
    Arena *arena = call->arena;
    const IndexRecord *profile = &withdrawal->profile.record;
    if (!icc_id_is_set(profile->identity.id) || has_changed_fact(edit, profile, NAME_QUEUE))
        return;
    if (withdraw_from_drop_in(edit, withdrawal))
        return;

    Strings remaining = {0};
    FOREACH (fact, &profile->facts)
        if (streq(fact->name, NAME_QUEUE) &&
            !strings_contain(&withdrawal->queues, text_fold(arena, fact->value)))
            LIST_PUSH(arena, &remaining, fact->value);
    if (remaining.count > 0) {
        paper_edit_set_fact(edit, profile, NAME_QUEUE, remaining, withdrawal->row);
        return;
    }

    Strings nothing = {0};
    LIST_PUSH(arena, &nothing, "");
    ProfileKeys keys = paper_profile_keys(arena, &withdrawal->profile);
    Statements others = assignments_for(&call->catalog->assignments, arena, &keys, SCOPE_OTHERS);

    /* With a printer and no queue, the profile would serve every queue of that model. */
    if (statements_values(arena, &others, NAME_PRINTER).count > 0)
        paper_edit_set_fact(edit, profile, NAME_PRINTER, nothing, withdrawal->row);
    if (statements_values(arena, &others, NAME_QUEUE).count > 0 || declares(call, profile, NAME_QUEUE))
        paper_edit_set_fact(edit, profile, NAME_QUEUE, nothing, withdrawal->row);
    clear_paper_facts(edit, profile, withdrawal->row);
}

/* The keyword of a derived paper depends on its namesakes, so it must be fixed before one of those leaves. */
static void withdraw_namesakes(PaperEdit *edit, const Paper *paper, uint32_t row) {
    Arena *arena = edit->call->arena;
    const char *letters = paper_keyword(arena, paper->name);

    Papers papers = paper_edit_listing(edit, paper->queue);
    FOREACH (other, &papers) {
        /* A paper that goes by its bare name has the keyword that it would have alone. */
        if (other->record || streq(other->label, other->name))
            continue;

        bool is_namesake = strcaseeq(paper_keyword(arena, other->name), letters);
        if (is_namesake && !paper_edit_find_changed(edit, paper_id(arena, other->queue, other->keyword)))
            withdraw_paper(edit, other, row);
    }
}

void paper_edit_withdraw_facts(PaperEdit *edit) {
    /* Withdrawing may add papers to the list. */
    for (size_t i = 0; i < edit->changes.papers.count; i++) {
        const PaperRecord *record = &edit->changes.papers.items[i];
        const Paper *derived = paper_edit_find_derived(edit, record);
        uint32_t row = record->evidence.row;
        if (!derived)
            continue;

        withdraw_paper(edit, derived, row);
        withdraw_namesakes(edit, derived, row);
    }

    FOREACH (withdrawal, &edit->withdrawals)
        apply_withdrawal(edit, withdrawal);
}
