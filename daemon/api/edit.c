#include "daemon/api/edit.h"

#include "base/log.h"
#include "base/text.h"

Statements edit_current(Call *call, const Record *profile) {
    return assignments_for(&call->catalog->assignments, call->arena, &profile->identity, NULL,
                           /* own_only= */ true);
}

bool edit_set(Call *call, LedgerEntries *changes, const Record *profile, const char *name, Strings values) {
    Arena *arena = call->arena;
    Statements current = edit_current(call, profile);
    Strings before = statements_values(arena, &current, name);
    if (before.count == values.count &&
        streq(strings_join(arena, &before, "\n"), strings_join(arena, &values, "\n")))
        return false;

    /* What a former ID has stays there for the untagged original, and is only hidden. */
    Statements former = edit_current(call, &(Record){.identity.former_ids = profile->identity.former_ids});
    LIST_PUSH(
        arena, changes,
        (LedgerEntry){.id = icc_id_digits(arena, profile->identity.id),
                      .header_hash = profile->number ? header_hash_of_file(arena, profile->path) : NULL,
                      .file = profile->path ? text_escape_invalid(arena, profile->path) : NULL,
                      .description = profile->identity.description,
                      .name = name,
                      .values = values,
                      .blocks_former = values.count == 0 && statements_values(arena, &former, name).count > 0});
    return true;
}

int edit_commit(Call *call, const LedgerEntries *changes, Error *err) {
    const char *path = call->catalog->settings.ledger_path;
    if (call->arena->failed || changes->count == 0)
        return arena_check(call->arena, err);
    /* A failed index would have given wrong records. */
    int r = sql_check(&call->catalog->index.database, err);
    if (r < 0)
        return r;
    if (!path)
        return error_set(err, -EIO, "there is no folder to keep assignments in; set HOME or give --state");
    r = ledger_write(path, changes, err);
    if (r < 0)
        return error_set(err, -EIO, "nothing was assigned: %s", err->message);
    log_event(LOG_INFO, "assigned", changes->count == 1 ? changes->items[0].file : NULL,
              "user %ju made %zu changes to the assignments", (uintmax_t)call->caller, changes->count);
    return catalog_reload_assignments(call->catalog, err);
}

int edit_find(Call *call, const char *reference, Record *ret, Error *err) {
    int r = reference_find(call, reference, ret, err);
    if (r >= 0 && !icc_id_is_set(ret->identity.id))
        return error_set(err, -EINVAL, "%s is truncated and has no ID; copy it again", ret->path);
    return r;
}
