#include "daemon/catalog/settings-watch.h"

#include "base/file.h"
#include "daemon/scan/path-watch.h"
#include "daemon/store/assignments-recovery.h"

static void watch_path_and_target(Watcher *watcher, Arena *arena, WatchKind kind, const char *path) {
    WatchedPath watched = path_watch(watcher, arena, kind, path);
    struct stat status;
    if (watched.error < 0 || stat(watched.target, &status) < 0)
        return;

    /* Anything else may be a device such as /dev/null, which is written all the time. */
    if (S_ISREG(status.st_mode) || S_ISDIR(status.st_mode))
        watcher_add(watcher, kind, watched.target, NULL);
}

/* Each drop-in is watched by itself too. It may be a link, and its folder does not see its target change. */
static void watch_with_dropins(Watcher *watcher, Arena *arena, const char *path, const char *suffix) {
    watch_path_and_target(watcher, arena, WATCH_SETTINGS, path);

    Strings dropins = file_list(arena, path, suffix);
    FOREACH (dropin, &dropins)
        watch_path_and_target(watcher, arena, WATCH_SETTINGS, *dropin);
}

static void watch_database(Watcher *watcher, Arena *arena, const AssignmentSource *source) {
    WatchKind kind = source->kind == ASSIGNMENTS_FROM_OWN_DB ? WATCH_OWN_DATABASE : WATCH_DATABASE;
    watch_path_and_target(watcher, arena, kind, source->path);

    Strings set_aside = assignments_db_files_set_aside(arena, source->path);
    FOREACH (file, &set_aside)
        watch_path_and_target(watcher, arena, WATCH_DATABASE, *file);
}

void watch_settings(Watcher *watcher, const DaemonSettings *settings) {
    _cleanup_(arena_done) Arena arena = {0};
    FOREACH (path, &settings->watched)
        watch_with_dropins(watcher, &arena, *path, ".json");

    FOREACH (source, &settings->assignment_sources) {
        if (source->kind == ASSIGNMENTS_FROM_DROPINS)
            watch_with_dropins(watcher, &arena, source->path, ".csv");
        else
            watch_database(watcher, &arena, source);
    }
}
