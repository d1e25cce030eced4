#include "daemon/catalog/sync-pass.h"

#include "base/bitmap.h"
#include "base/clock.h"
#include "base/file.h"
#include "base/log.h"
#include "base/text.h"

/* How long a query waits behind background work; longer while none can be answered anyway. */
#define SLICE_USEC 200
#define FIRST_SCAN_SLICE_USEC 5000
/* So that a very long scan that is cut off does not start from nothing. */
#define COMMIT_EVERY 50000
/* So that a pass ends even while files keep moving. */
#define EXTENSIONS_MAX 4
/* It goes on for longer after a file that was gone again before it could be read. */
#define EXTENSIONS_AFTER_MOVE_MAX 64
#define LOG_DELAY_USEC (2 * USEC_PER_SEC)

static bool is_due(uint64_t time, uint64_t now) {
    return time != 0 && time <= now;
}

uint64_t catalog_next_deadline(const Catalog *c) {
    return earlier_time(c->changes.reload_at, earlier_time(c->retry_at, c->log_faults_at));
}

void catalog_process_events(Catalog *c) {
    catalog_read_watcher(c);
    uint64_t now = now_usec();
    if (is_due(c->changes.reload_at, now)) {
        c->changes.reload = true;
        c->changes.reload_at = 0;
    }
    if (is_due(c->retry_at, now)) {
        c->retry_at = 0;
        c->changes.reload = true;
    }
    if (is_due(c->log_faults_at, now)) {
        c->log_faults_at = 0;
        indexer_log_faults(&c->indexer);
    }
}

void catalog_process_mount_change(Catalog *c) {
    /* During a scan, the ways are not all known. */
    if (mounts_changed_at(&c->mounts, &c->watcher.current.targets) || c->pass.scan)
        c->changes.rescan = c->changes.reload = true;
}

bool catalog_has_changes(const Catalog *c) {
    return c->changes.rescan || c->changes.reload || !path_queue_is_empty(&c->changes.touched) ||
           c->indexer.file_changed;
}

static void start_scan(Catalog *c) {
    SyncPass *pass = &c->pass;
    pass->phase = SYNC_WALKING;
    pass->scan = true;
    c->files_seen = 0;
    buffer_done(&pass->seen);
    watcher_begin_scan(&c->watcher);
    catalog_watch_settings(c);
    folder_walk_done(&pass->walk);
    folder_walk_start(&pass->walk,
                      (WalkScope){c->settings.directories, c->settings.named_directories,
                                  c->settings.mode == MODE_SYSTEM, c->settings.rescan_interval_sec > 0},
                      &c->watcher);
}

static void take_changes(Catalog *c) {
    SyncPass *pass = &c->pass;
    path_queue_done(&pass->touched);
    pass->touched = c->changes.touched;
    pass->scan |= c->changes.rescan;
    pass->phase = SYNC_CHECKING_PATHS;
    c->changes.touched = (PathQueue){0};
    pass->following_move |= c->changes.half_moved;
    c->changes.rescan = c->changes.moved = c->changes.half_moved = false;
}

static void start_pass(Catalog *c) {
    bool awaited = catalog_has_changes(c), wanted = c->scan_requested;
    c->scan_requested = false;
    if (c->changes.reload || wanted)
        catalog_reload(c);
    catalog_read_watcher(c);
    c->pass = (SyncPass){.scan = wanted,
                         .awaited = awaited || catalog_has_changes(c),
                         .generation = c->indexer.file_changed ? 0 : c->index.generation};
    c->indexer.file_changed = false;
    c->passes_started++;
    take_changes(c);
}

static void finish_pass(Catalog *c) {
    SyncPass *pass = &c->pass;
    if (pass->scan) {
        log_new_problems("bad-folder", &pass->walk.problems, &c->last_walk.problems);
        log_new_problems("bad-folder", &pass->walk.unreachable, &c->last_walk.unreachable);
        log_event(c->complete ? LOG_DEBUG : LOG_INFO, "scanned", NULL, "scanned %ju files",
                  (uintmax_t)c->files_seen);
        folder_walk_done(&c->last_walk);
        c->last_walk = pass->walk;
        pass->walk = (FolderWalk){0};
    }
    if (!c->complete || c->indexer.faulty.paths.size > MIB)
        indexer_log_faults(&c->indexer);
    if (!path_queue_is_empty(&c->indexer.faulty))
        c->log_faults_at = now_usec() + LOG_DELAY_USEC;
    c->complete |= pass->scan;
    c->indexer.file_changed = false;
    c->passes_finished = c->passes_started;
    sync_pass_done(pass);
}

/* What was moved meanwhile may have been missed at both of its places, and would be dropped. */
static bool extend_pass(Catalog *c) {
    catalog_read_watcher(c);
    if ((!c->changes.rescan && !c->changes.moved) ||
        c->pass.extensions++ >= (c->pass.following_move ? EXTENSIONS_AFTER_MOVE_MAX : EXTENSIONS_MAX))
        return false;
    c->pass.following_move = false;
    /* A scan that is done need not be repeated for files alone. */
    bool walked = c->pass.scan && !c->changes.rescan;
    take_changes(c);
    c->pass.walked = walked;
    c->pass.awaited = true;
    return true;
}

/* The watches of a folder outlast its removal from the settings by one scan. */
static bool is_scanned(const Catalog *c, const char *path) {
    FOREACH (root, &c->settings.directories)
        if (path_is_within(path, *root))
            return !is_own_file(path);
    return false;
}

static void look_at(Catalog *c, const char *path) {
    SyncPass *pass = &c->pass;
    struct stat status;
    if (!is_scanned(c, path))
        return;
    FileNumber number = index_find_path(&c->index, path, NULL);
    /* Removals wait for additions, so that a renamed profile is never absent. */
    if (lstat(path, &status) < 0 || (!S_ISREG(status.st_mode) && !S_ISLNK(status.st_mode))) {
        pass->following_move |= !number;
        bitmap_remove(&pass->seen, (uint64_t)number);
        path_queue_push(&pass->missing, path);
        return;
    }
    if (S_ISLNK(status.st_mode)) {
        /* Only a scan follows the way of a link. */
        pass->scan = true;
        pass->walked = false;
        if (!number)
            return;
    } else
        folder_walk_watch_file(&c->watcher, path, &status);
    number = indexer_read(&c->indexer, path, number);
    pass->following_move |= !number;
    bitmap_add(&pass->seen, (uint64_t)number);
}

static void look(Catalog *c, Arena *arena) {
    SyncPass *pass = &c->pass;
    const char *path = path_queue_pop(&pass->touched, arena);
    if (path)
        look_at(c, path);
    else if (pass->scan && !pass->walked)
        start_scan(c);
    else if ((!pass->scan && path_queue_is_empty(&pass->missing)) || !extend_pass(c))
        pass->phase = pass->scan ? SYNC_REMOVING_UNSEEN : SYNC_REMOVING_MISSING;
}

static void walk(Catalog *c, Arena *arena) {
    SyncPass *pass = &c->pass;
    FoundFile file;
    Hash stamp = 0;
    if (!folder_walk_step(&pass->walk, arena, &file)) {
        pass->walked = true;
        pass->phase = SYNC_CHECKING_PATHS;
        return;
    }
    if (!file.path)
        return;
    FileNumber number = index_find_path(&c->index, file.path, &stamp);
    if (!number || stamp != stamp_of(&file.status))
        number = indexer_read(&c->indexer, file.path, number);
    bitmap_add(&pass->seen, (uint64_t)number);
    c->files_seen++;
}

static void sweep(Catalog *c, Arena *arena) {
    SyncPass *pass = &c->pass;
    FileNumbers numbers = index_numbers_after(&c->index, arena, pass->last_checked);
    FOREACH (number, &numbers) {
        pass->last_checked = *number;
        if (bitmap_has(&pass->seen, (uint64_t)*number) || pass->seen.failed)
            continue;
        indexer_remove(&c->indexer, *number);
        return;
    }
    if (numbers.count > 0)
        return;
    watcher_end_scan(&c->watcher);
    pass->phase = SYNC_REMOVING_MISSING;
}

static void remove_missing(Catalog *c, Arena *arena) {
    const char *path = path_queue_pop(&c->pass.missing, arena);
    FileNumber number = path ? index_find_path(&c->index, path, NULL) : 0;
    /* One that came back meanwhile may have moved on again, which the next pass will follow. */
    if (number && !bitmap_has(&c->pass.seen, (uint64_t)number))
        indexer_read(&c->indexer, path, number);
    if (!path)
        finish_pass(c);
}

static bool work_once(Catalog *c, bool held) {
    _cleanup_(arena_done) Arena arena = {0};
    switch (c->pass.phase) {
    case SYNC_CHECKING_PATHS:
        look(c, &arena);
        break;
    case SYNC_WALKING:
        walk(c, &arena);
        break;
    case SYNC_REMOVING_UNSEEN:
        sweep(c, &arena);
        break;
    case SYNC_REMOVING_MISSING:
        remove_missing(c, &arena);
        break;
    case SYNC_IDLE:
        if (!catalog_has_changes(c) && !c->scan_requested)
            return indexer_run_task(&c->indexer) || watcher_set_optional_watch(&c->watcher);
        if (!held)
            start_pass(c);
    }
    return true;
}

bool catalog_work(Catalog *c, uint64_t owed_usec, bool held) {
    uint64_t finished = c->passes_finished,
             deadline = now_usec() + (c->complete ? MAX(SLICE_USEC, owed_usec) : FIRST_SCAN_SLICE_USEC);
    bool more;
    do
        more = work_once(c, held);
    while (more && !held && c->index.database.status == SQLITE_OK && c->passes_finished == finished &&
           now_usec() < deadline);
    if (c->index.uncommitted >= COMMIT_EVERY)
        index_commit(&c->index);
    return catalog_recover(c) || more;
}

SequenceNumber catalog_pass_to_await(const Catalog *c) {
    if (catalog_has_changes(c) || c->changes.reload_awaited)
        return c->passes_started + 1;
    return c->pass.awaited ? c->passes_started : c->passes_finished;
}

SequenceNumber catalog_request_scan(Catalog *c) {
    c->scan_requested = true;
    return c->passes_started + 1;
}

bool catalog_is_scanning(const Catalog *c) {
    return c->pass.phase != SYNC_IDLE || catalog_has_changes(c) || c->scan_requested;
}

bool catalog_is_ready(Catalog *c, SequenceNumber awaited_pass) {
    bool inconsistent =
        c->indexer.file_changed || (c->pass.phase != SYNC_IDLE && c->pass.generation != c->index.generation);
    if (c->awaiting_ids && !index_next_task(&c->index))
        c->awaiting_ids = false;
    /* A pass that was extended may have left nothing for the one that is awaited. */
    bool covered =
        c->passes_finished >= awaited_pass || (!catalog_is_scanning(c) && !c->changes.reload_awaited);
    return c->complete && covered && !inconsistent && !c->awaiting_ids &&
           (!c->assignments.availability.transient || now_usec() >= c->wait_deadline);
}

bool catalog_is_fully_indexed(Catalog *c, SequenceNumber awaited_pass) {
    return catalog_is_ready(c, awaited_pass) && !index_next_task(&c->index);
}
