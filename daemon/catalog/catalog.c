#include "daemon/catalog/catalog.h"

#include "base/bitmap.h"
#include "base/clock.h"
#include "base/file.h"
#include "base/log.h"
#include "base/text.h"
#include "base/watchdog.h"
#include "daemon/store/assignment-sources.h"
#include "daemon/store/assignments-recovery.h"

/* A service that is just exiting still holds the index. */
#define LOCK_WAIT_MS 1500
/* For assignments that are unavailable. */
#define RETRY_FIRST_USEC (100 * USEC_PER_MSEC)
#define RETRY_MAX_USEC (2 * USEC_PER_SEC)
#define TRANSIENT_WAIT_USEC (5 * USEC_PER_SEC)

void log_new_problems(const char *event, const Problems *problems, const Problems *earlier) {
    FOREACH (problem, problems) {
        bool known = problem->severity == SEVERITY_INFO;
        FOREACH (other, earlier)
            known |= streq(other->explanation.text, problem->explanation.text);
        if (!known)
            log_event(LOG_WARNING, event, NULL, "%s", problem->explanation.text);
    }
}

void sync_pass_done(SyncPass *pass) {
    path_queue_done(&pass->touched);
    path_queue_done(&pass->missing);
    folder_walk_done(&pass->walk);
    buffer_done(&pass->seen);
    *pass = (SyncPass){0};
}

static void mark_files(Buffer *marks, const FileNumbers *numbers) {
    FOREACH (number, numbers)
        bitmap_add(marks, (uint64_t)*number);
}

/* Those that have assignments, or had. */
static void mark_assigned_files(Catalog *c, Buffer *marks) {
    _cleanup_(arena_done) Arena arena = {0};
    FileNumbers numbers = index_numbers_assigned(&c->index, &arena);
    mark_files(marks, &numbers);
    marks->failed |= arena.failed;
    const char *previous = NULL;
    FOREACH (item, &c->assignments.list) {
        _cleanup_(arena_done) Arena scratch = {0};
        const char *name = item->entry.id;
        IccId id;
        if (streq(previous, name))
            continue;
        previous = name;
        watchdog_feed();
        bool by_id = icc_id_parse(name, &id);
        FileNumbers lists[] = {
            by_id ? index_numbers_by_id(&c->index, &scratch, id)
                  : index_numbers_by_file_name(&c->index, &scratch, path_name(name)),
            index_numbers_by_term(&c->index, &scratch, by_id ? term_claimed_id(id) : term_text(&scratch, name)),
        };
        for (size_t i = 0; i < ELEMENTSOF(lists); i++)
            mark_files(marks, &lists[i]);
        marks->failed |= scratch.failed;
    }
}

/* In the order of the files' numbers, which is that of the index's pages. */
static void sync_assignments(Catalog *c) {
    _cleanup_(buffer_done) Buffer marks = {0};
    mark_assigned_files(c, &marks);
    for (uint64_t number = 0; number < 8 * marks.size; number++) {
        if (!bitmap_has(&marks, number))
            continue;
        watchdog_feed();
        indexer_apply_assignments(&c->indexer, (FileNumber)number);
    }
    c->awaiting_ids = c->assignments.list.count > 0 && index_next_task(&c->index);
    c->synced = !marks.failed;
}

static void plan_retry(Catalog *c, const Availability *before, const Availability *now) {
    uint64_t time = now_usec();
    if (now->transient && !before->transient)
        c->wait_deadline = time + TRANSIENT_WAIT_USEC;
    c->retry_usec = !now->retry ? 0
                    : now->transient && time < c->wait_deadline
                        ? RETRY_FIRST_USEC
                        : MIN(MAX(2 * c->retry_usec, RETRY_FIRST_USEC), RETRY_MAX_USEC);
    c->retry_at = now->retry ? time + c->retry_usec : 0;
}

/* This must not allocate. */
static void set_unavailable_for_lack_of_memory(Availability *availability) {
    static Pair cause = {"cause", "out of memory"};

    availability->unavailable_reason = (Explanation){
        .code = "assignments-unavailable",
        .arguments = {.items = &cause, .count = 1, .capacity = 1},
        .text = "assignments are unavailable: out of memory",
    };
    availability->own_unavailable_reason = availability->unavailable_reason.text;
}

int catalog_reload_assignments(Catalog *c, Error *err) {
    Assignments fresh;
    assignments_writer_wait(&c->writer);
    int r = assignment_sources_read(c->registry, &c->settings.assignment_sources, &c->assignments, &fresh, err);
    if (r < 0) {
        set_unavailable_for_lack_of_memory(&c->assignments.availability);
        c->retry_at = now_usec() + RETRY_MAX_USEC;
        return r;
    }
    plan_retry(c, &c->assignments.availability, &fresh.availability);
    /* What passes by itself is logged only once it has outlasted the callers' patience. */
    if (!fresh.availability.transient || now_usec() >= c->wait_deadline) {
        log_new_problems("bad-assignments", &fresh.problems,
                         c->assignments_logged ? &c->assignments.problems : &(Problems){0});
        c->assignments_logged = true;
    } else
        c->assignments_logged = false;
    c->synced &= fresh.digest == c->assignments.digest;
    /* Unattended answers change with it. */
    c->index.generation += assignments_are_available(&fresh) != assignments_are_available(&c->assignments);
    assignments_done(&c->assignments);
    c->assignments = fresh;
    if (!c->synced)
        sync_assignments(c);
    return 0;
}

void catalog_read_watcher(Catalog *c) {
    watcher_read(&c->watcher, &c->changes);

    /* The service's own write needs no reload, since catalog_finish_write() reads the database again. */
    if (c->changes.own_database_changed && !catalog_is_writing(c))
        c->changes.reload = true;
    c->changes.own_database_changed = false;
}

bool catalog_is_writing(const Catalog *c) {
    return c->writer.busy;
}

void catalog_start_write(Catalog *c, const AssignmentEntries *changes) {
    assignments_writer_start(&c->writer, c->settings.assignments_path, changes);
}

int catalog_finish_write(Catalog *c, Error *err) {
    /* The write's own events must all be read while it still counts as going on. */
    assignments_writer_wait(&c->writer);
    catalog_read_watcher(c);
    int r = assignments_writer_finish(&c->writer, err);

    /* The file may be new. */
    catalog_watch_settings(c);
    /* If this fails, it is tried again by itself. */
    catalog_reload_assignments(c, &(Error){0});
    return r;
}

static int open_index(Catalog *c, bool on_disk, Error *err) {
    const char *path = c->settings.index_path;
    indexer_cancel(&c->indexer);
    sync_pass_done(&c->pass);
    c->complete = c->synced = false;
    c->changes.rescan = true;
    c->in_memory = !on_disk || !path;
    if (!c->in_memory) {
        int r = daemon_settings_make_folder_of(&c->settings, path, err);
        if (r >= 0)
            r = index_open(&c->index, path, c->registry, c->settings.mode == MODE_PRIVATE ? 0 : LOCK_WAIT_MS,
                           err);
        if (r >= 0)
            return 0;
        error_format(&c->index_error, "%s cannot be used: %s", path, err->message);
        log_event(LOG_WARNING, "index-in-memory", NULL, "the index is kept in memory, because %s",
                  c->index_error.message);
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
        error_format(&c->index_error, "its file failed: %s", err.message);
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

static void watch_path(Catalog *c, Arena *arena, WatchKind kind, const char *path) {
    WatchedPath watched = path_watch(&c->watcher, arena, kind, path);
    struct stat status;
    /* Such as /dev/null, which is written all the time. */
    if (watched.error == 0 && stat(watched.target, &status) == 0 &&
        (S_ISREG(status.st_mode) || S_ISDIR(status.st_mode)))
        watcher_add(&c->watcher, kind, watched.target, NULL);
}

/* A drop-in may be a link, whose way its folder knows nothing of. */
static void watch_with_files(Catalog *c, Arena *arena, const char *path, const char *suffix) {
    watch_path(c, arena, WATCH_SETTINGS, path);
    Strings files = file_list(arena, path, suffix);
    FOREACH (file, &files)
        watch_path(c, arena, WATCH_SETTINGS, *file);
}

void catalog_watch_settings(Catalog *c) {
    _cleanup_(arena_done) Arena arena = {0};
    FOREACH (path, &c->settings.watched)
        watch_with_files(c, &arena, *path, ".json");
    FOREACH (source, &c->settings.assignment_sources) {
        if (source->kind == ASSIGNMENTS_FROM_DROPINS) {
            watch_with_files(c, &arena, source->path, ".csv");
            continue;
        }
        watch_path(c, &arena, source->kind == ASSIGNMENTS_FROM_OWN_DB ? WATCH_OWN_DATABASE : WATCH_DATABASE,
                   source->path);
        Strings aside = assignments_db_files_set_aside(&arena, source->path);
        FOREACH (file, &aside)
            watch_path(c, &arena, WATCH_DATABASE, *file);
    }
}

static void close_personal_folders(const DaemonSettings *settings) {
    struct stat status;
    FOREACH (folder, &settings->personal_folders)
        if (stat(*folder, &status) == 0 && status.st_uid == geteuid() && (status.st_mode & 077))
            chmod(*folder, 0700);
}

static int reload(Catalog *c, Error *err) {
    _cleanup_(arena_done) Arena arena = {0};
    _cleanup_(daemon_settings_done) DaemonSettings settings = {0};
    _cleanup_(registry_freep) Registry *registry = NULL;
    int r = daemon_settings_load(c->arguments, &settings, err);
    if (r < 0)
        return r;
    c->changes.rescan |= !same_strings(&arena, &settings.directories, &c->settings.directories) ||
                         settings.rescan_interval_sec != c->settings.rescan_interval_sec;
    c->index.generation += c->registry && settings.allow_inferred != c->settings.allow_inferred;
    DaemonSettings old = c->settings;
    c->settings = settings;
    settings = old;
    catalog_watch_settings(c);

    if (registry_is_current(c->registry, c->settings.registry_base, &c->settings.registry_dropins))
        return catalog_reload_assignments(c, err);
    r = registry_load(c->settings.registry_base, &c->settings.registry_dropins, &registry, err);
    if (r < 0)
        return r;
    log_new_problems("bad-registry", &registry->problems,
                     c->registry ? &c->registry->problems : &(Problems){0});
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

void catalog_reload(Catalog *c) {
    Error err, earlier = c->settings_error;
    /* A write borrows from the settings and the registry. */
    assignments_writer_wait(&c->writer);
    c->changes.reload = c->changes.reload_awaited = false;
    c->changes.reload_at = 0;
    c->settings_error.message[0] = '\0';
    if (reload(c, &err) >= 0) {
        /* A file may just have been set aside. */
        if (c->assignments.availability.own_is_lost)
            catalog_watch_settings(c);
        return;
    }
    c->settings_error = err;
    if (!streq(earlier.message, c->settings_error.message))
        log_event(LOG_ERR, "bad-settings", NULL, "the earlier settings stay in force: %s", err.message);
    /* The faulty file may be a new one, and the assignments go on changing. */
    catalog_watch_settings(c);
    catalog_reload_assignments(c, &err);
}

int catalog_open(Catalog *c, const DaemonArguments *arguments, Error *err) {
    *c = (Catalog){.arguments = arguments, .indexer = {.index = &c->index, .assignments = &c->assignments}};
    watcher_open(&c->watcher);
    mounts_open(&c->mounts);
    assignments_writer_open(&c->writer);
    int r = reload(c, err);
    close_personal_folders(&c->settings);
    return r;
}

void catalog_close(Catalog *c) {
    if (!c->arguments)
        return;
    assignments_writer_done(&c->writer);
    indexer_cancel(&c->indexer);
    index_close(&c->index);
    sync_pass_done(&c->pass);
    folder_walk_done(&c->last_walk);
    watcher_done(&c->watcher);
    mounts_done(&c->mounts);
    assignments_done(&c->assignments);
    registry_free(c->registry);
    daemon_settings_done(&c->settings);
    path_queue_done(&c->changes.touched);
    path_queue_done(&c->indexer.faulty);
    free(c->list_position.path);
    arena_done(&c->values_cache.arena);
    *c = (Catalog){0};
}
