#include "daemon/catalog/sync-pass.h"

#include "base/bitmap.h"
#include "base/clock.h"
#include "base/file.h"
#include "base/log.h"
#include "base/text.h"
#include "daemon/catalog/settings-watch.h"

/* A query waits this long behind background work. During the first scan none can be answered anyway. */
#define SLICE_USEC 200
#define FIRST_SCAN_SLICE_USEC 5000

/* The index is committed after so many changes, so that a long scan that is cut off need not start anew. */
#define UNCOMMITTED_CHANGES_MAX 50000

/* Extensions are limited, so that a pass ends even while files keep moving. The higher limit holds while the
 * pass follows a file that was gone again before it could be read. */
#define EXTENSIONS_MAX 4
#define EXTENSIONS_AFTER_MOVE_MAX 64

/* A faulty file is logged after this delay, or at once if the queued paths take more than this many bytes. */
#define LOG_DELAY_USEC (2 * USEC_PER_SEC)
#define FAULTY_PATHS_SIZE_MAX MIB

/* Returns whether the timer is due, and clears it if so. A timer of 0 is not set. */
static bool take_due_timer(uint64_t *timer, uint64_t now) {
    if (*timer == 0 || *timer > now)
        return false;

    *timer = 0;
    return true;
}

uint64_t catalog_next_deadline(const Catalog *catalog) {
    return earlier_time(catalog->changes.reload_at, earlier_time(catalog->retry_at, catalog->log_faults_at));
}

void catalog_process_events(Catalog *catalog) {
    catalog_read_watcher(catalog);

    uint64_t now = now_usec();
    if (take_due_timer(&catalog->changes.reload_at, now))
        catalog->changes.reload = true;
    if (take_due_timer(&catalog->retry_at, now))
        catalog->changes.reload = true;
    if (take_due_timer(&catalog->log_faults_at, now))
        indexer_log_faults(&catalog->indexer);
}

void catalog_process_mount_change(Catalog *catalog) {
    bool affects_watched_path = mounts_changed_at(&catalog->mounts, &catalog->watcher.current.targets);

    /* During a scan the watched paths are not all known yet, so any mount may matter. */
    if (affects_watched_path || catalog->pass.includes_scan) {
        catalog->changes.rescan = true;
        catalog->changes.reload = true;
    }
}

bool catalog_has_changes(const Catalog *catalog) {
    const PendingChanges *changes = &catalog->changes;
    return changes->rescan || changes->reload || !path_queue_is_empty(&changes->touched) ||
           catalog->indexer.file_changed;
}

/* Moves the pending changes of files into the pass, which goes on by checking them. */
static void take_changes(SyncPass *pass, PendingChanges *changes) {
    path_queue_done(&pass->touched);
    pass->touched = changes->touched;
    if (changes->rescan)
        pass->includes_scan = true;
    if (changes->half_moved)
        pass->following_move = true;
    pass->phase = SYNC_CHECKING_PATHS;

    changes->touched = (PathQueue){0};
    changes->rescan = false;
    changes->moved = false;
    changes->half_moved = false;
}

static void start_pass(Catalog *catalog) {
    bool had_changes = catalog_has_changes(catalog);
    bool scan_requested = catalog->scan_requested;
    catalog->scan_requested = false;

    if (catalog->changes.reload || scan_requested)
        catalog_reload(catalog);
    catalog_read_watcher(catalog);

    catalog->pass = (SyncPass){
        .includes_scan = scan_requested,
        .awaited = had_changes || catalog_has_changes(catalog),
        .start_generation = catalog->indexer.file_changed ? 0 : catalog->index.generation,
    };
    catalog->indexer.file_changed = false;
    catalog->passes_started++;
    take_changes(&catalog->pass, &catalog->changes);
}

/* Takes on the moves and rescans that have come since the pass started, and returns whether it did. A file that
 * was moved meanwhile may have been missed at both of its places, and its record would be removed. */
static bool extend_pass(Catalog *catalog) {
    SyncPass *pass = &catalog->pass;
    PendingChanges *changes = &catalog->changes;

    catalog_read_watcher(catalog);
    if (!changes->rescan && !changes->moved)
        return false;

    uint32_t limit = pass->following_move ? EXTENSIONS_AFTER_MOVE_MAX : EXTENSIONS_MAX;
    if (pass->extensions >= limit)
        return false;

    pass->extensions++;
    pass->following_move = false;
    pass->awaited = true;

    /* A walk that is finished need not be repeated for changes of single files. */
    pass->walk_finished = pass->includes_scan && !changes->rescan;
    take_changes(pass, changes);
    return true;
}

static void report_and_keep_walk(Catalog *catalog) {
    FolderWalk *walk = &catalog->pass.walk;
    log_new_problems("bad-folder", &walk->problems, &catalog->last_walk.problems);
    log_new_problems("bad-folder", &walk->unreachable, &catalog->last_walk.unreachable);

    int priority = catalog->complete ? LOG_DEBUG : LOG_INFO;
    log_event(priority, "scanned", NULL, "scanned %ju files", (uintmax_t)catalog->files_seen);

    folder_walk_done(&catalog->last_walk);
    catalog->last_walk = *walk;
    *walk = (FolderWalk){0};
}

/* After the first scan, logging waits, because a file that is being copied looks faulty until it is complete.
 */
static void log_faults_now_or_later(Catalog *catalog) {
    const PathQueue *faulty = &catalog->indexer.faulty;
    if (!catalog->complete || faulty->paths.size > FAULTY_PATHS_SIZE_MAX)
        indexer_log_faults(&catalog->indexer);

    if (!path_queue_is_empty(faulty))
        catalog->log_faults_at = now_usec() + LOG_DELAY_USEC;
}

static void finish_pass(Catalog *catalog) {
    SyncPass *pass = &catalog->pass;
    if (pass->includes_scan)
        report_and_keep_walk(catalog);
    log_faults_now_or_later(catalog);

    if (pass->includes_scan)
        catalog->complete = true;
    catalog->indexer.file_changed = false;
    catalog->passes_finished = catalog->passes_started;
    sync_pass_done(pass);
}

/* Events can name other paths, since a folder's watches outlast its removal from the settings by one scan. */
static bool is_scanned_path(const Catalog *catalog, const char *path) {
    FOREACH (root, &catalog->settings.directories)
        if (path_is_within(path, *root))
            return !is_own_file(path);
    return false;
}

/* Removals wait until the end of the pass, so that a renamed profile is never absent. */
static void defer_removal(SyncPass *pass, const char *path, FileNumber number) {
    /* A file that came and went without ever being indexed has probably been moved on. */
    if (number == 0)
        pass->following_move = true;

    bitmap_remove(&pass->seen, (uint64_t)number);
    path_queue_push(&pass->missing, path);
}

static void check_path(Catalog *catalog, const char *path) {
    SyncPass *pass = &catalog->pass;
    if (!is_scanned_path(catalog, path))
        return;

    FileNumber number = index_find_path(&catalog->index, path, NULL);
    struct stat status;
    bool is_file_or_link = lstat(path, &status) == 0 && (S_ISREG(status.st_mode) || S_ISLNK(status.st_mode));
    if (!is_file_or_link) {
        defer_removal(pass, path, number);
        return;
    }

    if (S_ISLNK(status.st_mode)) {
        /* Only a walk follows a link and watches where it leads. */
        pass->includes_scan = true;
        pass->walk_finished = false;
        if (number == 0)
            return;
    } else {
        folder_walk_watch_file(&catalog->watcher, path, &status);
    }

    number = indexer_read(&catalog->indexer, path, number);
    if (number == 0)
        pass->following_move = true;
    bitmap_add(&pass->seen, (uint64_t)number);
}

static void start_walk(Catalog *catalog) {
    SyncPass *pass = &catalog->pass;
    const DaemonSettings *settings = &catalog->settings;

    pass->phase = SYNC_WALKING;
    catalog->files_seen = 0;
    buffer_done(&pass->seen);

    watcher_begin_scan(&catalog->watcher);
    watch_settings(&catalog->watcher, settings);

    WalkScope scope = {
        .roots = settings->directories,
        .expected = settings->named_directories,
        .sandboxed = settings->mode == MODE_SYSTEM,
        .polled = settings->rescan_interval_sec > 0,
    };
    folder_walk_done(&pass->walk);
    folder_walk_start(&pass->walk, scope, &catalog->watcher);
}

static void check_next_path(Catalog *catalog, Arena *arena) {
    SyncPass *pass = &catalog->pass;
    const char *path = path_queue_pop(&pass->touched, arena);
    if (path) {
        check_path(catalog, path);
        return;
    }

    if (pass->includes_scan && !pass->walk_finished) {
        start_walk(catalog);
        return;
    }

    bool may_remove_records = pass->includes_scan || !path_queue_is_empty(&pass->missing);
    if (may_remove_records && extend_pass(catalog))
        return;

    pass->phase = pass->includes_scan ? SYNC_REMOVING_UNSEEN : SYNC_REMOVING_MISSING;
}

static void walk_next_entry(Catalog *catalog, Arena *arena) {
    SyncPass *pass = &catalog->pass;
    FoundFile file;
    if (!folder_walk_step(&pass->walk, arena, &file)) {
        pass->walk_finished = true;
        pass->phase = SYNC_CHECKING_PATHS;
        return;
    }
    if (!file.path)
        return;

    Hash indexed_stamp = 0;
    FileNumber number = index_find_path(&catalog->index, file.path, &indexed_stamp);
    bool is_new_or_changed = number == 0 || indexed_stamp != file_stamp(&file.status);
    if (is_new_or_changed)
        number = indexer_read(&catalog->indexer, file.path, number);

    bitmap_add(&pass->seen, (uint64_t)number);
    catalog->files_seen++;
}

static void remove_next_unseen(Catalog *catalog, Arena *arena) {
    SyncPass *pass = &catalog->pass;
    FileNumbers numbers = index_numbers_after(&catalog->index, arena, pass->last_checked);
    if (numbers.count == 0) {
        watcher_end_scan(&catalog->watcher);
        pass->phase = SYNC_REMOVING_MISSING;
        return;
    }

    FOREACH (number, &numbers) {
        pass->last_checked = *number;

        /* If memory ran out for the bitmap, no file is known to be gone. */
        bool is_gone = !pass->seen.failed && !bitmap_has(&pass->seen, (uint64_t)*number);
        if (is_gone) {
            indexer_remove(&catalog->indexer, *number);
            return;
        }
    }
}

static void remove_next_missing(Catalog *catalog, Arena *arena) {
    SyncPass *pass = &catalog->pass;
    const char *path = path_queue_pop(&pass->missing, arena);
    if (!path) {
        finish_pass(catalog);
        return;
    }

    /* A file that came back during the pass is kept. If it has moved on again, the next pass follows it. */
    FileNumber number = index_find_path(&catalog->index, path, NULL);
    if (number == 0 || bitmap_has(&pass->seen, (uint64_t)number))
        return;

    /* Reading a file that is still gone removes its record. */
    indexer_read(&catalog->indexer, path, number);
}

/* Returns false if there is nothing to do. */
static bool work_between_passes(Catalog *catalog, bool hold_next_pass) {
    bool needs_pass = catalog_has_changes(catalog) || catalog->scan_requested;
    if (!needs_pass)
        return indexer_run_task(&catalog->indexer) || watcher_set_optional_watch(&catalog->watcher);

    if (!hold_next_pass)
        start_pass(catalog);
    return true;
}

/* Returns false if there is nothing to do. */
static bool work_one_step(Catalog *catalog, bool hold_next_pass) {
    _cleanup_(arena_done) Arena arena = {0};

    switch (catalog->pass.phase) {
    case SYNC_IDLE:
        return work_between_passes(catalog, hold_next_pass);
    case SYNC_CHECKING_PATHS:
        check_next_path(catalog, &arena);
        break;
    case SYNC_WALKING:
        walk_next_entry(catalog, &arena);
        break;
    case SYNC_REMOVING_UNSEEN:
        remove_next_unseen(catalog, &arena);
        break;
    case SYNC_REMOVING_MISSING:
        remove_next_missing(catalog, &arena);
        break;
    }
    return true;
}

/* Returns whether more work is waiting. */
static bool work_until(Catalog *catalog, uint64_t deadline, bool hold_next_pass) {
    SequenceNumber finished_before = catalog->passes_finished;

    while (work_one_step(catalog, hold_next_pass)) {
        bool calls_have_their_turn = hold_next_pass || catalog->passes_finished != finished_before;
        bool index_has_failed = catalog->index.database.status != SQLITE_OK;
        if (calls_have_their_turn || index_has_failed || now_usec() >= deadline)
            return true;
    }
    return false;
}

bool catalog_work(Catalog *catalog, uint64_t owed_usec, bool hold_next_pass) {
    uint64_t slice_usec = catalog->complete ? MAX(SLICE_USEC, owed_usec) : FIRST_SCAN_SLICE_USEC;
    bool has_more_work = work_until(catalog, now_usec() + slice_usec, hold_next_pass);

    if (catalog->index.uncommitted >= UNCOMMITTED_CHANGES_MAX)
        index_commit(&catalog->index);

    bool index_was_reopened = catalog_recover(catalog);
    return has_more_work || index_was_reopened;
}

SequenceNumber catalog_pass_to_await(const Catalog *catalog) {
    if (catalog_has_changes(catalog) || catalog->changes.reload_awaited)
        return catalog->passes_started + 1;

    return catalog->pass.awaited ? catalog->passes_started : catalog->passes_finished;
}

SequenceNumber catalog_request_scan(Catalog *catalog) {
    catalog->scan_requested = true;
    return catalog->passes_started + 1;
}

bool catalog_is_scanning(const Catalog *catalog) {
    return catalog->pass.phase != SYNC_IDLE || catalog_has_changes(catalog) || catalog->scan_requested;
}

/* Returns whether the index may hold only a part of a change, such as a rename. */
static bool index_is_inconsistent(const Catalog *catalog) {
    const SyncPass *pass = &catalog->pass;
    bool pass_has_changed_index =
        pass->phase != SYNC_IDLE && pass->start_generation != catalog->index.generation;
    return pass_has_changed_index || catalog->indexer.file_changed;
}

static bool pass_is_covered(const Catalog *catalog, SequenceNumber awaited_pass) {
    if (catalog->passes_finished >= awaited_pass)
        return true;

    /* A pass that was extended may have left nothing for the awaited one, which then never starts. */
    return !catalog_is_scanning(catalog) && !catalog->changes.reload_awaited;
}

bool catalog_is_ready(Catalog *catalog, SequenceNumber awaited_pass) {
    if (catalog->awaiting_ids && index_next_task(&catalog->index) == 0)
        catalog->awaiting_ids = false;

    if (!catalog->complete || catalog->awaiting_ids)
        return false;
    if (!pass_is_covered(catalog, awaited_pass) || index_is_inconsistent(catalog))
        return false;

    bool awaits_assignments =
        catalog->assignments.availability.transient && now_usec() < catalog->wait_deadline;
    return !awaits_assignments;
}

bool catalog_is_fully_indexed(Catalog *catalog, SequenceNumber awaited_pass) {
    return catalog_is_ready(catalog, awaited_pass) && index_next_task(&catalog->index) == 0;
}
