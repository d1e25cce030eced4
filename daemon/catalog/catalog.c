#include "daemon/catalog/catalog.h"

#include "base/clock.h"
#include "base/log.h"
#include "base/text.h"
#include "daemon/catalog/settings-watch.h"
#include "daemon/store/assignment-sources.h"

/* The index's lock is waited for, since a service that is just exiting still holds it. */
#define LOCK_WAIT_MS 1500

/* Unavailable assignments are read again at intervals that grow from the first to the longest. */
#define RETRY_FIRST_USEC (100 * USEC_PER_MSEC)
#define RETRY_MAX_USEC (2 * USEC_PER_SEC)
/* Calls wait this long for assignments that are locked or being written. */
#define TRANSIENT_WAIT_USEC (5 * USEC_PER_SEC)

static const Problems no_problems;

static bool is_among_problems(const Problem *problem, const Problems *problems) {
    FOREACH (other, problems)
        if (streq(other->explanation.text, problem->explanation.text))
            return true;
    return false;
}

void log_new_problems(const char *event, const Problems *problems, const Problems *earlier) {
    FOREACH (problem, problems)
        if (problem->severity != SEVERITY_INFO && !is_among_problems(problem, earlier))
            log_event(LOG_WARNING, event, NULL, "%s", problem->explanation.text);
}

void sync_pass_done(SyncPass *pass) {
    path_queue_done(&pass->touched);
    path_queue_done(&pass->missing);
    folder_walk_done(&pass->walk);
    buffer_done(&pass->seen);
    *pass = (SyncPass){0};
}

/* Call this while the catalog still has the assignments from before the reading that gave this availability.
 */
static void schedule_retry(Catalog *catalog, const Availability *availability) {
    uint64_t now = now_usec();
    if (availability->transient && !catalog->assignments.availability.transient)
        catalog->wait_deadline = now + TRANSIENT_WAIT_USEC;

    if (!availability->retry) {
        catalog->retry_interval_usec = 0;
        catalog->retry_at = 0;
        return;
    }

    uint64_t interval = RETRY_FIRST_USEC;
    bool calls_are_waiting = availability->transient && now < catalog->wait_deadline;
    if (!calls_are_waiting)
        interval = MAX(2 * catalog->retry_interval_usec, RETRY_FIRST_USEC);

    catalog->retry_interval_usec = MIN(interval, RETRY_MAX_USEC);
    catalog->retry_at = now + catalog->retry_interval_usec;
}

/* A cause that should pass by itself is logged only when calls no longer wait for it. */
static void log_assignment_problems(Catalog *catalog, const Assignments *fresh) {
    bool calls_are_waiting = fresh->availability.transient && now_usec() < catalog->wait_deadline;
    if (calls_are_waiting) {
        catalog->assignments_logged = false;
        return;
    }

    const Problems *logged = catalog->assignments_logged ? &catalog->assignments.problems : &no_problems;
    log_new_problems("bad-assignments", &fresh->problems, logged);
    catalog->assignments_logged = true;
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

static void forget_papers(Catalog *catalog) {
    arena_done(&catalog->papers_cache.arena);
    catalog->papers_cache = (PapersCache){0};
}

PapersCache *catalog_papers(Catalog *catalog, const char *queue) {
    PapersCache *cache = &catalog->papers_cache;
    bool is_same_queue = queue ? streq(cache->queue, queue) : !cache->queue;
    if (cache->is_filled && is_same_queue && cache->revision == catalog->index.revision && !cache->arena.failed)
        return cache;

    forget_papers(catalog);
    cache->is_filled = true;
    cache->revision = catalog->index.revision;
    cache->queue = arena_strdup(&cache->arena, queue);
    cache->papers = papers_list(&catalog->index, &catalog->assignments, &cache->arena, cache->queue);
    return cache->arena.failed ? NULL : cache;
}

/* The catalog takes over the fresh assignments' memory. */
static void replace_assignments(Catalog *catalog, const Assignments *fresh) {
    if (fresh->digest != catalog->assignments.digest)
        catalog->assignments_applied = false;

    /* The answers to unattended callers depend on whether the assignments are available. */
    bool availability_differs =
        assignments_are_available(fresh) != assignments_are_available(&catalog->assignments);
    /* Loading a paper changes no record of the index, and nor does a paper whose profile is away. */
    bool papers_differ = fresh->papers.digest != catalog->assignments.papers.digest;
    if (availability_differs || papers_differ)
        catalog->index.generation++;

    forget_papers(catalog);
    assignments_done(&catalog->assignments);
    catalog->assignments = *fresh;

    if (!catalog->assignments_applied) {
        catalog->assignments_applied = indexer_apply_assignments(&catalog->indexer);
        catalog->awaiting_ids =
            !assignments_are_empty(&catalog->assignments) && index_next_task(&catalog->index) != 0;
    }
}

int catalog_reload_assignments(Catalog *catalog, Error *err) {
    assignments_writer_wait(&catalog->writer);

    Assignments fresh;
    int r = assignment_sources_read(catalog->registry, &catalog->settings.assignment_sources,
                                    &catalog->assignments, &fresh, err);
    if (r < 0) {
        set_unavailable_for_lack_of_memory(&catalog->assignments.availability);
        catalog->retry_at = now_usec() + RETRY_MAX_USEC;
        return r;
    }

    schedule_retry(catalog, &fresh.availability);
    log_assignment_problems(catalog, &fresh);
    replace_assignments(catalog, &fresh);
    return 0;
}

void catalog_read_watcher(Catalog *catalog) {
    PendingChanges *changes = &catalog->changes;
    watcher_read(&catalog->watcher, changes);

    /* The service's own write needs no reload, since catalog_finish_write() reads the database again. */
    if (changes->own_database_changed && !catalog_is_writing(catalog))
        changes->reload = true;
    changes->own_database_changed = false;
}

bool catalog_is_writing(const Catalog *catalog) {
    return catalog->writer.busy;
}

void catalog_start_write(Catalog *catalog, const AssignmentsData *changes) {
    assignments_writer_start(&catalog->writer, catalog->settings.assignments_path, changes);
}

int catalog_finish_write(Catalog *catalog, Error *err) {
    /* The write's own events must all be read while it still counts as going on. */
    assignments_writer_wait(&catalog->writer);
    catalog_read_watcher(catalog);
    int r = assignments_writer_finish(&catalog->writer, err);

    /* The write may have created the database. */
    watch_settings(&catalog->watcher, &catalog->settings);

    /* A reload that fails schedules its own retry. */
    catalog_reload_assignments(catalog, &(Error){0});
    return r;
}

static int open_index_file(Catalog *catalog, Error *err) {
    const DaemonSettings *settings = &catalog->settings;
    int r = daemon_settings_make_folder_of(settings, settings->index_path, err);
    if (r < 0)
        return r;

    uint32_t lock_wait_ms = settings->mode == MODE_PRIVATE ? 0 : LOCK_WAIT_MS;
    return index_open(&catalog->index, settings->index_path, catalog->registry, lock_wait_ms, err);
}

/* Opens the index and asks for a scan. If its file is not wanted or cannot be used, it is kept in memory. */
static int open_index(Catalog *catalog, bool on_disk, Error *err) {
    hash_job_cancel(&catalog->indexer.hash_job);
    sync_pass_done(&catalog->pass);
    catalog->complete = false;
    catalog->assignments_applied = false;
    catalog->changes.rescan = true;

    const char *path = catalog->settings.index_path;
    if (on_disk && path) {
        if (open_index_file(catalog, err) >= 0) {
            catalog->in_memory = false;
            return 0;
        }

        error_format(&catalog->index_error, "%s cannot be used: %s", path, err->message);
        log_event(LOG_WARNING, "index-in-memory", NULL, "the index is kept in memory, because %s",
                  catalog->index_error.message);
    }

    catalog->in_memory = true;
    return index_open(&catalog->index, NULL, catalog->registry, 0, err);
}

bool catalog_recover(Catalog *catalog) {
    Error err;
    if (sql_check(&catalog->index.database, &err) >= 0)
        return false;

    bool replace_file =
        sql_is_damaged(&catalog->index.database) && !catalog->in_memory && !catalog->index_rebuilt;
    if (replace_file)
        catalog->index_rebuilt = true;
    else
        error_format(&catalog->index_error, "its file failed: %s", err.message);
    log_event(LOG_WARNING, "index-failed", NULL, "the index is built again%s: %s",
              replace_file ? "" : " in memory", err.message);

    index_close(&catalog->index);
    if (replace_file)
        index_delete_files(catalog->settings.index_path);

    if (open_index(catalog, /* on_disk= */ replace_file, &err) < 0) {
        log_event(LOG_ERR, "index-failed", NULL, "cannot keep an index even in memory: %s", err.message);
        exit(EXIT_FAILURE);
    }
    return true;
}

static bool have_same_directories(const DaemonSettings *first, const DaemonSettings *second) {
    if (first->directories.count != second->directories.count)
        return false;

    for (size_t i = 0; i < first->directories.count; i++)
        if (!streq(first->directories.items[i], second->directories.items[i]))
            return false;
    return true;
}

/* Hands the settings that were in force to the caller, who must free them. */
static int reload_settings(Catalog *catalog, DaemonSettings *ret_old, Error *err) {
    DaemonSettings fresh;
    int r = daemon_settings_load(catalog->arguments, &fresh, err);
    if (r < 0)
        return r;

    const DaemonSettings *old = &catalog->settings;
    if (!have_same_directories(&fresh, old) || fresh.rescan_interval_sec != old->rescan_interval_sec)
        catalog->changes.rescan = true;

    bool is_first_load = !catalog->registry;
    if (!is_first_load && fresh.allow_inferred != old->allow_inferred)
        catalog->index.generation++;

    *ret_old = *old;
    catalog->settings = fresh;
    watch_settings(&catalog->watcher, &catalog->settings);
    return 0;
}

/* If the registry's files have changed, replaces it and hands the old one to the caller, who must free it. */
static int reload_registry(Catalog *catalog, Registry **ret_old, Error *err) {
    const DaemonSettings *settings = &catalog->settings;
    Registry *old = catalog->registry;
    if (registry_is_current(old, settings->registry_base, &settings->registry_dropins))
        return 0;

    Registry *fresh = NULL;
    int r = registry_load(settings->registry_base, &settings->registry_dropins, &fresh, err);
    if (r < 0)
        return r;
    log_new_problems("bad-registry", &fresh->problems, old ? &old->problems : &no_problems);

    *ret_old = old;
    catalog->registry = fresh;
    catalog->index.registry = fresh;
    if (old && old->digest == fresh->digest)
        return 0;

    /* An index that was made with another registry starts again empty when it is opened. */
    index_close(&catalog->index);
    return open_index(catalog, /* on_disk= */ true, err);
}

static int reload_everything(Catalog *catalog, Error *err) {
    /* These two are freed last, since the assignments in force may borrow from them. */
    _cleanup_(daemon_settings_done) DaemonSettings old_settings = {0};
    _cleanup_(registry_freep) Registry *old_registry = NULL;

    int r = reload_settings(catalog, &old_settings, err);
    if (r < 0)
        return r;

    r = reload_registry(catalog, &old_registry, err);
    if (r < 0)
        return r;

    return catalog_reload_assignments(catalog, err);
}

static void keep_earlier_settings(Catalog *catalog, const Error *cause) {
    if (!streq(catalog->settings_error.message, cause->message))
        log_event(LOG_ERR, "bad-settings", NULL, "the earlier settings stay in force: %s", cause->message);
    catalog->settings_error = *cause;

    /* The faulty file may be a new one, and the assignments go on changing. */
    watch_settings(&catalog->watcher, &catalog->settings);
    catalog_reload_assignments(catalog, &(Error){0});
}

void catalog_reload(Catalog *catalog) {
    /* A write borrows from the settings and the registry. */
    assignments_writer_wait(&catalog->writer);

    catalog->changes.reload = false;
    catalog->changes.reload_awaited = false;
    catalog->changes.reload_at = 0;

    Error err;
    if (reload_everything(catalog, &err) < 0) {
        keep_earlier_settings(catalog, &err);
        return;
    }
    catalog->settings_error.message[0] = '\0';

    /* The database may just have been set aside, and must be watched under its new name. */
    if (catalog->assignments.availability.own_is_lost)
        watch_settings(&catalog->watcher, &catalog->settings);
}

int catalog_open(Catalog *catalog, const DaemonArguments *arguments, Error *err) {
    *catalog = (Catalog){
        .arguments = arguments,
        .indexer = {.index = &catalog->index, .assignments = &catalog->assignments},
    };
    watcher_open(&catalog->watcher);
    mounts_open(&catalog->mounts);
    assignments_writer_open(&catalog->writer);

    int r = reload_everything(catalog, err);
    daemon_settings_protect_personal_folders(&catalog->settings);
    return r;
}

void catalog_close(Catalog *catalog) {
    if (!catalog->arguments)
        return;

    assignments_writer_done(&catalog->writer);
    indexer_done(&catalog->indexer);
    index_close(&catalog->index);

    sync_pass_done(&catalog->pass);
    folder_walk_done(&catalog->last_walk);
    watcher_done(&catalog->watcher);
    mounts_done(&catalog->mounts);
    path_queue_done(&catalog->changes.touched);

    assignments_done(&catalog->assignments);
    registry_free(catalog->registry);
    daemon_settings_done(&catalog->settings);

    free(catalog->list_position.path);
    arena_done(&catalog->values_cache.arena);
    forget_papers(catalog);
    *catalog = (Catalog){0};
}
