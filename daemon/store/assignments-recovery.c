#include "daemon/store/assignments-recovery.h"

#include <fcntl.h>
#include <time.h>

#include "base/file.h"
#include "base/log.h"
#include "base/map.h"
#include "base/text.h"

#define SET_ASIDE_SUFFIX ".damaged"
#define TAKEN_BACK_SUFFIX ".taken-back"

/* The name holds the current time, or the first later one that is not taken. */
static const char *unused_aside_path(Arena *arena, const char *path) {
    for (intmax_t seconds = time(NULL);; seconds++) {
        const char *aside = arena_printf(arena, "%s.%jd" SET_ASIDE_SUFFIX, path, seconds);
        if (access(aside, F_OK) < 0)
            return aside;
    }
}

/* Renames the database and its journal, and returns the status of the path afterwards. */
static AssignmentsDbStatus set_aside(Arena *arena, const char *path, Error *err) {
    const char *aside = unused_aside_path(arena, path);
    if (rename(path, aside) < 0)
        return assignments_db_status_of_errno(error_errno(err, "set aside the damaged", path));

    rename(arena_printf(arena, "%s-journal", path), arena_printf(arena, "%s-journal", aside));
    return error_set(err, ASSIGNMENTS_DB_MISSING, "%s was damaged", path);
}

Strings assignments_db_files_set_aside(Arena *arena, const char *path) {
    Strings in_folder = file_list(arena, path_parent(arena, path), SET_ASIDE_SUFFIX);
    Strings of_database = {0};

    FOREACH (file, &in_folder)
        if (startswith(path_name(*file), path_name(path)))
            LIST_PUSH(arena, &of_database, *file);
    return of_database;
}

static const char *entry_key(Arena *arena, const AssignmentEntry *entry) {
    return arena_printf(arena, "%s %s", entry->profile.id, entry->name);
}

static const char *paper_key(Arena *arena, const PaperRecord *paper) {
    return text_fold(arena, paper_record_id(arena, paper));
}

/* Returns the recovered entries and papers for which there is no current one. Which paper was loaded is left
 * out, since it may long have been taken out of the printer. */
static AssignmentsData missing_data(Arena *arena, const AssignmentsData *recovered,
                                    const AssignmentsData *current) {
    Map current_entries = {0};
    FOREACH (entry, &current->entries)
        map_add(arena, &current_entries, entry_key(arena, entry), 0);

    Map current_papers = {0};
    FOREACH (paper, &current->papers)
        map_add(arena, &current_papers, paper_key(arena, paper), 0);

    AssignmentsData missing = {0};
    FOREACH (entry, &recovered->entries)
        if (!map_find(&current_entries, entry_key(arena, entry), NULL))
            LIST_PUSH(arena, &missing.entries, *entry);
    FOREACH (paper, &recovered->papers)
        if (!map_find(&current_papers, paper_key(arena, paper), NULL))
            LIST_PUSH(arena, &missing.papers, *paper);
    return missing;
}

/* Writing comes first. If the service stops before the renaming, its next start finds nothing left to add. */
static int write_and_rename(Arena *arena, const char *path, const char *aside, const AssignmentsData *missing,
                            Error *err) {
    int r = arena_check(arena, err);
    if (r < 0)
        return r;

    if (assignments_data_count(missing) > 0) {
        r = assignments_db_write(path, missing, err);
        if (r < 0)
            return r;
    }

    int stem_length = (int)(strlen(aside) - strlen(SET_ASIDE_SUFFIX));
    const char *taken_back = arena_printf(arena, "%.*s" TAKEN_BACK_SUFFIX, stem_length, aside);
    if (rename(aside, taken_back) < 0)
        return error_errno(err, "rename", aside);
    return 0;
}

/* Adds what was recovered from the file at aside to the database at path, and to its current data. */
static int take_back(Arena *arena, const char *path, const char *aside, const AssignmentsData *recovered,
                     AssignmentsData *current, Error *err) {
    AssignmentsData missing = missing_data(arena, recovered, current);
    int r = write_and_rename(arena, path, aside, &missing, err);
    if (r < 0)
        return error_set(err, r, "%s is not damaged, but cannot be put back into use: %s", aside, err->message);

    FOREACH (entry, &missing.entries)
        LIST_PUSH(arena, &current->entries, *entry);
    FOREACH (paper, &missing.papers)
        LIST_PUSH(arena, &current->papers, *paper);
    log_event(LOG_NOTICE, "taken-back", aside, "it is not damaged; %zu assignments are in force again",
              assignments_data_count(&missing));
    return 0;
}

static bool is_empty_file(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && status.st_size == 0;
}

AssignmentsDbStatus assignments_db_read_recovering(const char *path, Arena *arena, AssignmentsData *ret,
                                                   Problems *problems, Error *err) {
    AssignmentsDbStatus status = assignments_db_read(path, arena, ret, err);
    if (status == ASSIGNMENTS_DB_CORRUPT)
        status = set_aside(arena, path, err);
    if (status != ASSIGNMENTS_DB_OK && status != ASSIGNMENTS_DB_MISSING)
        return status;

    /* The newest file comes first, so that it wins over older ones. */
    Strings files = assignments_db_files_set_aside(arena, path);
    for (size_t i = files.count; i > 0; i--) {
        const char *aside = files.items[i - 1];
        if (is_empty_file(aside)) {
            unlink(aside);
            continue;
        }

        AssignmentsData recovered;
        if (assignments_db_read(aside, arena, &recovered, &(Error){0}) != ASSIGNMENTS_DB_OK) {
            PROBLEM_ADD(arena, problems, SEVERITY_ERROR, "assignments-set-aside",
                        "a damaged assignments file was set aside as {path}; restore a backup or import an "
                        "export, then delete it",
                        aside);
            continue;
        }

        if (take_back(arena, path, aside, &recovered, ret, err) < 0)
            return ASSIGNMENTS_DB_FAILED;
        status = ASSIGNMENTS_DB_OK;
    }
    return status;
}
