#include "daemon/catalog/catalog.h"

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
#define SWEEP_DELAYS_MAX 3
/* A service that is just exiting still holds the index. */
#define LOCK_WAIT_MS 1500

static void log_problems(const char *event, const Problems *problems) {
    FOREACH (problem, problems)
        log_event(LOG_WARNING, event, NULL, "%s", problem->message);
}

static void sync_assignments(Catalog *c) {
    _cleanup_(arena_done) Arena arena = {0};
    FileNumbers numbers = index_numbers_assigned(&c->index, &arena);
    FOREACH (number, &numbers)
        indexer_apply_assignments(&c->indexer, *number);
    const char *previous = NULL;
    FOREACH (item, &c->assignments.list) {
        _cleanup_(arena_done) Arena scratch = {0};
        const char *name = item->entry.id;
        IccId id;
        if (streq(previous, name))
            continue;
        previous = name;
        bool by_id = icc_id_parse(name, &id);
        FileNumbers lists[] = {
            by_id ? index_numbers_by_id(&c->index, &scratch, id)
                  : index_numbers_by_file_name(&c->index, &scratch, path_name(name)),
            index_numbers_by_term(&c->index, &scratch, by_id ? term_alias(id) : term_text(&scratch, name)),
        };
        for (size_t i = 0; i < ELEMENTSOF(lists); i++)
            FOREACH (number, &lists[i])
                indexer_apply_assignments(&c->indexer, *number);
    }
    c->awaiting_ids = c->assignments.list.count > 0 && index_next_chore(&c->index);
}

int catalog_reload_assignments(Catalog *c, Error *err) {
    Assignments fresh;
    int r = assignments_load(c->registry, &c->settings.assignment_places, &fresh, err);
    if (r < 0)
        return r;
    assignments_done(&c->assignments);
    c->assignments = fresh;
    log_problems("bad-assignments", &c->assignments.problems);
    sync_assignments(c);
    return 0;
}

static int open_index(Catalog *c, bool on_disk, Error *err) {
    _cleanup_(arena_done) Arena arena = {0};
    const char *path = c->settings.index_path;
    indexer_cancel(&c->indexer);
    c->phase = SCAN_IDLE;
    c->complete = false;
    c->changes.rescan = true;
    c->in_memory = !on_disk || !path;
    if (!c->in_memory) {
        int r = file_make_directories(path_parent(&arena, path), err);
        if (r >= 0)
            r = index_open(&c->index, path, c->registry, c->settings.mode == MODE_PRIVATE ? 0 : LOCK_WAIT_MS,
                           err);
        if (r >= 0)
            return 0;
        error_format(&c->index_trouble, "the index is kept in memory, because %s cannot be used: %s", path,
                     err->message);
        log_event(LOG_WARNING, "index-in-memory", NULL, "%s", c->index_trouble.message);
        c->in_memory = true;
    }
    return index_open(&c->index, NULL, c->registry, 0, err);
}

bool catalog_recover(Catalog *c) {
    Error err;
    if (sql_check(&c->index.database, &err) >= 0)
        return false;
    bool rebuild = sql_is_damaged(&c->index.database) && !c->in_memory && c->index_failures++ == 0;
    if (!rebuild)
        error_format(&c->index_trouble, "the index is kept in memory, because its file failed: %s",
                     err.message);
    log_event(LOG_WARNING, "index-failed", NULL, "the index is built again%s: %s", rebuild ? "" : " in memory",
              err.message);
    index_close(&c->index);
    if (rebuild)
        index_delete_files(c->settings.index_path);
    if (open_index(c, rebuild, &err) < 0) {
        log_event(LOG_ERR, "index-failed", NULL, "cannot keep an index even in memory: %s", err.message);
        exit(EXIT_FAILURE);
    }
    return true;
}

static bool same_strings(Arena *arena, const Strings *a, const Strings *b) {
    return streq(strings_join(arena, a, "\n"), strings_join(arena, b, "\n"));
}

static void watch_settings(Catalog *c) {
    FOREACH (path, &c->settings.watched)
        watcher_add(&c->watcher, WATCH_SETTINGS, *path);
    FOREACH (place, &c->settings.assignment_places)
        watcher_add(&c->watcher, place->kind == PLACE_DROPINS ? WATCH_SETTINGS : WATCH_DATABASE, place->path);
}

static int reload(Catalog *c, Error *err) {
    _cleanup_(arena_done) Arena arena = {0};
    _cleanup_(settings_done) Settings settings = {0};
    _cleanup_(registry_freep) Registry *registry = NULL;
    int r = settings_load(c->arguments, &settings, err);
    if (r < 0)
        return r;
    c->changes.rescan |= !same_strings(&arena, &settings.directories, &c->settings.directories);
    Settings old = c->settings;
    c->settings = settings;
    settings = old;
    watch_settings(c);

    if (registry_is_current(c->registry, c->settings.registry_base, &c->settings.registry_dropins))
        return catalog_reload_assignments(c, err);
    r = registry_load(c->settings.registry_base, &c->settings.registry_dropins, &registry, err);
    if (r < 0)
        return r;
    log_problems("bad-registry", &registry->problems);
    bool changed = !c->registry || c->registry->digest != registry->digest;
    Registry *previous = c->registry;
    c->index.registry = c->registry = registry;
    registry = previous;
    if (changed) {
        index_close(&c->index);
        r = open_index(c, /* on_disk= */ true, err);
    }
    return r < 0 ? r : catalog_reload_assignments(c, err);
}

int catalog_open(Catalog *c, const Arguments *arguments, Error *err) {
    *c = (Catalog){.arguments = arguments, .indexer = {.index = &c->index, .assignments = &c->assignments}};
    watcher_open(&c->watcher);
    return reload(c, err);
}

void catalog_close(Catalog *c) {
    if (!c->arguments)
        return;
    indexer_cancel(&c->indexer);
    index_close(&c->index);
    walk_done(&c->walk);
    watcher_done(&c->watcher);
    assignments_done(&c->assignments);
    registry_free(c->registry);
    settings_done(&c->settings);
    buffer_done(&c->changes.touched.paths);
    buffer_done(&c->missing.paths);
    buffer_done(&c->seen);
    free(c->bookmark.path);
    *c = (Catalog){0};
}

static void start_scan(Catalog *c) {
    c->changes.rescan = false;
    c->phase = SCAN_WALKING;
    c->scans_started++;
    c->files_seen = 0;
    buffer_done(&c->seen);
    watcher_begin_scan(&c->watcher);
    watch_settings(c);
    walk_done(&c->walk);
    walk_start(&c->walk, &c->settings.directories, &c->watcher);
}

static void walk(Catalog *c, Arena *arena) {
    FoundFile file;
    Hash stamp = 0;
    if (!walk_step(&c->walk, arena, &file)) {
        /* A folder that moved during the walk may have been missed; sweeping now would drop its profiles. */
        bool put_off = c->changes.rescan && c->sweeps_put_off++ < SWEEP_DELAYS_MAX;
        c->phase = put_off ? SCAN_IDLE : SCAN_SWEEPING;
        c->swept = 0;
        return;
    }
    if (!file.path)
        return;
    FileNumber number = index_find_path(&c->index, file.path, &stamp);
    if (!number || stamp != stamp_of(&file.status))
        number = indexer_read(&c->indexer, file.path, number);
    bitmap_add(&c->seen, (uint64_t)number);
    c->files_seen++;
}

static void sweep(Catalog *c, Arena *arena) {
    FileNumbers numbers = index_numbers_after(&c->index, arena, c->swept);
    FOREACH (number, &numbers) {
        c->swept = *number;
        if (bitmap_has(&c->seen, (uint64_t)*number) || c->seen.failed)
            continue;
        index_remove(&c->index, *number);
        return;
    }
    if (numbers.count > 0)
        return;
    watcher_end_scan(&c->watcher);
    log_problems("bad-folder", &c->walk.problems);
    log_event(c->complete ? LOG_DEBUG : LOG_INFO, "scanned", NULL, "scanned %ju files",
              (uintmax_t)c->files_seen);
    c->phase = SCAN_IDLE;
    c->complete = true;
    c->sweeps_put_off = 0;
    c->scans_finished = c->scans_started;
}

static void look_at(Catalog *c, const char *path) {
    struct stat status, own;
    if (is_own_temporary(path))
        return;
    if (stat(path, &status) < 0 || !S_ISREG(status.st_mode)) {
        /* Removals wait for additions, so that a renamed profile is never absent. */
        path_queue_push(&c->missing, path);
        c->changes.rescan |=
            watcher_has_folder(&c->watcher, path) || (stat(path, &status) == 0 && S_ISDIR(status.st_mode));
        return;
    }
    /* A state folder among the scanned ones would otherwise keep the daemon busy with its own writing. */
    if (startswith(path_name(path), "index.db") || startswith(path_name(path), "assignments.db"))
        return;
    if (lstat(path, &own) == 0 && S_ISLNK(own.st_mode))
        watcher_add(&c->watcher, WATCH_FILE, path);
    bitmap_add(&c->seen, (uint64_t)indexer_read(&c->indexer, path, index_find_path(&c->index, path, NULL)));
}

static void remove_missing(Catalog *c, Arena *arena) {
    /* The other half of a rename may still be on its way. */
    watcher_read(&c->watcher, &c->changes);
    if (!path_queue_is_empty(&c->changes.touched) || c->changes.rescan)
        return;
    const char *path = path_queue_pop(&c->missing, arena);
    FileNumber number = index_find_path(&c->index, path, NULL);
    if (number)
        indexer_read(&c->indexer, path, number);
}

static bool work_once(Catalog *c) {
    _cleanup_(arena_done) Arena arena = {0};
    Error err;
    if (c->changes.reload) {
        c->changes.reload = false;
        c->settings_trouble.message[0] = '\0';
        if (reload(c, &err) >= 0)
            return true;
        error_format(&c->settings_trouble, "the earlier settings stay in force: %s", err.message);
        log_event(LOG_ERR, "bad-settings", NULL, "%s", c->settings_trouble.message);
    } else if (!path_queue_is_empty(&c->changes.touched))
        look_at(c, path_queue_pop(&c->changes.touched, &arena));
    else if (c->phase == SCAN_WALKING)
        walk(c, &arena);
    else if (c->phase == SCAN_SWEEPING)
        sweep(c, &arena);
    else if (c->changes.rescan)
        start_scan(c);
    else if (!path_queue_is_empty(&c->missing))
        remove_missing(c, &arena);
    else
        return indexer_do_chore(&c->indexer);
    return true;
}

bool catalog_work(Catalog *c, uint64_t owed_usec) {
    bool was_complete = c->complete, more;
    uint64_t deadline = now_usec() + (was_complete ? MAX(SLICE_USEC, owed_usec) : FIRST_SCAN_SLICE_USEC);
    do
        more = work_once(c);
    while (more && c->index.database.status == SQLITE_OK && c->complete == was_complete &&
           now_usec() < deadline);
    if (c->index.uncommitted >= COMMIT_EVERY)
        index_commit(&c->index);
    return catalog_recover(c) || more;
}

bool catalog_is_scanning(const Catalog *c) {
    return c->phase != SCAN_IDLE || c->changes.rescan || !path_queue_is_empty(&c->changes.touched) ||
           !path_queue_is_empty(&c->missing);
}

bool catalog_is_ready(Catalog *c) {
    if (c->awaiting_ids && !index_next_chore(&c->index))
        c->awaiting_ids = false;
    return c->complete && !c->awaiting_ids && !c->changes.reload;
}

bool catalog_is_settled(Catalog *c) {
    return catalog_is_ready(c) && !index_next_chore(&c->index);
}
