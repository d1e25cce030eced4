#include "daemon/catalog/indexer.h"

#include <limits.h>

#include "base/bitmap.h"
#include "base/clock.h"
#include "base/file.h"
#include "base/log.h"
#include "base/text.h"
#include "base/watchdog.h"
#include "daemon/catalog/file-update.h"
#include "daemon/store/index-write.h"

/* If it is not known whether a file has a writer, it counts as being written for this long after a change. */
#define WRITING_PAUSE_USEC (2 * USEC_PER_SEC)

static void refresh_record(Indexer *indexer, FileNumber number);

void indexer_done(Indexer *indexer) {
    hash_job_cancel(&indexer->hash_job);
    path_queue_done(&indexer->faulty);
}

/* Refreshes the profiles that claim this former ID. An original that comes or goes is evidence for or against
 * their claim. */
static void refresh_claimants(Indexer *indexer, IccId id) {
    if (!icc_id_is_set(id))
        return;

    _cleanup_(arena_done) Arena arena = {0};
    FileNumbers claimants = index_numbers_by_term(indexer->index, &arena, term_claimed_id(id));
    FOREACH (number, &claimants)
        refresh_record(indexer, *number);
}

static IccId indexed_id_of(Indexer *indexer, FileNumber number) {
    _cleanup_(arena_done) Arena arena = {0};
    IndexRecord record;
    if (!index_load(indexer->index, &arena, number, &record))
        return (IccId){0};

    return record.identity.id;
}

void indexer_remove(Indexer *indexer, FileNumber number) {
    IccId id = indexed_id_of(indexer, number);
    index_remove(indexer->index, number);
    refresh_claimants(indexer, id);
}

static bool has_error(const RecordDetails *details) {
    FOREACH (problem, &details->problems)
        if (problem->severity == SEVERITY_ERROR)
            return true;
    return false;
}

static void store_update(Indexer *indexer, FileUpdate *update, bool log_errors) {
    IndexRecord *record = &update->record;
    IccId old_id = indexed_id_of(indexer, record->number);
    IccId new_id = record->identity.id;

    bool is_no_longer_whole = icc_id_is_set(old_id) && !icc_id_is_set(new_id) && !record_is_usable(record);
    if (is_no_longer_whole)
        indexer->last_truncated = record->number;

    index_put(indexer->index, record, &update->details);
    if (log_errors && has_error(&update->details))
        path_queue_push(&indexer->faulty, record->path);

    if (!icc_id_equal(old_id, new_id)) {
        refresh_claimants(indexer, old_id);
        refresh_claimants(indexer, new_id);
    }
}

/* Returns whether this failure of file_open_regular() means that no regular file is at the path. */
static bool means_file_is_gone(int code) {
    return code == -ENOENT || code == -ENOTDIR || code == -ELOOP || code == -EINVAL;
}

/* old is the file's record if the file is expected to be unchanged, and otherwise NULL. Returns the record's
 * number, or 0 if the file is gone. */
static FileNumber update_file(Indexer *indexer, const char *path, FileNumber number, const IndexRecord *old) {
    if (number == indexer->hash_job.number)
        hash_job_cancel(&indexer->hash_job);

    struct stat status = {0};
    Error err;
    _cleanup_(closep) int fd = file_open_regular(path, &status, &err);
    if (means_file_is_gone(fd)) {
        if (old)
            indexer->file_changed = true;
        indexer_remove(indexer, number);
        return 0;
    }

    _cleanup_(file_update_done) FileUpdate update = {
        .index = indexer->index,
        .assignments = indexer->assignments,
        .record = {.number = number, .path = path, .stamp = file_stamp(&status)},
    };
    bool is_unchanged = old && old->stamp == update.record.stamp;
    if (is_unchanged) {
        update.record.identity.id = old->identity.id;
        update.resolve_steps = old->pending_task == TASK_RESOLVE_STEPS;
    } else if (old) {
        indexer->file_changed = true;
    }

    int r = fd;
    if (fd >= 0)
        r = file_update_read(&update, fd, (uint64_t)status.st_size, &err);
    if (r < 0)
        file_update_set_failure(&update, r, &err);

    store_update(indexer, &update, /* log_errors= */ !is_unchanged);
    return update.record.number;
}

FileNumber indexer_read(Indexer *indexer, const char *path, FileNumber number) {
    return update_file(indexer, path, number, /* old= */ NULL);
}

/* Gathers a record's facts again. Its ID is kept if the file is unchanged. */
static void refresh_record(Indexer *indexer, FileNumber number) {
    _cleanup_(arena_done) Arena arena = {0};
    IndexRecord record;
    if (index_load(indexer->index, &arena, number, &record) && !arena.failed)
        update_file(indexer, record.path, number, &record);
}

static void refresh_if_assignments_differ(Indexer *indexer, Arena *arena, const IndexRecord *record) {
    if (!(record->flags & RECORD_PROFILE))
        return;

    if (current_assignments_hash(indexer->assignments, arena, record) != record->assignments_hash)
        refresh_record(indexer, record->number);
}

static void mark_files(Buffer *marks, FileNumbers numbers) {
    FOREACH (number, &numbers)
        bitmap_add(marks, (uint64_t)*number);
}

static void mark_files_with_assigned_facts(Index *index, Buffer *marks) {
    _cleanup_(arena_done) Arena arena = {0};
    mark_files(marks, index_numbers_assigned(index, &arena));

    if (arena.failed)
        marks->failed = true;
}

/* Marks the files that an assignment's key may mean. It is an ID, a path, a file name or a description. */
static void mark_files_with_key(Index *index, const char *key, Buffer *marks) {
    _cleanup_(arena_done) Arena arena = {0};
    IccId id;
    if (icc_id_parse(key, &id)) {
        mark_files(marks, index_numbers_by_id(index, &arena, id));
        mark_files(marks, index_numbers_by_term(index, &arena, term_claimed_id(id)));
    } else {
        mark_files(marks, index_numbers_by_term(index, &arena, term_file_name(path_name(key))));
        mark_files(marks, index_numbers_by_term(index, &arena, term_text(&arena, key)));
    }

    if (arena.failed)
        marks->failed = true;
}

/* Marks the files that may have assignments now, and those that had some. */
static void mark_assigned_files(Indexer *indexer, Buffer *marks) {
    mark_files_with_assigned_facts(indexer->index, marks);

    const char *previous_key = NULL;
    FOREACH (assignment, &indexer->assignments->list) {
        const char *key = assignment->entry.profile.id;
        if (streq(previous_key, key))
            continue;

        watchdog_feed();
        mark_files_with_key(indexer->index, key, marks);
        previous_key = key;
    }

    FOREACH (use, &indexer->assignments->papers.uses) {
        watchdog_feed();
        if (!streq(previous_key, use->profile->id))
            mark_files_with_key(indexer->index, use->profile->id, marks);
        previous_key = use->profile->id;
    }
}

bool indexer_apply_assignments(Indexer *indexer) {
    _cleanup_(buffer_done) Buffer marks = {0};
    mark_assigned_files(indexer, &marks);

    /* The files are visited in the order of their numbers, which is that of the index's pages. */
    for (uint64_t number = 0; number < CHAR_BIT * marks.size; number++) {
        if (!bitmap_has(&marks, number))
            continue;

        watchdog_feed();
        _cleanup_(arena_done) Arena arena = {0};
        IndexRecord record;
        if (index_load(indexer->index, &arena, (FileNumber)number, &record))
            refresh_if_assignments_differ(indexer, &arena, &record);
    }
    return !marks.failed;
}

static void store_id(Indexer *indexer, Arena *arena, IndexRecord *record, IccId id) {
    record->identity.id = id;
    index_set_id(indexer->index, record, id);

    refresh_if_assignments_differ(indexer, arena, record);
    refresh_claimants(indexer, id);
}

static void store_failure(Indexer *indexer, const IndexRecord *record, int code, const Error *err) {
    _cleanup_(file_update_done) FileUpdate update = {.record = *record};
    file_update_set_failure(&update, code, err);
    store_update(indexer, &update, /* log_errors= */ true);
}

/* Hashes one more piece of the record's file, and stores the outcome if there is one. Returns whether more is
 * left to hash. */
static bool advance_hashing(Indexer *indexer, Arena *arena, IndexRecord *record) {
    Error err;
    HashJobResult result = hash_job_advance(&indexer->hash_job, record, &err);

    switch (result.status) {
    case HASH_JOB_UNFINISHED:
        return true;

    case HASH_JOB_FINISHED:
        store_id(indexer, arena, record, result.id);
        break;

    case HASH_JOB_FILE_CHANGED:
        indexer->file_changed = true;
        indexer_read(indexer, record->path, record->number);
        break;

    case HASH_JOB_FAILED:
        store_failure(indexer, record, result.error, &err);
        break;
    }
    return false;
}

bool indexer_run_task(Indexer *indexer) {
    _cleanup_(arena_done) Arena arena = {0};
    IndexRecord record;
    if (!index_load(indexer->index, &arena, index_next_task(indexer->index), &record))
        return false;

    if (record.pending_task == TASK_HASH)
        advance_hashing(indexer, &arena, &record);
    else
        update_file(indexer, record.path, record.number, &record);
    return true;
}

void indexer_identify(Indexer *indexer, FileNumber number) {
    _cleanup_(arena_done) Arena arena = {0};
    IndexRecord record;
    if (!index_load(indexer->index, &arena, number, &record) || record.pending_task != TASK_HASH)
        return;

    while (advance_hashing(indexer, &arena, &record))
        continue;
}

static bool may_have_writer(const char *path) {
    struct stat status;
    _cleanup_(closep) int fd = file_open_regular(path, &status, &(Error){0});
    if (fd < 0)
        return false;

    int has_writer = file_has_writer(fd);
    if (has_writer < 0)
        return file_age_usec(&status) < WRITING_PAUSE_USEC;
    return has_writer > 0;
}

const char *indexer_half_written(Indexer *indexer, Arena *arena) {
    IndexRecord record;
    bool is_still_unusable =
        index_load(indexer->index, arena, indexer->last_truncated, &record) && !record_is_usable(&record);
    if (is_still_unusable && may_have_writer(record.path))
        return record.path;

    indexer->last_truncated = 0;
    return NULL;
}

static void log_errors_of_file(Index *index, const char *path) {
    _cleanup_(arena_done) Arena arena = {0};
    IndexRecord record;
    if (!index_load(index, &arena, index_find_path(index, path, NULL), &record))
        return;

    RecordDetails details = index_load_details(index, &arena, &record);
    FOREACH (problem, &details.problems)
        if (problem->severity == SEVERITY_ERROR)
            log_event(LOG_WARNING, "bad-file", path, "%s", problem->explanation.text);
}

void indexer_log_faults(Indexer *indexer) {
    _cleanup_(arena_done) Arena arena = {0};
    Map logged_paths = {0};

    for (;;) {
        const char *path = path_queue_pop(&indexer->faulty, &arena);
        if (!path)
            return;

        bool is_new = map_add(&arena, &logged_paths, path, 0);
        if (is_new)
            log_errors_of_file(indexer->index, path);
    }
}
