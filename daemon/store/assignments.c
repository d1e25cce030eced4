#include "daemon/store/assignments.h"

#include "base/encoding.h"
#include "base/file.h"
#include "base/text.h"
#include "daemon/facts/table.h"

Strings statements_values(Arena *arena, const Statements *statements, const char *name) {
    Strings values = {0};
    FOREACH (statement, statements)
        if (streq(statement->name, name))
            strings_add(arena, &values, statement->value);
    return values;
}

static void load_dropin(const Registry *registry, Assignments *all, const char *path, size_t layer) {
    Arena *arena = &all->arena;
    const char *text;
    Table table;
    Error err;
    int r = encoding_read_file(arena, path, &text, &err);
    if (r >= 0 && (r = table_parse(registry, arena, text, /* force= */ false, &table, &err)) < 0)
        error_format(&err, "%s: %s", path, err.message);
    if (r < 0) {
        problems_add(arena, &all->problems, SEVERITY_ERROR, "%s; the drop-in is ignored until it is mended",
                     err.message);
        return;
    }
    FOREACH (row, &table.rows)
        FOREACH (name, &table.names) {
            LedgerEntry entry = {.id = text_or(icc_id_text(arena, row->id), row->reference),
                                 .name = *name,
                                 .values = statements_values(arena, &row->statements, *name)};
            if (entry.values.count > 0)
                LIST_PUSH(
                    arena, &all->list,
                    (Assignment){entry, arena_printf(arena, "%s, row %u", path, row->number), layer, false});
        }
}

static void load_ledger(Assignments *all, const char *path, bool own, size_t layer) {
    Arena *arena = &all->arena;
    LedgerEntries entries;
    Error err;
    int r = ledger_read(path, arena, &entries, &err);
    if (r == -EBADMSG && own) {
        r = ledger_set_aside(path, &err);
        entries.count = 0;
    }
    Strings aside = own ? ledger_files_set_aside(arena, path) : (Strings){0};
    FOREACH (file, &aside)
        problems_add(arena, &all->problems, SEVERITY_ERROR,
                     "a damaged assignments file was set aside as %s; restore a backup or import an export, "
                     "then delete it",
                     *file);
    if (r < 0)
        problems_add(arena, &all->problems, SEVERITY_ERROR, "assignments are not in force: %s", err.message);
    else
        FOREACH (entry, &entries)
            LIST_PUSH(arena, &all->list,
                      (Assignment){*entry, own ? "assigned" : "assigned for the system", layer, own});
}

static int compare_assignments(const void *first, const void *second) {
    const Assignment *a = first, *b = second;
    int order = strcmp(a->entry.id, b->entry.id);
    if (order == 0)
        order = strcmp(a->entry.name, b->entry.name);
    return order != 0 ? order : strverscmp(b->evidence, a->evidence);
}

int assignments_load(const Registry *registry, const AssignmentPlaces *places, Assignments *ret, Error *err) {
    _cleanup_(assignments_done) Assignments all = {0};
    size_t layer = 0;
    FOREACH (place, places) {
        Strings files =
            place->kind == PLACE_DROPINS ? file_list(&all.arena, place->path, ".csv") : (Strings){0};
        FOREACH (file, &files)
            load_dropin(registry, &all, *file, layer++);
        if (place->kind != PLACE_DROPINS)
            load_ledger(&all, place->path, place->kind == PLACE_OWN_LEDGER, layer++);
    }
    LIST_SORT(&all.list, compare_assignments);
    FOREACH (item, &all.list) {
        IccId id;
        map_add(&all.arena, &all.first_by_id, item->entry.id, (size_t)(item - all.list.items));
        if (item->entry.header_hash)
            map_add(&all.arena, &all.header_hashes, item->entry.header_hash, 0);
        else
            all.blind |= icc_id_parse(item->entry.id, &id);
    }
    if (all.arena.failed)
        return error_memory(err);
    *ret = all;
    all = (Assignments){0};
    return 0;
}

void assignments_done(Assignments *assignments) {
    arena_done(&assignments->arena);
    *assignments = (Assignments){0};
}

bool assignments_may_name(const Assignments *assignments, const char *header_hash) {
    return assignments->blind || map_find(&assignments->header_hashes, header_hash, NULL);
}

typedef LIST(Assignment) Winners;

/* Among equal layers the first offer for a name stays. */
static void offer(const Assignments *all, Arena *arena, const char *id, bool own_only, Winners *winners) {
    size_t i;
    if (!id || !map_find(&all->first_by_id, id, &i))
        return;
    for (; i < all->list.count && streq(all->list.items[i].entry.id, id); i++) {
        const Assignment *item = &all->list.items[i];
        bool known = own_only && !item->own;
        FOREACH (winner, winners) {
            if (known || !strcaseeq(winner->entry.name, item->entry.name))
                continue;
            known = true;
            if (item->layer > winner->layer)
                *winner = *item;
        }
        if (!known)
            LIST_PUSH(arena, winners, *item);
    }
}

Statements assignments_for(const Assignments *assignments, Arena *arena, const Identity *identity,
                           const char *path, bool own_only) {
    Winners winners = {0};
    Statements statements = {0};
    if (assignments->list.count == 0)
        return statements;
    offer(assignments, arena, icc_id_text(arena, identity->id), own_only, &winners);
    FOREACH (id, &identity->former_ids)
        offer(assignments, arena, icc_id_text(arena, *id), own_only, &winners);
    if (path && !own_only) {
        offer(assignments, arena, path, own_only, &winners);
        offer(assignments, arena, path_name(path), own_only, &winners);
        IccId id;
        if (identity->description && !icc_id_parse(identity->description, &id))
            offer(assignments, arena, identity->description, own_only, &winners);
    }
    FOREACH (winner, &winners)
        FOREACH (value, &winner->entry.values)
            LIST_PUSH(arena, &statements, (Statement){winner->entry.name, *value, winner->evidence});
    return statements;
}

Hash statements_digest(const Statements *statements) {
    Hash digest = HASH_SEED;
    FOREACH (statement, statements)
        digest =
            hash_text(hash_text(hash_text(digest, statement->name), statement->value), statement->evidence);
    return statements->count > 0 ? digest : 0;
}
