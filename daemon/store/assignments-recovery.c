#include "daemon/store/assignments-recovery.h"

#include <fcntl.h>
#include <time.h>

#include "base/file.h"
#include "base/log.h"
#include "base/map.h"
#include "base/text.h"

#define SET_ASIDE_SUFFIX ".damaged"
#define TAKEN_BACK_SUFFIX ".taken-back"

static int set_aside(Arena *arena, const char *path, Error *err) {
    for (intmax_t stamp = time(NULL);; stamp++) {
        const char *aside = arena_printf(arena, "%s.%jd" SET_ASIDE_SUFFIX, path, stamp);
        if (access(aside, F_OK) == 0)
            continue;
        if (rename(path, aside) < 0)
            return error_errno(err, "set aside the damaged", path);
        rename(arena_printf(arena, "%s-journal", path), arena_printf(arena, "%s-journal", aside));
        return error_set(err, -ENOENT, "%s was damaged", path);
    }
}

Strings assignments_db_files_set_aside(Arena *arena, const char *path) {
    Strings all = file_list(arena, path_parent(arena, path), SET_ASIDE_SUFFIX), own = {0};
    FOREACH (file, &all)
        if (startswith(path_name(*file), path_name(path)))
            LIST_PUSH(arena, &own, *file);
    return own;
}

static const char *key_of(Arena *arena, const AssignmentEntry *entry) {
    return arena_printf(arena, "%s %s", entry->id, entry->name);
}

/* Writing comes first: cut off before the renaming, the next start finds nothing left to add. */
static int take_back(Arena *arena, const char *path, const char *aside, const AssignmentEntries *found,
                     AssignmentEntries *current, Error *err) {
    AssignmentEntries missing = {0};
    Map known = {0};
    FOREACH (entry, current)
        map_add(arena, &known, key_of(arena, entry), 0);
    FOREACH (entry, found)
        if (!map_find(&known, key_of(arena, entry), NULL))
            LIST_PUSH(arena, &missing, *entry);
    int r = arena_check(arena, err);
    if (r >= 0 && missing.count > 0)
        r = assignments_db_write(path, &missing, err);
    if (r >= 0 && rename(aside, arena_printf(arena, "%.*s" TAKEN_BACK_SUFFIX,
                                             (int)(strlen(aside) - strlen(SET_ASIDE_SUFFIX)), aside)) < 0)
        r = error_errno(err, "rename", aside);
    if (r < 0)
        return error_set(err, -EIO, "%s is sound, but cannot be taken back: %s", aside, err->message);
    FOREACH (entry, &missing)
        LIST_PUSH(arena, current, *entry);
    log_event(LOG_NOTICE, "taken-back", aside, "it is not damaged; %zu assignments are in force again",
              missing.count);
    return 0;
}

int assignments_db_read_recovering(const char *path, Arena *arena, AssignmentEntries *ret, Problems *problems,
                                   Error *err) {
    int r = assignments_db_read(path, arena, ret, err);
    if (r == -EBADMSG)
        r = set_aside(arena, path, err);
    Strings aside = r >= 0 || r == -ENOENT ? assignments_db_files_set_aside(arena, path) : (Strings){0};
    for (size_t i = aside.count; i-- > 0;) {
        AssignmentEntries found;
        struct stat status;
        Error fault;
        if (stat(aside.items[i], &status) == 0 && status.st_size == 0)
            unlink(aside.items[i]);
        else if (assignments_db_read(aside.items[i], arena, &found, &fault) < 0)
            PROBLEM_ADD(arena, problems, SEVERITY_ERROR, "assignments-set-aside",
                        "a damaged assignments file was set aside as {path}; restore a backup or import an "
                        "export, then delete it",
                        aside.items[i]);
        else if ((r = take_back(arena, path, aside.items[i], &found, ret, err)) < 0)
            break;
    }
    return r;
}
