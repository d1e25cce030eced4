#include "daemon/api/edit.h"

#include "base/text.h"
#include "base/watchdog.h"
#include "daemon/catalog/former-ids.h"

int edit_begin(Call *call, Error *err) {
    const Availability *availability = &call->catalog->assignments.availability;
    int r = catalog_reload_assignments(call->catalog, err);
    if (r >= 0)
        r = call_require_settled(call, err);
    return r >= 0 && availability->own_gap ? error_set(err, -EIO, "%s", availability->own_gap) : r;
}

int edit_find(Call *call, const char *reference, Record *ret, Error *err) {
    IccId id;
    int r = reference_find(call, reference, ret, err);
    if (r < 0)
        return r;
    if (!icc_id_is_set(ret->identity.id))
        return error_set(err, -EINVAL, "%s is truncated and has no ID; copy it again", ret->path);
    if (icc_id_parse(reference, &id) && !icc_id_equal(id, ret->identity.id) &&
        !icc_ids_contain(&ret->identity.former_ids, id))
        return error_set(
            err, -ENOENT,
            "no installed profile has the ID %s; %s only claims it, so give its path if it is meant",
            icc_id_digits(call->arena, id), ret->path);
    return 0;
}

LedgerEntry edit_own(Call *call, Arena *arena, const Record *profile, const char *name) {
    LedgerEntries own = assignments_own(&call->catalog->assignments, arena, profile->identity.id);
    FOREACH (entry, &own)
        if (streq(entry->name, name))
            return *entry;
    return (LedgerEntry){.name = name};
}

/* Where the profile's own declaration is in force, tagging has outranked the former IDs. */
static Forebears forebears_of(Arena *arena, const Record *profile) {
    Forebears forebears = forebears_of_ids(arena, &profile->identity.former_ids);
    FOREACH (forebear, &forebears)
        FOREACH (fact, &profile->facts)
            if (fact->origin == ORIGIN_DECLARED && !fact->derived)
                strings_add(arena, &forebear->outranked, fact->name);
    return forebears;
}

Statements edit_in_force(Call *call, Arena *arena, const Record *profile) {
    return assignments_for(&call->catalog->assignments, arena,
                           &(Assignee){.id = profile->identity.id, .forebears = forebears_of(arena, profile)},
                           /* own_only= */ true);
}

bool edit_inherits(Call *call, Arena *arena, const Record *profile, const char *name) {
    Statements former = assignments_for(
        &call->catalog->assignments, arena,
        &(Assignee){.forebears = forebears_of_ids(arena, &profile->identity.former_ids)}, /* own_only= */ true);
    return statements_values(arena, &former, name).count > 0;
}

bool edit_set(Call *call, LedgerEntries *changes, const Record *profile, LedgerEntry entry) {
    _cleanup_(arena_done) Arena scratch = {0};
    Arena *arena = call->arena;
    LedgerEntry before = edit_own(call, &scratch, profile, entry.name);
    bool same = before.blocks_former == entry.blocks_former && before.values.count == entry.values.count;
    for (size_t i = 0; same && i < entry.values.count; i++)
        same = streq(before.values.items[i], entry.values.items[i]);
    arena->failed |= scratch.failed;
    if (same)
        return false;

    const LedgerEntry *last = changes->count > 0 ? &changes->items[changes->count - 1] : NULL;
    if (last && streq(last->id, icc_id_digits(&scratch, profile->identity.id))) {
        entry.id = last->id;
        entry.colour_sum = NULL;
    } else {
        entry.id = icc_id_digits(arena, profile->identity.id);
        entry.file = profile->path ? arena_strdup(arena, text_escape_invalid(&scratch, profile->path)) : NULL;
        entry.description = arena_strdup(arena, profile->identity.description);
    }
    LIST_PUSH(arena, changes, entry);
    return true;
}

static void add_marks(Call *call, LedgerEntries *changes) {
    const char *previous = NULL;
    FOREACH (change, changes) {
        _cleanup_(arena_done) Arena scratch = {0};
        Record record;
        IccId id;
        bool first = !streq(previous, change->id);
        previous = change->id;
        if (!first || !icc_id_parse(change->id, &id) ||
            !index_load_id(&call->catalog->index, &scratch, id, &record))
            continue;
        watchdog_feed();
        Marks marks = marks_of_record(call->arena, &record);
        change->header_hash = marks.header_hash;
        change->colour_sum = text_or(marks.colour_sum, change->colour_sum);
    }
}

int edit_commit(Call *call, LedgerEntries *changes, Error *err) {
    const Settings *settings = &call->catalog->settings;
    add_marks(call, changes);
    if (call->arena->failed || changes->count == 0)
        return arena_check(call->arena, err);
    /* A failed index would have given wrong records. */
    int r = sql_check(&call->catalog->index.database, err);
    if (r < 0)
        return r;
    if (!settings->ledger_path)
        return error_set(err, -EIO, "there is no folder to keep assignments in; set HOME or give --state");
    if (settings_make_folder_of(settings, settings->ledger_path, err) < 0)
        return error_set(err, -EIO, "nothing was assigned: %s", err->message);
    catalog_start_write(call->catalog, changes);
    call->writing = true;
    return 0;
}
