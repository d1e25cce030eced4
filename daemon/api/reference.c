#include "daemon/api/reference.h"

#include <limits.h>

#include "base/file.h"
#include "base/text.h"

#define RECORDS_MAX 256

IndexRecords records_load(MethodCall *call, FileNumbers numbers, RecordTest keep, const char *argument) {
    IndexRecords records = {0};
    IccIds ids = {0};
    FOREACH (number, &numbers) {
        IndexRecord record;
        if (records.count == RECORDS_MAX)
            break;
        if (!index_load(&call->catalog->index, call->arena, *number, &record) ||
            !(record.flags & RECORD_PROFILE) || icc_ids_contain(&ids, record.identity.id) ||
            (keep && !keep(call->arena, &record, argument)))
            continue;
        if (icc_id_is_set(record.identity.id))
            LIST_PUSH(call->arena, &ids, record.identity.id);
        LIST_PUSH(call->arena, &records, record);
    }
    return records;
}

static bool has_description(Arena *arena, const IndexRecord *record, const char *description) {
    return record->identity.description &&
           streq(text_fold(arena, record->identity.description), text_fold(arena, description));
}

IndexRecords records_by_former_id(MethodCall *call, IccId id) {
    return records_load(call, index_numbers_by_term(&call->catalog->index, call->arena, term_former_id(id)),
                        NULL, NULL);
}

/* For a path that a scan should have met. */
static int explain_absence(MethodCall *call, const char *path, Error *err) {
    const DaemonSettings *settings = &call->catalog->settings;
    struct stat status;
    FOREACH (root, &settings->directories) {
        if (!path_is_within(path, *root) || strstr(path, "/..") || stat(path, &status) == 0)
            continue;
        int code = negative_errno();
        char target[PATH_MAX] = "";
        bool linked = readlink(path, target, sizeof target - 1) > 0;
        if (code != -ENOENT || linked || access(*root, F_OK) < 0)
            return error_set(err, -ENOENT, "the service cannot reach %s: %s", path,
                             path_explain_unreachable(call->arena, linked ? target : path, code,
                                                      settings->mode == MODE_SYSTEM));
    }
    return 0;
}

static int find_by_path(MethodCall *call, const char *path, IndexRecords *ret, Error *err) {
    Index *index = &call->catalog->index;
    FileNumber number = index_find_path(index, path, NULL);
    IndexRecord record;
    if (!number)
        number = index_find_path(index, text_unescape(call->arena, path), NULL);
    indexer_identify(&call->catalog->indexer, number);
    if (!index_load(index, call->arena, number, &record))
        return explain_absence(call, path, err);
    if (record.flags & RECORD_PROFILE) {
        LIST_PUSH(call->arena, ret, record);
        return 0;
    }
    RecordDetails details = index_load_details(index, call->arena, &record);
    return error_set(err, -ENOENT, "%s: %s", path,
                     details.problems.count > 0 ? details.problems.items[0].explanation.text
                                                : "not an ICC profile");
}

int reference_find_all(MethodCall *call, const char *reference, IndexRecords *ret, Error *err) {
    Index *index = &call->catalog->index;
    Arena *arena = call->arena;
    IccId id;
    bool by_id = icc_id_parse(reference, &id);
    IndexRecord record;
    *ret = (IndexRecords){0};
    if (by_id && index_load_id(index, arena, id, &record))
        LIST_PUSH(arena, ret, record);
    int r = *reference == '/' ? find_by_path(call, reference, ret, err) : 0;
    if (r < 0 || ret->count > 0)
        return r;

    /* Until every file is hashed, copies cannot be told and an ID may yet turn up. */
    r = call_require_fully_indexed(call, err);
    if (r < 0)
        return r;
    if (by_id)
        *ret = records_by_former_id(call, id);
    if (by_id && ret->count == 0)
        *ret = records_load(call, index_numbers_by_term(index, arena, term_alias(id)), NULL, NULL);
    if (ret->count == 0)
        *ret = records_load(call, index_numbers_by_term(index, arena, term_text(arena, reference)),
                            has_description, reference);
    if (ret->count == 0 && !by_id && !strchr(reference, '/'))
        *ret = records_load(call, index_numbers_by_file_name(index, arena, text_unescape(arena, reference)),
                            NULL, NULL);
    return arena_check(arena, err);
}

int reference_find(MethodCall *call, const char *reference, IndexRecord *ret, Error *err) {
    IndexRecords records;
    int r = reference_find_all(call, reference, &records, err);
    if (r < 0)
        return r;
    if (records.count == 0)
        return error_set(err, -ENOENT, "no installed profile is called '%s'; '%s list' shows them",
                         *reference == '/' ? reference : text_excerpt(call->arena, reference),
                         call_command_prefix(call));
    if (records.count > 1)
        return error_set(err, -ENOTUNIQ, "'%s' fits %zu profiles, such as %s and %s; give a path or an ID",
                         text_excerpt(call->arena, reference), records.count, records.items[0].path,
                         records.items[1].path);
    *ret = records.items[0];
    return call_require_fresh(call, ret, err);
}
