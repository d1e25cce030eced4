#include "daemon/api/assign-to-papers.h"

#include "daemon/api/paper-handover.h"

typedef struct FactChange {
    PaperEdit *edit;
    Arena *arena;
    const IndexRecord *profile;
    const PaperRecordRefs *papers;
    const AssignmentEntries *entries;
    FactChangeKind kind;
    Statements left_over; /* of papers that have lost their name, and so become facts of the profile */
    PaperRecords copies;  /* the papers that have been made for further queues and names */
} FactChange;

PaperRecordRefs papers_reached(const MethodCall *call, const IndexRecord *profile, FactChangeKind kind) {
    ProfileKeys keys = profile_keys_of_record(call->arena, profile);
    PaperRecordRefs all = assignments_papers_for(&call->catalog->assignments, call->arena, &keys);

    PaperRecordRefs reached = {0};
    FOREACH (paper, &all)
        if (kind == FACTS_REPLACED || (*paper)->own)
            LIST_PUSH(call->arena, &reached, *paper);
    return reached;
}

Statements statements_with_papers(MethodCall *call, const IndexRecord *profile, const PaperRecordRefs *papers) {
    Statements all = edit_assignments_in_force(call, call->arena, profile);

    FOREACH (paper, papers) {
        Statements of_paper = paper_record_statements(call->arena, *paper);
        FOREACH (statement, &of_paper)
            if (*statement->value || !streq(statement->name, NAME_QUEUE))
                LIST_PUSH(call->arena, &all, *statement);
    }
    return all;
}

static Strings changed_values(const FactChange *change, const Statements *statements,
                              const AssignmentEntry *entry) {
    if (change->kind == FACTS_REPLACED)
        return entry->values;

    Strings old_values = statements_values(change->arena, statements, entry->name);
    Strings kept = {0};
    FOREACH (value, &old_values)
        if (strings_contain(&entry->values, *value))
            LIST_PUSH(change->arena, &kept, *value);
    return kept;
}

static bool belongs_to_paper(const FactChange *change, const char *name) {
    return name_belongs_to_paper(change->edit->call->catalog->registry, change->arena, name);
}

/* The name and the queue are NULL for any. */
static bool has_other_paper(const FactChange *change, const PaperRecord *paper, const char *name,
                            const char *queue) {
    const char *own_id = paper_record_id(change->arena, paper);

    FOREACH (other, change->papers) {
        const char *id = paper_record_id(change->arena, *other);
        PaperRecord now;
        if (strcaseeq(id, own_id) || !paper_edit_get(change->edit, id, &now))
            continue;
        if ((!queue || strcaseeq(now.queue, queue)) && (!name || streq(now.name, name)))
            return true;
    }
    return false;
}

/* The settings are NULL for any. */
static bool has_copy(const FactChange *change, const char *queue, const char *name,
                     const Statements *settings) {
    FOREACH (copy, &change->copies)
        if (strcaseeq(copy->queue, queue) && streq(copy->name, name) &&
            (!settings || paper_settings_equal(change->arena, &copy->settings, settings)))
            return true;
    return false;
}

/* The copy keeps the paper's keyword where its queue has that free. */
static void put_copy(FactChange *change, const PaperRecord *paper, const char *queue, const char *name) {
    PaperRecord copy = *paper;
    copy.queue = queue;
    copy.name = name;

    bool is_taken = paper_edit_get(change->edit, paper_record_id(change->arena, &copy), &(PaperRecord){0});
    if (is_taken || !streq(name, paper->name))
        copy.keyword = NULL;
    paper_edit_put(change->edit, &copy);
    LIST_PUSH(change->arena, &change->copies, copy);
}

static bool is_name_free(const FactChange *change, const PaperRecord *paper, const char *queue,
                         const char *name) {
    return !has_other_paper(change, paper, name, paper->queue) && !has_copy(change, queue, name, NULL);
}

/* Returns NULL if the paper's name goes, and other papers stand for all that stay. */
static const char *name_after(const FactChange *change, const PaperRecord *paper, const Strings *names) {
    if (strings_contain(names, paper->name))
        return paper->name;

    FOREACH (name, names)
        if (names->count == 1 || is_name_free(change, paper, paper->queue, *name))
            return *name;
    return NULL;
}

/* Facts can name several queues and papers, whereas a record has one of each. */
static void put_for_each_queue_and_name(FactChange *change, PaperRecord *paper, const Strings *queues,
                                        const Strings *names) {
    bool stays = false;
    paper->name = name_after(change, paper, names);

    FOREACH (queue, queues) {
        bool is_own_queue = strcaseeq(*queue, paper->queue);
        if (!paper->name || (!is_own_queue && has_other_paper(change, paper, /* name= */ NULL, *queue)))
            continue;

        stays |= is_own_queue;
        if (is_own_queue)
            paper_edit_put(change->edit, paper);
        else if (!has_copy(change, *queue, paper->name, &paper->settings))
            put_copy(change, paper, *queue, paper->name);

        FOREACH (name, names)
            if (!streq(*name, paper->name) && is_name_free(change, paper, *queue, *name))
                put_copy(change, paper, *queue, *name);
    }

    if (!stays)
        paper_edit_remove(change->edit, paper);
}

static void change_paper(FactChange *change, const PaperRecord *stored) {
    Arena *arena = change->arena;
    PaperRecord paper;
    if (!paper_edit_get(change->edit, paper_record_id(arena, stored), &paper))
        return;

    Statements statements = paper_record_statements(arena, &paper);
    FOREACH (entry, change->entries) {
        Strings values = changed_values(change, &statements, entry);
        if (belongs_to_paper(change, entry->name))
            statements = statements_with(arena, &statements, entry->name, &values);
    }
    paper.settings = paper_settings_among(change->edit->call->catalog->registry, arena, &statements);

    Strings queues = statements_stated_values(arena, &statements, NAME_QUEUE);
    Strings names = statements_stated_values(arena, &statements, NAME_PAPER);
    if (names.count == 0) {
        FOREACH (statement, &statements)
            if (*statement->value || !streq(statement->name, NAME_QUEUE))
                LIST_PUSH(arena, &change->left_over, *statement);
        paper_edit_remove(change->edit, &paper);
        return;
    }

    /* A paper that loses its queue keeps its settings, as one without a queue, unless another queue has it too.
     */
    bool is_superfluous = *paper.queue && has_other_paper(change, &paper, paper.name, /* queue= */ NULL);
    if (queues.count == 0 && !is_superfluous)
        LIST_PUSH(arena, &queues, "");
    put_for_each_queue_and_name(change, &paper, &queues, &names);
}

static bool own_facts_are_in_use(const IndexRecord *profile) {
    FOREACH (set, &profile->fact_sets)
        if (!set->paper_id)
            return true;
    return profile->fact_sets.count == 0;
}

static void change_own_facts(const FactChange *change, bool are_in_use) {
    Arena *arena = change->arena;
    Statements own = edit_assignments_in_force(change->edit->call, arena, change->profile);
    Statements changed = change->left_over;
    Strings names = statements_names(arena, &changed);

    FOREACH (entry, change->entries) {
        if (change->kind == FACTS_REPLACED && !are_in_use && belongs_to_paper(change, entry->name))
            continue;

        strings_add(arena, &names, entry->name);
        Strings values = changed_values(change, &own, entry);
        FOREACH (value, &values)
            LIST_PUSH(arena, &changed, (Statement){.name = entry->name, .value = *value});
    }

    FOREACH (name, &names)
        paper_edit_set_fact(change->edit, change->profile, *name, statements_values(arena, &changed, *name),
                            /* row= */ 0);
}

/* Only the record that is made of a derived paper has no source. It takes the place of the facts. */
static bool is_derived_paper(const FactChange *change) {
    FOREACH (paper, change->papers)
        if (!(*paper)->source)
            return true;
    return false;
}

void assign_to_papers(PaperEdit *edit, const IndexRecord *profile, const PaperRecordRefs *papers,
                      const AssignmentEntries *entries, FactChangeKind kind) {
    FactChange change = {
        .edit = edit,
        .arena = edit->call->arena,
        .profile = profile,
        .papers = papers,
        .entries = entries,
        .kind = kind,
    };

    FOREACH (paper, papers)
        change_paper(&change, *paper);
    change_own_facts(&change, own_facts_are_in_use(profile) && !is_derived_paper(&change));
}
