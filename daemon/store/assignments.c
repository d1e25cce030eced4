#include "daemon/store/assignments.h"

#include "base/file.h"
#include "base/text.h"

/* A part of the sorted list: the assignments that are kept under one key. */
typedef struct AssignmentRange {
    const Assignment *items;
    size_t count;
} AssignmentRange;

/* Holds at most one assignment for each name. */
typedef LIST(Assignment) WinningAssignments;

/* Databases come before tables, and later tables and rows before earlier ones. */
static int compare_sources(const Assignment *a, const Assignment *b) {
    bool a_is_table = a->evidence.source == EVIDENCE_TABLE;
    bool b_is_table = b->evidence.source == EVIDENCE_TABLE;
    if (a_is_table != b_is_table)
        return CMP(a_is_table, b_is_table);
    if (!a_is_table)
        return CMP(a->own, b->own);

    int order = strverscmp(b->source, a->source);
    return order != 0 ? order : CMP(b->evidence.row, a->evidence.row);
}

static int compare_assignments(const void *first, const void *second) {
    const Assignment *a = first;
    const Assignment *b = second;

    int order = strcmp(a->entry.profile.id, b->entry.profile.id);
    if (order != 0)
        return order;

    order = strcmp(a->entry.name, b->entry.name);
    if (order != 0)
        return order;

    return compare_sources(a, b);
}

static Hash hash_assignment(Hash hash, const Assignment *assignment) {
    const AssignmentEntry *entry = &assignment->entry;

    hash = hash_text(hash, entry->profile.id);
    hash = hash_text(hash, entry->name);
    hash = hash_text(hash, entry->profile.colour_sum);
    hash = hash_evidence(hash, &assignment->evidence);
    FOREACH (value, &entry->values)
        hash = hash_text(hash, *value);
    return hash;
}

static bool is_profile_id(const char *text) {
    IccId id;
    return icc_id_parse(text, &id);
}

static void add_header_hash(Assignments *all, const StoredProfile *profile) {
    if (profile->header_hash)
        map_add(&all->arena, &all->header_hashes, profile->header_hash, 0);
    else if (is_profile_id(profile->id))
        all->lacks_header_hashes = true;
}

void assignments_sort_and_index(Assignments *all) {
    LIST_SORT(&all->list, compare_assignments);

    paper_store_index(&all->papers, &all->arena);
    FOREACH (use, &all->papers.uses)
        add_header_hash(all, use->profile);

    all->digest = hash_number(HASH_SEED, all->papers.digest);
    FOREACH (assignment, &all->list) {
        const AssignmentEntry *entry = &assignment->entry;
        size_t position = (size_t)(assignment - all->list.items);
        map_add(&all->arena, &all->first_by_id, entry->profile.id, position);
        add_header_hash(all, &entry->profile);
        all->digest = hash_assignment(all->digest, assignment);
    }
}

void assignments_done(Assignments *assignments) {
    arena_done(&assignments->arena);
    *assignments = (Assignments){0};
}

bool assignments_may_apply_to(const Assignments *assignments, const char *header_hash) {
    return assignments->lacks_header_hashes || map_find(&assignments->header_hashes, header_hash, NULL);
}

/* The key may be NULL, which finds nothing. */
static AssignmentRange find_by_key(const Assignments *all, const char *key) {
    size_t first;
    if (!key || !map_find(&all->first_by_id, key, &first))
        return (AssignmentRange){0};

    size_t end = first;
    while (end < all->list.count && streq(all->list.items[end].entry.profile.id, key))
        end++;
    return (AssignmentRange){.items = all->list.items + first, .count = end - first};
}

static AssignmentRange find_by_id(const Assignments *all, Arena *arena, IccId id) {
    return find_by_key(all, icc_id_text(arena, id));
}

/* Returns the keys other than IDs by which a drop-in can name a profile. Some of them may be NULL. */
static Strings text_keys_of(Arena *arena, const ProfileKeys *profile_keys) {
    Strings keys = {0};
    if (profile_keys->path) {
        LIST_PUSH(arena, &keys, profile_keys->path);
        LIST_PUSH(arena, &keys, path_name(profile_keys->path));
    }
    LIST_PUSH(arena, &keys, profile_keys->description);

    /* A profile that is named like another's ID must not get that one's assignments. */
    FOREACH (key, &keys)
        if (*key && is_profile_id(*key))
            *key = NULL;
    return keys;
}

static Assignment *find_winner(const WinningAssignments *winners, const char *name) {
    FOREACH (winner, winners)
        if (strcaseeq(winner->entry.name, name))
            return winner;
    return NULL;
}

static bool is_in_scope(const Assignment *assignment, AssignmentScope scope) {
    return scope == SCOPE_ALL || assignment->own == (scope == SCOPE_OWN);
}

/* For each name, the assignment of the highest layer wins. Within a layer, the first that is seen stays. */
static void update_winners(Arena *arena, AssignmentRange range, const Strings *overridden_names,
                           AssignmentScope scope, WinningAssignments *winners) {
    FOREACH (assignment, &range) {
        const char *name = assignment->entry.name;
        if (!is_in_scope(assignment, scope) || strings_contain_in_any_case(overridden_names, name))
            continue;

        Assignment *winner = find_winner(winners, name);
        if (!winner)
            LIST_PUSH(arena, winners, *assignment);
        else if (assignment->layer > winner->layer)
            *winner = *assignment;
    }
}

/* Within a layer, the profile's ID wins over its former IDs, and those over its path, name and description. */
static WinningAssignments find_winners(const Assignments *all, Arena *arena, const ProfileKeys *profile_keys,
                                       AssignmentScope scope) {
    static const Strings none_overridden;

    WinningAssignments winners = {0};
    update_winners(arena, find_by_id(all, arena, profile_keys->id), &none_overridden, scope, &winners);

    FOREACH (former_id, &profile_keys->former_ids) {
        AssignmentRange range = find_by_id(all, arena, former_id->id);
        update_winners(arena, range, &former_id->overridden_names, scope, &winners);
    }

    Strings text_keys = text_keys_of(arena, profile_keys);
    FOREACH (key, &text_keys)
        update_winners(arena, find_by_key(all, *key), &none_overridden, scope, &winners);
    return winners;
}

/* A drop-in may change at any time, so a queue is taken out of its list instead of the list being replaced. */
static void leave_out_withdrawn_queues(Arena *arena, WinningAssignments *winners) {
    Assignment *withdrawn = find_winner(winners, NAME_NOT_QUEUE);
    if (!withdrawn)
        return;

    Strings names = withdrawn->entry.values;
    withdrawn->entry.values = (Strings){0};
    Assignment *queues = find_winner(winners, NAME_QUEUE);
    if (!queues || queues->evidence.source != EVIDENCE_TABLE)
        return;

    Strings remaining = {0};
    FOREACH (queue, &queues->entry.values)
        if (!strings_contain_in_any_case(&names, *queue))
            LIST_PUSH(arena, &remaining, *queue);

    /* With a printer and no queue, the profile would serve every queue of that model. */
    Assignment *printer = find_winner(winners, NAME_PRINTER);
    if (remaining.count == 0) {
        LIST_PUSH(arena, &remaining, "");
        if (printer)
            printer->entry.values = remaining;
    }
    queues->entry.values = remaining;
}

Statements assignments_for(const Assignments *all, Arena *arena, const ProfileKeys *profile_keys,
                           AssignmentScope scope) {
    Statements statements = {0};
    if (all->list.count == 0)
        return statements;

    WinningAssignments winners = find_winners(all, arena, profile_keys, scope);
    if (scope == SCOPE_ALL)
        leave_out_withdrawn_queues(arena, &winners);

    FOREACH (winner, &winners)
        FOREACH (value, &winner->entry.values)
            LIST_PUSH(arena, &statements, (Statement){winner->entry.name, *value, winner->evidence});
    return statements;
}

ProfileKeys profile_keys_of_record(Arena *arena, const IndexRecord *record) {
    ProfileKeys keys = {
        .id = record->identity.id, .path = record->path, .description = record->identity.description};
    FOREACH (id, &record->identity.former_ids)
        LIST_PUSH(arena, &keys.former_ids, (FormerId){.id = *id});
    return keys;
}

Strings profile_keys_list(Arena *arena, const ProfileKeys *profile_keys) {
    Strings keys = text_keys_of(arena, profile_keys);
    LIST_PUSH(arena, &keys, icc_id_text(arena, profile_keys->id));
    FOREACH (former_id, &profile_keys->former_ids)
        LIST_PUSH(arena, &keys, icc_id_text(arena, former_id->id));
    return keys;
}

static int compare_paper_refs(const void *first, const void *second) {
    return CMP(*(const PaperRecord *const *)first, *(const PaperRecord *const *)second);
}

PaperRecordRefs assignments_papers_for(const Assignments *all, Arena *arena, const ProfileKeys *profile_keys) {
    PaperRecordRefs papers = {0};
    if (all->papers.uses.count == 0)
        return papers;

    Strings keys = profile_keys_list(arena, profile_keys);
    FOREACH (key, &keys) {
        PaperUses uses = paper_store_uses(&all->papers, *key);
        FOREACH (use, &uses)
            if (use->paper->name)
                LIST_PUSH(arena, &papers, use->paper);
    }

    /* A paper may name the profile by two of its keys. */
    LIST_SORT(&papers, compare_paper_refs); /* NOLINT(bugprone-sizeof-expression): the items are pointers */
    size_t kept = 0;
    FOREACH (paper, &papers)
        if (kept == 0 || *paper != papers.items[kept - 1])
            papers.items[kept++] = *paper;
    papers.count = kept;
    return papers;
}

Hash assignments_digest(const Assignments *all, Arena *arena, const ProfileKeys *profile_keys) {
    if (assignments_are_empty(all))
        return 0;

    Hash digest = 0;
    Strings keys = profile_keys_list(arena, profile_keys);
    FOREACH (key, &keys) {
        AssignmentRange range = find_by_key(all, *key);
        FOREACH (assignment, &range)
            digest = hash_assignment(digest ^ HASH_SEED, assignment);

        PaperUses uses = paper_store_uses(&all->papers, *key);
        FOREACH (use, &uses)
            digest = paper_record_hash(digest ^ HASH_SEED, use->paper);
    }
    return digest;
}

AssignmentEntries assignments_own(const Assignments *all, Arena *arena, IccId id) {
    AssignmentRange range = find_by_id(all, arena, id);
    AssignmentEntries entries = {0};

    FOREACH (assignment, &range)
        if (assignment->own)
            LIST_PUSH(arena, &entries, assignment->entry);
    return entries;
}

const char *assignments_colour_sum(const Assignments *all, Arena *arena, IccId id) {
    AssignmentRange range = find_by_id(all, arena, id);

    FOREACH (assignment, &range)
        if (assignment->entry.profile.colour_sum)
            return assignment->entry.profile.colour_sum;

    PaperUses uses = paper_store_uses(&all->papers, icc_id_text(arena, id));
    FOREACH (use, &uses)
        if (use->profile->colour_sum)
            return use->profile->colour_sum;
    return NULL;
}
