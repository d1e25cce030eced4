#include "daemon/api/edit.h"

#include "base/text.h"
#include "base/watchdog.h"
#include "daemon/catalog/former-ids.h"

int edit_begin(MethodCall *call, Error *err) {
    int r = call_reload_assignments(call, err);
    if (r < 0)
        return r;

    const char *unavailable_reason = call->catalog->assignments.availability.own_unavailable_reason;
    if (unavailable_reason)
        return error_set(err, -EIO, "%s", unavailable_reason);
    return 0;
}

int edit_find_profile(MethodCall *call, const char *reference, IndexRecord *ret, Error *err) {
    int r = reference_find(call, reference, ret, err);
    if (r < 0)
        return r;

    const ProfileIdentity *found = &ret->identity;
    if (!icc_id_is_set(found->id))
        return error_set(err, -EINVAL, "%s is truncated and has no ID; copy it again", ret->path);

    IccId id;
    bool is_only_header_id = icc_id_parse(reference, &id) && !icc_id_equal(id, found->id) &&
                             !icc_ids_contain(&found->former_ids, id);
    if (is_only_header_id)
        return error_set(
            err, -ENOENT,
            "no installed profile has the ID %s; %s only claims it, so give its path if it is meant",
            icc_id_digits(call->arena, id), ret->path);
    return 0;
}

/* Several of a driver's choices mean the same quality: StpQuality=Photo is quality=high, and so are others. A
 * paper must set the very choice that was given, so that is kept as a fact of its own. */
static void keep_driver_quality(MethodCall *call, const char *typed_name, const char *typed_value,
                                const Statement *checked, Statements *statements) {
    bool is_drivers_name = !text_in_list(typed_name, "quality print-quality " NAME_QUALITY);
    if (streq(checked->name, NAME_QUALITY) && is_drivers_name && !strcaseeq(typed_value, checked->value))
        LIST_PUSH(call->arena, statements, (Statement){.name = NAME_DRIVER_QUALITY, .value = typed_value});
}

int edit_read_values(MethodCall *call, const ValueMember *fact, bool force, Statements *statements,
                     Error *err) {
    Strings values = strings_split(call->arena, value_as_string(fact->value), "\r\n");
    if (values.count == 0)
        LIST_PUSH(call->arena, &values, "");

    FOREACH (value, &values) {
        if (statements->count >= ASSIGNED_VALUES_MAX)
            return error_set(err, -E2BIG, "over the limit of %d values in one assignment", ASSIGNED_VALUES_MAX);

        Statement statement;
        int r =
            statement_check(call->catalog->registry, call->arena, fact->key, *value, force, &statement, err);
        if (r < 0)
            return r;

        LIST_PUSH(call->arena, statements, statement);
        keep_driver_quality(call, fact->key, *value, &statement, statements);
    }
    return 0;
}

AssignmentEntry edit_own_entry(MethodCall *call, Arena *arena, const IndexRecord *profile, const char *name) {
    AssignmentEntries own = assignments_own(&call->catalog->assignments, arena, profile->identity.id);
    FOREACH (entry, &own)
        if (streq(entry->name, name))
            return *entry;

    return (AssignmentEntry){.name = name};
}

/* If a declared fact is in force, tagging has overridden what the former IDs have under its name. */
static FormerIds former_ids_of(Arena *arena, const IndexRecord *profile) {
    FormerIds former_ids = former_ids_from_list(arena, &profile->identity.former_ids);
    FOREACH (former_id, &former_ids)
        FOREACH (fact, &profile->facts)
            if (fact->origin == ORIGIN_DECLARED && !fact->derived)
                strings_add(arena, &former_id->overridden_names, fact->name);
    return former_ids;
}

Statements edit_assignments_in_force(MethodCall *call, Arena *arena, const IndexRecord *profile) {
    ProfileKeys keys = {.id = profile->identity.id, .former_ids = former_ids_of(arena, profile)};
    return assignments_for(&call->catalog->assignments, arena, &keys, SCOPE_OWN);
}

bool edit_inherits(MethodCall *call, Arena *arena, const IndexRecord *profile, const char *name) {
    ProfileKeys keys = {.former_ids = former_ids_from_list(arena, &profile->identity.former_ids)};
    Statements inherited = assignments_for(&call->catalog->assignments, arena, &keys, SCOPE_OWN);
    return statements_values(arena, &inherited, name).count > 0;
}

bool edit_set(MethodCall *call, AssignmentEntries *changes, const IndexRecord *profile, AssignmentEntry entry) {
    _cleanup_(arena_done) Arena scratch = {0};
    Arena *arena = call->arena;

    AssignmentEntry before = edit_own_entry(call, &scratch, profile, entry.name);
    arena->failed |= scratch.failed;
    if (before.blocks_former == entry.blocks_former && strings_equal(&before.values, &entry.values))
        return false;

    /* Only the first of a profile's changes describes the profile, which keeps a large import small. */
    const char *previous_id = changes->count > 0 ? changes->items[changes->count - 1].profile.id : NULL;
    if (previous_id && streq(previous_id, icc_id_digits(&scratch, profile->identity.id))) {
        entry.profile.id = previous_id;
        entry.profile.colour_sum = NULL;
    } else {
        entry.profile.id = icc_id_digits(arena, profile->identity.id);
        entry.profile.file =
            profile->path ? arena_strdup(arena, text_escape_invalid(&scratch, profile->path)) : NULL;
        entry.profile.description = arena_strdup(arena, profile->identity.description);
    }

    LIST_PUSH(arena, changes, entry);
    return true;
}

/* Does nothing if the profile is not installed. */
static void add_fingerprints(MethodCall *call, StoredProfile *profile) {
    _cleanup_(arena_done) Arena scratch = {0};
    IccId id;
    IndexRecord record;
    if (!icc_id_parse(profile->id, &id) || !index_load_id(&call->catalog->index, &scratch, id, &record))
        return;

    watchdog_feed();
    Fingerprints fingerprints = fingerprints_of_record(call->arena, &record);
    profile->header_hash = fingerprints.header_hash;
    profile->colour_sum = text_or(fingerprints.colour_sum, profile->colour_sum);
}

static void add_all_fingerprints(MethodCall *call, AssignmentsData *changes) {
    const char *previous_id = NULL;
    FOREACH (change, &changes->entries) {
        if (!streq(previous_id, change->profile.id))
            add_fingerprints(call, &change->profile);
        previous_id = change->profile.id;
    }

    /* The database has one row for a profile, however many papers share it. */
    Map done = {0};
    FOREACH (paper, &changes->papers)
        FOREACH (profile, &paper->profiles)
            if (map_add(call->arena, &done, profile->id, 0))
                add_fingerprints(call, profile);
}

int edit_commit(MethodCall *call, AssignmentsData *changes, Error *err) {
    add_all_fingerprints(call, changes);
    if (call->arena->failed || assignments_data_count(changes) == 0)
        return arena_check(call->arena, err);

    /* An index that has failed may have given wrong records. */
    int r = sql_check(&call->catalog->index.database, err);
    if (r < 0)
        return r;

    const DaemonSettings *settings = &call->catalog->settings;
    if (!settings->assignments_path)
        return error_set(err, -EIO, "there is no folder to keep assignments in; set HOME or give --state");
    if (daemon_settings_make_folder_of(settings, settings->assignments_path, err) < 0)
        return error_set(err, -EIO, "nothing was assigned: %s", err->message);

    catalog_start_write(call->catalog, changes);
    return 0;
}
