#include "client/install/undo-log.h"

#include <fcntl.h>
#include <sys/file.h>

#include "base/csv.h"
#include "base/encoding.h"
#include "base/file.h"
#include "base/text.h"

#define LOG_NAME "installs.csv"
#define HEADING_WITHOUT_PAPER "source,queue,deed,id,name,value"
#define HEADING HEADING_WITHOUT_PAPER ",paper"

enum {
    LOG_COLUMN_SOURCE,
    LOG_COLUMN_QUEUE,
    LOG_COLUMN_ACTION,
    LOG_COLUMN_ID,
    LOG_COLUMN_NAME,
    LOG_COLUMN_VALUE,
    LOG_COLUMN_PAPER, /* absent in the logs of earlier releases */
    N_LOG_COLUMNS,
};

static const char *const action_names[N_UNDO_ACTIONS] = {
    [UNDO_FOLDER_CREATED] = "folder", [UNDO_FILE_INSTALLED] = "file",   [UNDO_FACT_ADDED] = "added",
    [UNDO_FACT_REMOVED] = "removed",  [UNDO_QUEUE_ENABLED] = "enabled", [UNDO_OFFER_DECLINED] = "declined",
};

static bool entries_are_equal(const UndoEntry *a, const UndoEntry *b) {
    return a->action == b->action && streq(a->id, b->id) && streq(a->name, b->name) &&
           streq(a->value, b->value) && streq(a->source, b->source) && streq(a->queue, b->queue) &&
           streq(a->paper, b->paper);
}

bool undo_entry_is_about_profile(const UndoEntry *entry, UndoAction action) {
    return entry->action == action && !isempty(entry->paper) && streq(entry->name, FACT_NAME_PROFILE);
}

bool undo_entry_assigns_queue(const UndoEntry *entry) {
    return entry->action == UNDO_FACT_ADDED && isempty(entry->paper) && streq(entry->name, FACT_NAME_QUEUE) &&
           strcaseeq(entry->value, entry->queue) && !isempty(entry->queue);
}

bool undo_entries_show_origin(const UndoEntries *entries, const PaperInfo *paper, const char *source,
                              const char *profile_id) {
    FOREACH (entry, entries) {
        if (!streq(path_name(entry->source), path_name(source)) || !strcaseeq(entry->queue, paper->queue))
            continue;

        if (undo_entry_is_about_profile(entry, UNDO_FACT_ADDED) && strcaseeq(entry->paper, paper->id) &&
            streq(entry->value, profile_id))
            return true;
        if (undo_entry_assigns_queue(entry) && streq(entry->id, profile_id) &&
            paper_profile_with_id(paper, profile_id))
            return true;
    }
    return false;
}

bool undo_entries_contain(const UndoEntries *entries, const UndoEntry *entry) {
    FOREACH (other, entries)
        if (entries_are_equal(other, entry))
            return true;

    return false;
}

UndoEntries undo_entries_without(Arena *arena, const UndoEntries *entries, const UndoEntries *excluded) {
    UndoEntries rest = {0};
    FOREACH (entry, entries)
        if (!undo_entries_contain(excluded, entry))
            LIST_PUSH(arena, &rest, *entry);

    return rest;
}

static bool parse_action(const char *name, UndoAction *ret) {
    for (UndoAction action = 0; action < N_UNDO_ACTIONS; action++) {
        if (streq(name, action_names[action])) {
            *ret = action;
            return true;
        }
    }
    return false;
}

static bool parse_entry(Arena *arena, const Strings *cells, UndoEntry *ret) {
    UndoAction action;
    bool has_paper = cells->count == N_LOG_COLUMNS;
    if ((!has_paper && cells->count != LOG_COLUMN_PAPER) ||
        !parse_action(cells->items[LOG_COLUMN_ACTION], &action))
        return false;

    /* A path need not be UTF-8, so it is stored with escapes. */
    const char *value = cells->items[LOG_COLUMN_VALUE];
    bool value_is_path = action == UNDO_FOLDER_CREATED || action == UNDO_FILE_INSTALLED;

    *ret = (UndoEntry){
        .source = text_unescape(arena, cells->items[LOG_COLUMN_SOURCE]),
        .queue = cells->items[LOG_COLUMN_QUEUE],
        .action = action,
        .id = cells->items[LOG_COLUMN_ID],
        .name = cells->items[LOG_COLUMN_NAME],
        .value = value_is_path ? text_unescape(arena, value) : value,
        .paper = has_paper ? cells->items[LOG_COLUMN_PAPER] : "",
    };
    return true;
}

static int read_entries(Arena *arena, UndoLog *log, Error *err) {
    CsvReader reader = {.separator = ','};
    int r = encoding_read_file(arena, log->path, &reader.rest, err);
    if (r == -ENOENT)
        return 0;
    if (r < 0)
        return r;

    for (;;) {
        Strings cells;
        r = csv_read_row(&reader, arena, &cells, err);
        if (r <= 0)
            return r;

        const char *row = strings_join(arena, &cells, ",");
        bool is_heading = streq(row, HEADING) || streq(row, HEADING_WITHOUT_PAPER);
        bool is_blank = cells.count == 1 && isempty(cells.items[0]);
        if (is_heading || is_blank)
            continue;

        UndoEntry entry;
        if (!parse_entry(arena, &cells, &entry))
            return error_set(err, -EBADMSG, "%s: row %u cannot be read; mend or remove the file", log->path,
                             reader.row);
        LIST_PUSH(arena, &log->entries, entry);
    }
}

/* Returns NULL if the service has nowhere to keep assignments. */
static const char *assignments_folder(Arena *arena, const ServiceStatus *status) {
    if (!status->assignments_path)
        return NULL;

    return path_parent(arena, text_unescape(arena, status->assignments_path));
}

/* A user who installs into a folder of their own may not write beside the system's assignments, and keeps a log
 * of their own instead. */
static const char *writable_folder(Arena *arena, const ServiceStatus *status) {
    const char *folder = assignments_folder(arena, status);
    bool is_forbidden = folder && geteuid() != 0 && streq(status->kind, "system") && access(folder, W_OK) < 0;
    if (!is_forbidden)
        return folder;

    const char *state_home = path_xdg(arena, "XDG_STATE_HOME", ".local/state");
    return state_home ? path_join(arena, state_home, "iccmatch") : NULL;
}

static int init_log(Arena *arena, const char *folder, UndoLog *log, Error *err) {
    *log = (UndoLog){.lock_fd = -1};
    if (!folder)
        return error_set(err, -ENOENT, "there is no folder to keep the record in; set HOME or give --state");

    log->path = path_join(arena, folder, LOG_NAME);
    return 0;
}

int undo_log_read(Arena *arena, const ServiceStatus *status, UndoLog *log, Error *err) {
    int r = init_log(arena, assignments_folder(arena, status), log, err);
    if (r < 0)
        return r;

    return read_entries(arena, log, err);
}

int undo_log_open_for_change(Arena *arena, const ServiceStatus *status, UndoLog *log, Error *err) {
    const char *folder = writable_folder(arena, status);
    int r = init_log(arena, folder, log, err);
    if (r < 0)
        return r;

    r = file_make_directories(folder, streq(status->kind, "system") ? 0755 : 0700, err);
    if (r < 0)
        return r;

    /* The lock is on the folder, because each write replaces the file. */
    log->lock_fd = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (log->lock_fd < 0 || flock(log->lock_fd, LOCK_EX) < 0)
        return error_errno(err, "lock", folder);

    return read_entries(arena, log, err);
}

static void add_entry(Arena *arena, Buffer *csv, const UndoEntry *entry) {
    const char *const cells[N_LOG_COLUMNS] = {
        [LOG_COLUMN_SOURCE] = entry->source,
        [LOG_COLUMN_QUEUE] = entry->queue,
        [LOG_COLUMN_ACTION] = action_names[entry->action],
        [LOG_COLUMN_ID] = entry->id,
        [LOG_COLUMN_NAME] = entry->name,
        [LOG_COLUMN_VALUE] = entry->value,
        [LOG_COLUMN_PAPER] = entry->paper,
    };

    for (size_t i = 0; i < N_LOG_COLUMNS; i++)
        csv_add_cell(csv, text_escape_invalid(arena, cells[i]), i + 1 == N_LOG_COLUMNS);
}

int undo_log_write(const UndoLog *log, Error *err) {
    if (log->entries.count == 0) {
        if (unlink(log->path) < 0 && errno != ENOENT)
            return error_errno(err, "remove", log->path);
        return 0;
    }

    _cleanup_(arena_done) Arena arena = {0};
    _cleanup_(buffer_done) Buffer csv = {0};
    buffer_add_text(&csv, HEADING "\r\n");
    FOREACH (entry, &log->entries)
        add_entry(&arena, &csv, entry);
    if (csv.failed || arena.failed)
        return error_memory(err);

    /* The folder belongs to the service's user, so root must not follow a symbolic link there. */
    return file_write_public(log->path, buffer_span(&csv), /* overwrite= */ true, err);
}

void undo_log_close(UndoLog *log) {
    if (log->path)
        closep(&log->lock_fd);
}
