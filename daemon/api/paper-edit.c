#include "daemon/api/paper-edit.h"

#include "base/watchdog.h"

Papers paper_edit_listing(PaperEdit *edit, const char *queue) {
    Arena *arena = edit->call->arena;
    Catalog *catalog = edit->call->catalog;
    const char *key = text_fold(arena, queue);

    size_t position = edit->listings.count;
    if (!map_find(&edit->listing_positions, key, &position)) {
        LIST_PUSH(arena, &edit->listings, papers_list(&catalog->index, &catalog->assignments, arena, queue));
        map_add(arena, &edit->listing_positions, key, position);
    }
    return position < edit->listings.count ? edit->listings.items[position] : (Papers){0};
}

const Paper *paper_edit_find_derived(PaperEdit *edit, const PaperRecord *record) {
    Arena *arena = edit->call->arena;
    const char *id = paper_record_id(arena, record);
    if (paper_store_find(&edit->call->catalog->assignments.papers, arena, id))
        return NULL;

    Papers papers = paper_edit_listing(edit, record->queue);
    return papers_find_id(&papers, id);
}

/* What the profile declares becomes the record's too, so that it outlasts a new profile. */
PaperRecord paper_record_of_derived(const MethodCall *call, const Paper *paper) {
    const Registry *registry = call->catalog->registry;
    Arena *arena = call->arena;

    Statements declared = {0};
    FOREACH (fact, &paper_first_profile(paper)->facts)
        if (fact->origin == ORIGIN_DECLARED && !fact->derived && registry_find(registry, arena, fact->name))
            LIST_PUSH(arena, &declared, (Statement){.name = fact->name, .value = fact->value});

    ProfileKeys keys = paper_profile_keys(arena, &paper->profiles.items[0]);
    Statements assigned = assignments_for(&call->catalog->assignments, arena, &keys, SCOPE_ALL);
    Statements stated = statements_overlaid(arena, &assigned, &declared);

    PaperRecord record = {
        .queue = paper->queue,
        .keyword = paper->keyword,
        .name = paper->name,
        .settings = paper_settings_among(registry, arena, &stated),
    };
    FOREACH (profile, &paper->profiles)
        LIST_PUSH(arena, &record.profiles, profile->stored);
    return record;
}

/* A drop-in may name a profile by its file, whereas the database is to follow the profile itself. */
static PaperRecord own_copy_of(PaperEdit *edit, const PaperRecord *stored) {
    Arena *arena = edit->call->arena;
    PaperRecord copy = paper_record_copy(arena, stored);
    copy.evidence = (Evidence){0};
    if (stored->evidence.source != EVIDENCE_TABLE)
        return copy;

    Papers papers = paper_edit_listing(edit, stored->queue);
    const Paper *paper = papers_find_id(&papers, paper_record_id(arena, stored));
    if (paper) {
        copy.profiles.count = 0;
        FOREACH (profile, &paper->profiles)
            LIST_PUSH(arena, &copy.profiles, profile->stored);
    }
    return copy;
}

bool paper_edit_get_original(PaperEdit *edit, const char *id, PaperRecord *ret) {
    Arena *arena = edit->call->arena;
    const PaperRecord *stored = paper_store_find(&edit->call->catalog->assignments.papers, arena, id);
    if (stored) {
        *ret = own_copy_of(edit, stored);
        return stored->name != NULL;
    }

    PaperRecord parts;
    const Paper *derived = paper_id_parse(arena, id, &parts) ? paper_edit_find_derived(edit, &parts) : NULL;
    if (derived)
        *ret = paper_record_of_derived(edit->call, derived);
    return derived != NULL;
}

PaperRecord *paper_edit_find_changed(PaperEdit *edit, const char *id) {
    size_t position;
    if (!map_find(&edit->positions, text_fold(edit->call->arena, id), &position) ||
        position >= edit->changes.papers.count)
        return NULL;

    return &edit->changes.papers.items[position];
}

bool paper_edit_get(PaperEdit *edit, const char *id, PaperRecord *ret) {
    const PaperRecord *changed = paper_edit_find_changed(edit, id);
    if (!changed)
        return paper_edit_get_original(edit, id, ret);

    *ret = paper_record_copy(edit->call->arena, changed);
    return changed->name != NULL;
}

size_t paper_edit_put(PaperEdit *edit, const PaperRecord *record) {
    Arena *arena = edit->call->arena;
    PaperRecords *papers = &edit->changes.papers;
    size_t position = papers->count;
    watchdog_feed();

    if (record->keyword) {
        const char *id = paper_record_id(arena, record);
        PaperRecord *changed = paper_edit_find_changed(edit, id);
        if (changed) {
            *changed = *record;
            return (size_t)(changed - papers->items);
        }
        map_add(arena, &edit->positions, text_fold(arena, id), position);
    }

    LIST_PUSH(arena, papers, *record);
    return position;
}

void paper_edit_remove(PaperEdit *edit, const PaperRecord *record) {
    PaperRecord removed = *record;
    removed.name = NULL;
    removed.settings = (Statements){0};

    paper_edit_put(edit, &removed);
    LIST_PUSH(edit->call->arena, &edit->changes.loadings,
              (PaperLoading){.id = paper_record_id(edit->call->arena, record)});
}
