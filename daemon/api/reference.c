#include "daemon/api/reference.h"

#include <limits.h>

#include "base/file.h"
#include "base/text.h"

#define RECORDS_MAX 256

static bool has_description(Arena *arena, const IndexRecord *record, const char *description) {
    return record->identity.description &&
           streq(text_fold(arena, record->identity.description), text_fold(arena, description));
}

static bool has_file_name(Arena *arena, const IndexRecord *record, const char *name) {
    (void)arena;
    return streq(path_name(record->path), name);
}

/* A term is a hash, so the files that have it may still lack the text that it was made from. */
typedef bool (*TextTest)(Arena *arena, const IndexRecord *record, const char *text);

/* Loads the distinct profiles that have the term, and that pass the test if one is given. */
static IndexRecords load_profiles(MethodCall *call, Hash term, TextTest has_text, const char *text) {
    FileNumbers numbers = index_numbers_by_term(&call->catalog->index, call->arena, term);
    IndexRecords records = {0};
    IccIds seen = {0};

    FOREACH (number, &numbers) {
        if (records.count == RECORDS_MAX)
            break;

        IndexRecord record;
        if (!index_load(&call->catalog->index, call->arena, *number, &record))
            continue;
        if (!(record.flags & RECORD_PROFILE) || icc_ids_contain(&seen, record.identity.id))
            continue;
        if (has_text && !has_text(call->arena, &record, text))
            continue;

        if (icc_id_is_set(record.identity.id))
            LIST_PUSH(call->arena, &seen, record.identity.id);
        LIST_PUSH(call->arena, &records, record);
    }
    return records;
}

IndexRecords records_by_term(MethodCall *call, Hash term) {
    return load_profiles(call, term, NULL, NULL);
}

IndexRecords records_by_former_id(MethodCall *call, IccId id) {
    return records_by_term(call, term_former_id(id));
}

static IndexRecords records_by_description(MethodCall *call, const char *description) {
    return load_profiles(call, term_text(call->arena, description), has_description, description);
}

static IndexRecords records_by_file_name(MethodCall *call, const char *escaped_name) {
    const char *name = text_unescape(call->arena, escaped_name);
    return load_profiles(call, term_file_name(name), has_file_name, name);
}

/* Fails, and says why, if a scan should have found the path but the service cannot get at it. */
static int check_reachable(MethodCall *call, const char *path, Error *err) {
    const DaemonSettings *settings = &call->catalog->settings;

    FOREACH (folder, &settings->directories) {
        struct stat status;
        if (!path_is_within(path, *folder) || strstr(path, "/..") || stat(path, &status) == 0)
            continue;

        int code = negative_errno();
        char target[PATH_MAX] = "";
        bool is_symlink = readlink(path, target, sizeof target - 1) > 0;
        bool is_simply_missing = code == -ENOENT && !is_symlink && access(*folder, F_OK) == 0;
        if (is_simply_missing)
            continue;

        const char *cause = path_explain_unreachable(call->arena, is_symlink ? target : path, code,
                                                     settings->mode == MODE_SYSTEM);
        return error_set(err, -ENOENT, "the service cannot reach %s: %s", path, cause);
    }
    return 0;
}

/* The path may have escaped bytes. The file's ID is computed now, if the background task has not got to it. */
static bool load_by_path(MethodCall *call, const char *path, IndexRecord *ret) {
    Index *index = &call->catalog->index;
    if (!index_load_path(index, call->arena, path, ret) &&
        !index_load_path(index, call->arena, text_unescape(call->arena, path), ret))
        return false;
    if (ret->pending_task != TASK_HASH)
        return true;

    indexer_identify(&call->catalog->indexer, ret->number);
    return index_load(index, call->arena, ret->number, ret);
}

static int find_by_path(MethodCall *call, const char *path, IndexRecords *records, Error *err) {
    Index *index = &call->catalog->index;
    IndexRecord record;
    if (!load_by_path(call, path, &record))
        return check_reachable(call, path, err);

    if (!(record.flags & RECORD_PROFILE)) {
        Problems problems = index_load_details(index, call->arena, &record).problems;
        const char *cause = problems.count > 0 ? problems.items[0].explanation.text : "not an ICC profile";
        return error_set(err, -ENOENT, "%s: %s", path, cause);
    }

    LIST_PUSH(call->arena, records, record);
    return 0;
}

int reference_find_all(MethodCall *call, const char *reference, IndexRecords *ret, Error *err) {
    *ret = (IndexRecords){0};
    IccId id;
    bool is_id = icc_id_parse(reference, &id);

    IndexRecord record;
    if (is_id && index_load_id(&call->catalog->index, call->arena, id, &record))
        LIST_PUSH(call->arena, ret, record);

    int r = reference[0] == '/' ? find_by_path(call, reference, ret, err) : 0;
    if (r < 0 || ret->count > 0)
        return r;

    /* Until every file is hashed, copies cannot be recognised, and an ID may yet turn up. */
    r = call_require_fully_indexed(call, err);
    if (r < 0)
        return r;

    if (is_id)
        *ret = records_by_former_id(call, id);
    if (ret->count == 0 && is_id)
        *ret = records_by_term(call, term_alias(id));
    if (ret->count == 0)
        *ret = records_by_description(call, reference);
    if (ret->count == 0 && !is_id && !strchr(reference, '/'))
        *ret = records_by_file_name(call, reference);
    return arena_check(call->arena, err);
}

int reference_error_not_one(MethodCall *call, const char *reference, const IndexRecords *found, Error *err) {
    const char *excerpt = text_excerpt(call->arena, reference);
    if (found->count > 1)
        return error_set(err, -ENOTUNIQ, "'%s' fits %zu profiles, such as %s and %s; give a path or an ID",
                         excerpt, found->count, found->items[0].path, found->items[1].path);

    return error_set(err, -ENOENT, "no installed profile is called '%s'; '%s list' shows them",
                     reference[0] == '/' ? reference : excerpt, call_command_prefix(call));
}

int reference_find(MethodCall *call, const char *reference, IndexRecord *ret, Error *err) {
    IndexRecords records;
    int r = reference_find_all(call, reference, &records, err);
    if (r < 0)
        return r;
    if (records.count != 1)
        return reference_error_not_one(call, reference, &records, err);

    *ret = records.items[0];
    return call_require_fresh(call, ret, err);
}
