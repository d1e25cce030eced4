#include "daemon/api/paper-edit-finish.h"

#include "daemon/api/paper-handover.h"
#include "daemon/papers/keywords.h"

static bool have_same_profiles(const PaperRecord *first, const PaperRecord *second) {
    FOREACH (profile, &first->profiles)
        if (!paper_record_has_profile(second, profile->id))
            return false;
    return first->profiles.count == second->profiles.count;
}

static bool changes_nothing(PaperEdit *edit, const PaperRecord *record) {
    Arena *arena = edit->call->arena;
    PaperRecord original;
    if (!paper_edit_get_original(edit, paper_record_id(arena, record), &original))
        return !record->name;

    return streq(original.name, record->name) && have_same_profiles(&original, record) &&
           paper_settings_equal(arena, &original.settings, &record->settings);
}

/* The paper has only what is needed to label it. */
static Paper paper_of_new_record(const MethodCall *call, const PaperRecord *record) {
    Arena *arena = call->arena;
    const StoredProfile *stored = &record->profiles.items[0];
    PaperProfile profile = paper_profile_absent(call->catalog->registry, arena, stored, &record->settings);

    IndexRecord installed;
    if (index_load_id(&call->catalog->index, arena, profile.record.identity.id, &installed))
        FOREACH (fact, &installed.facts)
            if (fact->origin != ORIGIN_ASSIGNED)
                LIST_PUSH(arena, &profile.record.facts, *fact);

    Paper paper = {.queue = record->queue, .keyword = record->keyword, .name = record->name};
    LIST_PUSH(arena, &paper.profiles, profile);
    return paper;
}

static bool is_live_on(const PaperRecord *record, const char *queue) {
    return record->name && strcaseeq(record->queue, queue);
}

static void give_keywords_on_queue(PaperEdit *edit, const char *queue) {
    Arena *arena = edit->call->arena;
    Papers papers = {0};
    FOREACH (record, &edit->changes.papers)
        if (is_live_on(record, queue))
            LIST_PUSH(arena, &papers, paper_of_new_record(edit->call, record));

    /* The keyword of a paper that is just being removed is not free yet. */
    Papers before = paper_edit_listing(edit, queue);
    FOREACH (paper, &before) {
        const PaperRecord *changed = paper_edit_find_changed(edit, paper_id(arena, queue, paper->keyword));
        if (!changed || !changed->name)
            LIST_PUSH(arena, &papers, *paper);
    }
    if (arena->failed)
        return;

    papers_give_keywords(arena, &papers);
    size_t position = 0;
    FOREACH (record, &edit->changes.papers) {
        if (!is_live_on(record, queue) || position == papers.count)
            continue;

        record->keyword = papers.items[position++].keyword;
        map_add(arena, &edit->positions, text_fold(arena, paper_record_id(arena, record)),
                (size_t)(record - edit->changes.papers.items));
    }
}

void paper_edit_give_keywords(PaperEdit *edit) {
    FOREACH (record, &edit->changes.papers)
        if (!record->keyword && !edit->call->arena->failed)
            give_keywords_on_queue(edit, record->queue);
}

static Statements reported_statements(Arena *arena, const PaperRecord *record) {
    Statements statements = {0};
    if (!record->name)
        return statements;

    LIST_PUSH(arena, &statements, (Statement){.name = NAME_PAPER, .value = record->name});
    FOREACH (profile, &record->profiles)
        LIST_PUSH(arena, &statements, (Statement){.name = NAME_PAPER_PROFILE, .value = profile->id});
    FOREACH (setting, &record->settings)
        LIST_PUSH(arena, &statements, *setting);
    return statements;
}

/* A derived paper had no record, so all of its new one is reported. */
static void report_paper(PaperEdit *edit, const PaperRecord *record, const PaperRecord *stored) {
    Arena *arena = edit->call->arena;
    PaperRecord original = {0};
    if (stored)
        paper_edit_get_original(edit, paper_record_id(arena, record), &original);

    Statements before = reported_statements(arena, &original);
    Statements after = reported_statements(arena, record);
    Statements both = statements_overlaid(arena, &before, &after);

    Strings names = statements_names(arena, &both);
    FOREACH (name, &names) {
        EditChange change = {
            .row = record->evidence.row,
            .paper = paper_record_id(arena, record),
            .profile = record->profiles.count > 0 ? record->profiles.items[0] : (StoredProfile){0},
            .name = *name,
            .before = statements_values(arena, &before, *name),
            .after = statements_values(arena, &after, *name),
        };
        if (!strings_equal(&change.before, &change.after))
            LIST_PUSH(arena, &edit->report, change);
    }
}

/* The record of a removed paper is kept only while it has something to hide. */
static bool needs_to_hide(PaperEdit *edit, const PaperRecord *record, const PaperRecord *stored) {
    if (stored)
        return !stored->own || stored->hides_other;

    /* Facts cannot be withdrawn from a profile that a drop-in names by a file which is away. */
    const Paper *derived = paper_edit_find_derived(edit, record);
    return derived && !icc_id_is_set(paper_first_profile(derived)->identity.id);
}

static void drop_idle_changes(PaperEdit *edit) {
    Arena *arena = edit->call->arena;
    PaperRecords all = edit->changes.papers;
    edit->changes.papers = (PaperRecords){0};
    edit->positions = (Map){0};

    FOREACH (record, &all)
        if (!changes_nothing(edit, record))
            paper_edit_put(edit, record);
    if (arena->failed)
        edit->changes.papers.count = 0;
}

/* Changing a paper's tray does not move it there, and must not push another out. */
static void unload_if_tray_changes(PaperEdit *edit, const PaperRecord *record) {
    Arena *arena = edit->call->arena;
    const char *id = paper_record_id(arena, record);
    PaperRecord original;
    if (!paper_edit_get_original(edit, id, &original))
        return;

    Strings before = statements_values(arena, &original.settings, NAME_TRAY);
    Strings after = statements_values(arena, &record->settings, NAME_TRAY);
    if (!strings_equal(&before, &after))
        LIST_PUSH(arena, &edit->changes.loadings, (PaperLoading){.id = id});
}

void paper_edit_finish(PaperEdit *edit) {
    Arena *arena = edit->call->arena;
    paper_edit_give_keywords(edit);
    if (arena->failed)
        return;
    drop_idle_changes(edit);
    paper_edit_withdraw_facts(edit);

    FOREACH (record, &edit->changes.papers) {
        const PaperRecord *stored =
            paper_store_find(&edit->call->catalog->assignments.papers, arena, paper_record_id(arena, record));
        report_paper(edit, record, stored);
        unload_if_tray_changes(edit, record);
        record->erased = !record->name && !needs_to_hide(edit, record, stored);
    }
}
