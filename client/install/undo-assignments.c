#include "client/install/undo-assignments.h"

#include "base/paper-keyword.h"
#include "base/text.h"

/* Returns whether there is a value other than those that the installations removed. */
static bool has_other_value(const Strings *values, const UndoEntries *entries, const UndoEntry *removal) {
    FOREACH (value, values) {
        UndoEntry removal_of_value = *removal;
        removal_of_value.value = *value;
        if (!undo_entries_contain(entries, &removal_of_value))
            return true;
    }
    return false;
}

static void undo_fact(FactTable *table, const UndoEntries *entries, const UndoEntry *entry) {
    FactCell *cell = fact_table_cell(table, entry->id, entry->name);
    if (!cell || !isempty(entry->paper))
        return;

    /* A removed value does not come back if somebody has assigned another one since. */
    if (entry->action == UNDO_FACT_ADDED)
        fact_cell_remove_value(table->arena, cell, entry->value);
    else if (!has_other_value(&cell->values, entries, entry))
        strings_add(table->arena, &cell->values, entry->value);
}

static int plan_facts(InstallTarget *target, const UndoEntries *entries, FactTable *table, Error *err) {
    FOREACH (entry, entries)
        if (!isempty(entry->name) && isempty(entry->paper))
            fact_table_include(table, entry->id, entry->name);

    int r = fact_table_read(table, &target->service, err);
    if (r < 0)
        return r;

    /* The last change is undone first. */
    for (size_t i = entries->count; i > 0; i--)
        undo_fact(table, entries, &entries->items[i - 1]);
    return 0;
}

static void undo_paper(Arena *arena, PaperRow *row, const UndoEntries *entries) {
    /* A profile comes back only in the place of the one that replaced it. */
    bool has_other_profile = false;

    for (size_t i = entries->count; i > 0; i--) {
        const UndoEntry *entry = &entries->items[i - 1];
        if (!strcaseeq(entry->paper, row->id))
            continue;

        Pair pair = {entry->name, entry->value};
        bool is_profile = streq(entry->name, FACT_NAME_PROFILE);
        if (entry->action == UNDO_FACT_ADDED) {
            bool was_there = paper_state_remove(arena, &row->state, pair);
            if (is_profile)
                has_other_profile = !was_there;
            continue;
        }

        Strings values = pairs_find_all(arena, &row->state, entry->name);
        bool is_superseded = is_profile ? has_other_profile : has_other_value(&values, entries, entry);
        if (!is_superseded && !strings_contain(&values, entry->value))
            LIST_PUSH(arena, &row->state, pair);
    }

    /* A paper whose later name is gone keeps the name that it has. */
    const char *name = pairs_find(&row->before, FACT_NAME_PAPER);
    if (name && !pairs_find(&row->state, FACT_NAME_PAPER))
        LIST_PUSH(arena, &row->state, (Pair){FACT_NAME_PAPER, name});
}

/* Returns NULL if the installation has not named the profile's paper. */
static const char *assigned_name(const UndoEntries *entries, const char *id) {
    const char *name = NULL;
    FOREACH (entry, entries)
        if (entry->action == UNDO_FACT_ADDED && isempty(entry->paper) && streq(entry->id, id) &&
            streq(entry->name, FACT_NAME_PAPER))
            name = entry->value;
    return name;
}

/* An earlier release made a paper by assigning its queue. If that paper has been changed since, it has a record
 * instead, which still has the keyword that its name gave it. Returns NULL if there is no such record. */
static const PaperInfo *find_successor(const UndoneAssignments *undone, const UndoEntries *entries,
                                       const UndoEntry *entry) {
    Arena *arena = undone->papers.arena;
    const FactCell *queues = fact_table_cell(&undone->facts, entry->id, FACT_NAME_QUEUE);
    if (!undo_entry_assigns_queue(entry) || !queues || strings_contain(&queues->before, entry->value))
        return NULL;

    const char *name = assigned_name(entries, entry->id);
    const char *keyword = name ? paper_keyword(arena, name) : "";
    const PaperInfo *found = NULL;
    FOREACH (paper, &undone->papers_before) {
        bool is_candidate = !paper->derived && strcaseeq(paper->queue, entry->queue) &&
                            paper_profile_with_id(paper, entry->id) && startswith(paper->keyword, keyword);
        if (is_candidate && (!found || strlen(paper->keyword) < strlen(found->keyword)))
            found = paper;
    }
    return found;
}

static int plan_papers(InstallTarget *target, const UndoEntries *entries, UndoneAssignments *undone,
                       Error *err) {
    Arena *arena = target->arena;
    UndoEntries of_papers = {0};
    Strings ids = {0};

    FOREACH (entry, entries) {
        UndoEntry of_paper = *entry;
        const PaperInfo *successor = find_successor(undone, entries, entry);
        if (successor) {
            of_paper.paper = successor->id;
            of_paper.name = FACT_NAME_PROFILE;
            of_paper.value = entry->id;
        }

        if (!isempty(of_paper.paper)) {
            LIST_PUSH(arena, &of_papers, of_paper);
            strings_add(arena, &ids, of_paper.paper);
        }
    }

    int r = paper_table_read(&undone->papers, &target->service, &undone->papers_before, &ids, err);
    if (r < 0)
        return r;

    FOREACH (row, &undone->papers.rows)
        undo_paper(arena, row, &of_papers);
    return 0;
}

/* Removing a paper has unloaded it, but it may be there again, as a derived one or after a failure. */
static void load_again(InstallTarget *target, const UndoneAssignments *undone) {
    FOREACH (paper, &undone->papers_before)
        if (paper->loaded && paper_table_row(&undone->papers, paper->id))
            service_load_paper(&target->service, paper->queue, paper->id, /* loaded= */ true, &(Error){0});
}

/* A person who has renamed a paper may not know that it came from this download. */
static void tell_of_renamed_papers(InstallTarget *target, const UndoneAssignments *undone) {
    FOREACH (paper, &undone->papers_before) {
        const PaperRow *row = paper_table_row(&undone->papers, paper->id);
        bool is_removed = row && !pairs_find(&row->state, FACT_NAME_PROFILE);
        if (is_removed && !startswith(paper->keyword, paper_keyword(target->arena, paper->name)))
            install_target_add_note(
                target,
                arena_printf(target->arena, "the paper %s came from there too, and is removed", paper->label));
    }
}

static bool changes_assignments(const UndoEntries *entries) {
    FOREACH (entry, entries)
        if (!isempty(entry->name))
            return true;
    return false;
}

int undo_assignments(InstallTarget *target, const UndoEntries *entries, UndoneAssignments *ret, Error *err) {
    *ret = (UndoneAssignments){.papers.arena = target->arena, .facts.arena = target->arena};
    if (!changes_assignments(entries))
        return 0;

    int r = service_list_papers(&target->service, target->arena, "", &ret->papers_before, err);
    if (r >= 0)
        r = plan_facts(target, entries, &ret->facts, err);
    if (r >= 0)
        r = plan_papers(target, entries, ret, err);
    if (r >= 0)
        r = paper_table_write(&ret->papers, &target->service, err);
    if (r < 0)
        return r;

    r = fact_table_write(&ret->facts, &target->service, err);
    if (r < 0)
        paper_table_revert(&ret->papers, &target->service, &(Error){0});
    else
        tell_of_renamed_papers(target, ret);
    load_again(target, ret);
    return r;
}

int undo_assignments_revert(InstallTarget *target, UndoneAssignments *undone, Error *err) {
    int r = fact_table_revert(&undone->facts, &target->service, err);
    if (r >= 0)
        r = paper_table_revert(&undone->papers, &target->service, err);
    if (r >= 0)
        load_again(target, undone);
    return r;
}
