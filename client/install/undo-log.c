#include "client/install/undo-log.h"

#include <fcntl.h>
#include <sys/file.h>

#include "base/csv.h"
#include "base/encoding.h"
#include "base/file.h"
#include "base/text.h"

#define LOG_NAME "installs.csv"
#define HEADING "source,queue,deed,id,name,value"

static const char *const action_names[N_UNDO_ACTIONS] = {"folder", "file", "added", "removed", "enabled"};

bool undo_entries_contain(const UndoEntries *entries, const UndoEntry *entry) {
    FOREACH (other, entries)
        if (other->action == entry->action && streq(other->id, entry->id) && streq(other->name, entry->name) &&
            streq(other->value, entry->value) && streq(other->source, entry->source) &&
            streq(other->queue, entry->queue))
            return true;
    return false;
}

static int read_log(Arena *arena, UndoLog *log, Error *err) {
    CsvReader reader = {.separator = ','};
    Strings cells;
    int r = encoding_read_file(arena, log->path, &reader.rest, err);
    if (r == -ENOENT)
        return 0;
    while (r >= 0 && (r = csv_read_row(&reader, arena, &cells, err)) > 0) {
        UndoAction action = 0;
        if (streq(strings_join(arena, &cells, ","), HEADING) || (cells.count == 1 && !*cells.items[0]))
            continue;
        while (cells.count == 6 && action < N_UNDO_ACTIONS && !streq(cells.items[2], action_names[action]))
            action++;
        if (cells.count != 6 || action == N_UNDO_ACTIONS)
            return error_set(err, -EBADMSG, "%s: row %u cannot be read; mend or remove the file", log->path,
                             reader.row);
        LIST_PUSH(
            arena, &log->list,
            (UndoEntry){text_unescape(arena, cells.items[0]), cells.items[1], action, cells.items[3],
                        cells.items[4],
                        action <= UNDO_FILE_INSTALLED ? text_unescape(arena, cells.items[5]) : cells.items[5]});
    }
    return r;
}

int undo_log_open(Arena *arena, const ServiceStatus *status, bool for_change, UndoLog *log, Error *err) {
    const char *assignments = status->assignments_path,
               *folder = assignments ? path_parent(arena, text_unescape(arena, assignments)) : NULL;
    *log = (UndoLog){.lock = -1};
    /* Somebody who installs into a folder of their own may not write beside the system's assignments. */
    if (for_change && folder && geteuid() != 0 && streq(status->kind, "system") && access(folder, W_OK) < 0) {
        const char *own = path_xdg(arena, "XDG_STATE_HOME", ".local/state");
        folder = own ? path_join(arena, own, "iccmatch") : NULL;
    }
    if (!folder)
        return error_set(err, -ENOENT, "there is no folder to keep the record in; set HOME or give --state");
    log->path = path_join(arena, folder, LOG_NAME);
    if (for_change) {
        int r = file_make_directories(folder, streq(status->kind, "system") ? 0755 : 0700, err);
        if (r < 0)
            return r;
        log->lock = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
        if (log->lock < 0 || flock(log->lock, LOCK_EX) < 0)
            return error_errno(err, "lock", folder);
    }
    return read_log(arena, log, err);
}

int undo_log_write(const UndoLog *log, Error *err) {
    _cleanup_(arena_done) Arena arena = {0};
    _cleanup_(buffer_done) Buffer text = {0};
    if (log->list.count == 0)
        return unlink(log->path) < 0 && errno != ENOENT ? error_errno(err, "remove", log->path) : 0;
    buffer_add_text(&text, HEADING "\r\n");
    FOREACH (entry, &log->list) {
        const char *const cells[] = {entry->source, entry->queue, action_names[entry->action],
                                     entry->id,     entry->name,  entry->value};
        for (size_t i = 0; i < ELEMENTSOF(cells); i++)
            csv_add_cell(&text, text_escape_invalid(&arena, cells[i]), i + 1 == ELEMENTSOF(cells));
    }
    /* The folder is the service's, so root must not follow a link there. */
    return text.failed || arena.failed ? error_memory(err)
                                       : file_put(log->path, buffer_span(&text), /* overwrite= */ true, err);
}

void undo_log_close(UndoLog *log) {
    if (log->path)
        closep(&log->lock);
}
