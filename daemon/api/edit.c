#include "daemon/api/edit.h"

#include "base/text.h"
#include "base/watchdog.h"
#include "daemon/catalog/former-ids.h"

int edit_begin(MethodCall *call, Error *err) {
    const Availability *availability = &call->catalog->assignments.availability;
    int r = catalog_reload_assignments(call->catalog, err);
    if (r >= 0)
        r = call_require_fully_indexed(call, err);
    return r >= 0 && availability->own_unavailable_reason
               ? error_set(err, -EIO, "%s", availability->own_unavailable_reason)
               : r;
}

int edit_find_profile(MethodCall *call, const char *reference, IndexRecord *ret, Error *err) {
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

AssignmentEntry edit_own_entry(MethodCall *call, Arena *arena, const IndexRecord *profile, const char *name) {
    AssignmentEntries own = assignments_own(&call->catalog->assignments, arena, profile->identity.id);
    FOREACH (entry, &own)
        if (streq(entry->name, name))
            return *entry;
    return (AssignmentEntry){.name = name};
}

/* Where the profile's own declaration is in force, tagging has outranked the former IDs. */
static FormerIds former_ids_of(Arena *arena, const IndexRecord *profile) {
    FormerIds former_ids = former_ids_from_list(arena, &profile->identity.former_ids);
    FOREACH (former_id, &former_ids)
        FOREACH (fact, &profile->facts)
            if (fact->origin == ORIGIN_DECLARED && !fact->derived)
                strings_add(arena, &former_id->overridden_names, fact->name);
    return former_ids;
}

Statements edit_assignments_in_force(MethodCall *call, Arena *arena, const IndexRecord *profile) {
    return assignments_for(
        &call->catalog->assignments, arena,
        &(ProfileKeys){.id = profile->identity.id, .former_ids = former_ids_of(arena, profile)},
        /* own_only= */ true);
}

bool edit_inherits(MethodCall *call, Arena *arena, const IndexRecord *profile, const char *name) {
    Statements former = assignments_for(
        &call->catalog->assignments, arena,
        &(ProfileKeys){.former_ids = former_ids_from_list(arena, &profile->identity.former_ids)},
        /* own_only= */ true);
    return statements_values(arena, &former, name).count > 0;
}

bool edit_set(MethodCall *call, AssignmentEntries *changes, const IndexRecord *profile, AssignmentEntry entry) {
    _cleanup_(arena_done) Arena scratch = {0};
    Arena *arena = call->arena;
    AssignmentEntry before = edit_own_entry(call, &scratch, profile, entry.name);
    bool same = before.blocks_former == entry.blocks_former && before.values.count == entry.values.count;
    for (size_t i = 0; same && i < entry.values.count; i++)
        same = streq(before.values.items[i], entry.values.items[i]);
    arena->failed |= scratch.failed;
    if (same)
        return false;

    const AssignmentEntry *last = changes->count > 0 ? &changes->items[changes->count - 1] : NULL;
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

static void add_fingerprints(MethodCall *call, AssignmentEntries *changes) {
    const char *previous = NULL;
    FOREACH (change, changes) {
        _cleanup_(arena_done) Arena scratch = {0};
        IndexRecord record;
        IccId id;
        bool first = !streq(previous, change->id);
        previous = change->id;
        if (!first || !icc_id_parse(change->id, &id) ||
            !index_load_id(&call->catalog->index, &scratch, id, &record))
            continue;
        watchdog_feed();
        Fingerprints fingerprints = fingerprints_of_record(call->arena, &record);
        change->header_hash = fingerprints.header_hash;
        change->colour_sum = text_or(fingerprints.colour_sum, change->colour_sum);
    }
}

int edit_commit(MethodCall *call, AssignmentEntries *changes, Error *err) {
    const DaemonSettings *settings = &call->catalog->settings;
    add_fingerprints(call, changes);
    if (call->arena->failed || changes->count == 0)
        return arena_check(call->arena, err);
    /* A failed index would have given wrong records. */
    int r = sql_check(&call->catalog->index.database, err);
    if (r < 0)
        return r;
    if (!settings->assignments_path)
        return error_set(err, -EIO, "there is no folder to keep assignments in; set HOME or give --state");
    if (daemon_settings_make_folder_of(settings, settings->assignments_path, err) < 0)
        return error_set(err, -EIO, "nothing was assigned: %s", err->message);
    catalog_start_write(call->catalog, changes);
    return 0;
}
