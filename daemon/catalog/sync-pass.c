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
/* So that a round ends even while files keep moving. */
#define EXTENSIONS_MAX 4
/* It goes on for longer after a file that was gone again before it could be read. */
#define PURSUITS_MAX 64
#define LOG_DELAY_USEC (2 * USEC_PER_SEC)

static bool is_due(uint64_t time, uint64_t now) {
    return time != 0 && time <= now;
}

uint64_t catalog_due(const Catalog *c) {
    return earlier_time(c->changes.reload_at, earlier_time(c->retry_at, c->log_faults_at));
}

void catalog_notice(Catalog *c) {
    watcher_read(&c->watcher, &c->changes);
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

void catalog_notice_mounts(Catalog *c) {
    /* During a scan, the ways are not all known. */
    if (mounts_concern(&c->mounts, &c->watcher.current.ends) || c->round.scan)
        c->changes.rescan = c->changes.reload = true;
}

bool catalog_has_changes(const Catalog *c) {
    return c->changes.rescan || c->changes.reload || !path_queue_is_empty(&c->changes.touched) ||
           c->indexer.surprised;
}

static void start_scan(Catalog *c) {
    Round *round = &c->round;
    round->phase = PHASE_WALKING;
    round->scan = true;
    c->files_seen = 0;
    buffer_done(&round->seen);
    watcher_begin_scan(&c->watcher);
    catalog_watch_settings(c);
    walk_done(&round->walk);
    walk_start(&round->walk,
               (WalkScope){c->settings.directories, c->settings.named_directories,
                           c->settings.mode == MODE_SYSTEM, c->settings.rescan_interval_sec > 0},
               &c->watcher);
}

static void take_changes(Catalog *c) {
    Round *round = &c->round;
    path_queue_done(&round->touched);
    round->touched = c->changes.touched;
    round->scan |= c->changes.rescan;
    round->phase = PHASE_LOOKING;
    c->changes.touched = (PathQueue){0};
    round->pursuing |= c->changes.half_moved;
    c->changes.rescan = c->changes.moved = c->changes.half_moved = false;
}

static void start_round(Catalog *c) {
    bool awaited = catalog_has_changes(c), wanted = c->scan_wanted;
    c->scan_wanted = false;
    if (c->changes.reload || wanted)
        catalog_reload(c);
    watcher_read(&c->watcher, &c->changes);
    c->round = (Round){.scan = wanted,
                       .awaited = awaited || catalog_has_changes(c),
                       .generation = c->indexer.surprised ? 0 : c->index.generation};
    c->indexer.surprised = false;
    c->rounds_started++;
    take_changes(c);
}

static void finish_round(Catalog *c) {
    Round *round = &c->round;
    if (round->scan) {
        log_new_problems("bad-folder", &round->walk.problems, &c->last_walk.problems);
        log_new_problems("bad-folder", &round->walk.unreachable, &c->last_walk.unreachable);
        log_event(c->complete ? LOG_DEBUG : LOG_INFO, "scanned", NULL, "scanned %ju files",
                  (uintmax_t)c->files_seen);
        walk_done(&c->last_walk);
        c->last_walk = round->walk;
        round->walk = (Walk){0};
    }
    if (!c->complete || c->indexer.faulty.paths.size > MIB)
        indexer_log_faults(&c->indexer);
    if (!path_queue_is_empty(&c->indexer.faulty))
        c->log_faults_at = now_usec() + LOG_DELAY_USEC;
    c->complete |= round->scan;
    c->indexer.surprised = false;
    c->rounds_finished = c->rounds_started;
    round_done(round);
}

/* What was moved meanwhile may have been missed at both of its places, and would be dropped. */
static bool extend_round(Catalog *c) {
    watcher_read(&c->watcher, &c->changes);
    if ((!c->changes.rescan && !c->changes.moved) ||
        c->round.extensions++ >= (c->round.pursuing ? PURSUITS_MAX : EXTENSIONS_MAX))
        return false;
    c->round.pursuing = false;
    /* A scan that is done need not be repeated for files alone. */
    bool walked = c->round.scan && !c->changes.rescan;
    take_changes(c);
    c->round.walked = walked;
    c->round.awaited = true;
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
    Round *round = &c->round;
    struct stat status;
    if (!is_scanned(c, path))
        return;
    FileNumber number = index_find_path(&c->index, path, NULL);
    /* Removals wait for additions, so that a renamed profile is never absent. */
    if (lstat(path, &status) < 0 || (!S_ISREG(status.st_mode) && !S_ISLNK(status.st_mode))) {
        round->pursuing |= !number;
        bitmap_remove(&round->seen, (uint64_t)number);
        path_queue_push(&round->missing, path);
        return;
    }
    if (S_ISLNK(status.st_mode)) {
        /* Only a scan follows the way of a link. */
        round->scan = true;
        round->walked = false;
        if (!number)
            return;
    } else
        walk_watch_file(&c->watcher, path, &status);
    number = indexer_read(&c->indexer, path, number);
    round->pursuing |= !number;
    bitmap_add(&round->seen, (uint64_t)number);
}

static void look(Catalog *c, Arena *arena) {
    Round *round = &c->round;
    const char *path = path_queue_pop(&round->touched, arena);
    if (path)
        look_at(c, path);
    else if (round->scan && !round->walked)
        start_scan(c);
    else if ((!round->scan && path_queue_is_empty(&round->missing)) || !extend_round(c))
        round->phase = round->scan ? PHASE_SWEEPING : PHASE_REMOVING;
}

static void walk(Catalog *c, Arena *arena) {
    Round *round = &c->round;
    FoundFile file;
    Hash stamp = 0;
    if (!walk_step(&round->walk, arena, &file)) {
        round->walked = true;
        round->phase = PHASE_LOOKING;
        return;
    }
    if (!file.path)
        return;
    FileNumber number = index_find_path(&c->index, file.path, &stamp);
    if (!number || stamp != stamp_of(&file.status))
        number = indexer_read(&c->indexer, file.path, number);
    bitmap_add(&round->seen, (uint64_t)number);
    c->files_seen++;
}

static void sweep(Catalog *c, Arena *arena) {
    Round *round = &c->round;
    FileNumbers numbers = index_numbers_after(&c->index, arena, round->swept);
    FOREACH (number, &numbers) {
        round->swept = *number;
        if (bitmap_has(&round->seen, (uint64_t)*number) || round->seen.failed)
            continue;
        indexer_remove(&c->indexer, *number);
        return;
    }
    if (numbers.count > 0)
        return;
    watcher_end_scan(&c->watcher);
    round->phase = PHASE_REMOVING;
}

static void remove_missing(Catalog *c, Arena *arena) {
    const char *path = path_queue_pop(&c->round.missing, arena);
    FileNumber number = path ? index_find_path(&c->index, path, NULL) : 0;
    /* One that came back meanwhile may have moved on again, which the next round will follow. */
    if (number && !bitmap_has(&c->round.seen, (uint64_t)number))
        indexer_read(&c->indexer, path, number);
    if (!path)
        finish_round(c);
}

static bool work_once(Catalog *c, bool held) {
    _cleanup_(arena_done) Arena arena = {0};
    switch (c->round.phase) {
    case PHASE_LOOKING:
        look(c, &arena);
        break;
    case PHASE_WALKING:
        walk(c, &arena);
        break;
    case PHASE_SWEEPING:
        sweep(c, &arena);
        break;
    case PHASE_REMOVING:
        remove_missing(c, &arena);
        break;
    case PHASE_IDLE:
        if (!catalog_has_changes(c) && !c->scan_wanted)
            return indexer_do_chore(&c->indexer) || watcher_work(&c->watcher);
        if (!held)
            start_round(c);
    }
    return true;
}

bool catalog_work(Catalog *c, uint64_t owed_usec, bool held) {
    uint64_t finished = c->rounds_finished,
             deadline = now_usec() + (c->complete ? MAX(SLICE_USEC, owed_usec) : FIRST_SCAN_SLICE_USEC);
    bool more;
    do
        more = work_once(c, held);
    while (more && !held && c->index.database.status == SQLITE_OK && c->rounds_finished == finished &&
           now_usec() < deadline);
    if (c->index.uncommitted >= COMMIT_EVERY)
        index_commit(&c->index);
    return catalog_recover(c) || more;
}

Ticket catalog_ticket(const Catalog *c) {
    if (catalog_has_changes(c) || c->changes.reload_awaited)
        return c->rounds_started + 1;
    return c->round.awaited ? c->rounds_started : c->rounds_finished;
}

Ticket catalog_want_scan(Catalog *c) {
    c->scan_wanted = true;
    return c->rounds_started + 1;
}

bool catalog_is_scanning(const Catalog *c) {
    return c->round.phase != PHASE_IDLE || catalog_has_changes(c) || c->scan_wanted;
}

bool catalog_is_ready(Catalog *c, Ticket ticket) {
    bool torn =
        c->indexer.surprised || (c->round.phase != PHASE_IDLE && c->round.generation != c->index.generation);
    if (c->awaiting_ids && !index_next_chore(&c->index))
        c->awaiting_ids = false;
    /* A round that was extended may have left nothing for the one that the ticket is for. */
    bool covered = c->rounds_finished >= ticket || (!catalog_is_scanning(c) && !c->changes.reload_awaited);
    return c->complete && covered && !torn && !c->awaiting_ids &&
           (!c->assignments.availability.passing || now_usec() >= c->patient_until);
}

bool catalog_is_settled(Catalog *c, Ticket ticket) {
    return catalog_is_ready(c, ticket) && !index_next_chore(&c->index);
}
