#include "daemon/store/assignments.h"

#include "base/file.h"
#include "base/text.h"

typedef struct AssignmentRange {
    const Assignment *items;
    size_t count;
} AssignmentRange;

typedef LIST(Assignment) WinningAssignments;

Strings statements_values(Arena *arena, const Statements *statements, const char *name) {
    Strings values = {0};
    FOREACH (statement, statements)
        if (streq(statement->name, name))
            strings_add(arena, &values, statement->value);
    return values;
}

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

static Hash hash_evidence(Hash hash, const Evidence *evidence) {
    hash = hash_number(hash, evidence->source);
    hash = hash_number(hash, evidence->row);
    return hash_text(hash, evidence->detail);
}

static int compare_assignments(const void *first, const void *second) {
    const Assignment *a = first, *b = second;
    int order = strcmp(a->entry.id, b->entry.id);
    if (order == 0)
        order = strcmp(a->entry.name, b->entry.name);
    return order != 0 ? order : compare_sources(a, b);
}

static Hash hash_assignment(Hash hash, const Assignment *item) {
    const AssignmentEntry *entry = &item->entry;
    hash = hash_text(hash_text(hash_text(hash, entry->id), entry->name), entry->colour_sum);
    hash = hash_evidence(hash, &item->evidence);
    FOREACH (value, &entry->values)
        hash = hash_text(hash, *value);
    return hash;
}

void assignments_sort_and_index(Assignments *all) {
    LIST_SORT(&all->list, compare_assignments);
    all->digest = HASH_SEED;
    FOREACH (item, &all->list) {
        IccId id;
        map_add(&all->arena, &all->first_by_id, item->entry.id, (size_t)(item - all->list.items));
        if (item->entry.header_hash)
            map_add(&all->arena, &all->header_hashes, item->entry.header_hash, 0);
        else
            all->lacks_header_hashes |= icc_id_parse(item->entry.id, &id);
        all->digest = hash_assignment(all->digest, item);
    }
}

void assignments_done(Assignments *assignments) {
    arena_done(&assignments->arena);
    *assignments = (Assignments){0};
}

bool assignments_may_apply_to(const Assignments *assignments, const char *header_hash) {
    return assignments->lacks_header_hashes || map_find(&assignments->header_hashes, header_hash, NULL);
}

static AssignmentRange range_of(const Assignments *all, const char *key) {
    size_t first, end;
    if (!key || !map_find(&all->first_by_id, key, &first))
        return (AssignmentRange){0};
    for (end = first; end < all->list.count && streq(all->list.items[end].entry.id, key);)
        end++;
    return (AssignmentRange){all->list.items + first, end - first};
}

/* The keys other than IDs, by which a drop-in can name a profile. */
static Strings names_of(Arena *arena, const ProfileKeys *profile_keys) {
    Strings names = {0};
    IccId id;
    if (profile_keys->path) {
        LIST_PUSH(arena, &names, profile_keys->path);
        LIST_PUSH(arena, &names, path_name(profile_keys->path));
    }
    LIST_PUSH(arena, &names, profile_keys->description);
    FOREACH (name, &names)
        if (*name && icc_id_parse(*name, &id))
            *name = NULL;
    return names;
}

/* Among equal layers the first offer for a name stays. */
static void offer(Arena *arena, AssignmentRange range, const Strings *overridden_names, bool own_only,
                  WinningAssignments *winners) {
    FOREACH (item, &range) {
        bool settled = own_only && !item->own;
        FOREACH (name, overridden_names)
            settled |= strcaseeq(*name, item->entry.name);
        FOREACH (winner, winners) {
            if (settled || !strcaseeq(winner->entry.name, item->entry.name))
                continue;
            settled = true;
            if (item->layer > winner->layer)
                *winner = *item;
        }
        if (!settled)
            LIST_PUSH(arena, winners, *item);
    }
}

Statements assignments_for(const Assignments *all, Arena *arena, const ProfileKeys *profile_keys,
                           bool own_only) {
    static const Strings nothing;
    WinningAssignments winners = {0};
    Statements statements = {0};
    if (all->list.count == 0)
        return statements;
    offer(arena, range_of(all, icc_id_text(arena, profile_keys->id)), &nothing, own_only, &winners);
    FOREACH (former_id, &profile_keys->former_ids)
        offer(arena, range_of(all, icc_id_text(arena, former_id->id)), &former_id->overridden_names, own_only,
              &winners);
    Strings names = names_of(arena, profile_keys);
    FOREACH (name, &names)
        offer(arena, range_of(all, *name), &nothing, own_only, &winners);
    FOREACH (winner, &winners)
        FOREACH (value, &winner->entry.values)
            LIST_PUSH(arena, &statements, (Statement){winner->entry.name, *value, winner->evidence});
    return statements;
}

Hash assignments_digest(const Assignments *all, Arena *arena, const ProfileKeys *profile_keys) {
    Hash digest = 0;
    if (all->list.count == 0)
        return digest;
    Strings keys = names_of(arena, profile_keys);
    LIST_PUSH(arena, &keys, icc_id_text(arena, profile_keys->id));
    FOREACH (former_id, &profile_keys->former_ids)
        LIST_PUSH(arena, &keys, icc_id_text(arena, former_id->id));
    FOREACH (key, &keys) {
        AssignmentRange range = range_of(all, *key);
        FOREACH (item, &range)
            digest = hash_assignment(digest ^ HASH_SEED, item);
    }
    return digest;
}

AssignmentEntries assignments_own(const Assignments *all, Arena *arena, IccId id) {
    AssignmentEntries entries = {0};
    AssignmentRange range = range_of(all, icc_id_text(arena, id));
    FOREACH (item, &range)
        if (item->own)
            LIST_PUSH(arena, &entries, item->entry);
    return entries;
}

const char *assignments_colour_sum(const Assignments *all, Arena *arena, IccId id) {
    AssignmentRange range = range_of(all, icc_id_text(arena, id));
    FOREACH (item, &range)
        if (item->entry.colour_sum)
            return item->entry.colour_sum;
    return NULL;
}
