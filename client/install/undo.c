#include "client/install/undo.h"

#include "base/file.h"
#include "base/text.h"
#include "client/common/paper-service.h"
#include "client/cups/queue/enable.h"
#include "client/cups/queue/server.h"
#include "client/install/fact-table.h"
#include "client/install/profile-file.h"

/* A queue that has been disabled, with what it takes to enable it again in the same way. */
typedef struct DisabledQueue {
    const char *name;
    const char *mark;
} DisabledQueue;

typedef LIST(DisabledQueue) DisabledQueues;

static bool log_has_source(const UndoLog *log, const char *path) {
    FOREACH (entry, &log->entries)
        if (streq(entry->source, path))
            return true;

    return false;
}

static int add_entries_of_source(InstallTarget *target, const UndoLog *log, const char *source,
                                 UndoEntries *found, Error *err) {
    const char *path = path_absolute(target->arena, source);
    bool is_known_path = log_has_source(log, path);
    bool has_entry = false;

    FOREACH (entry, &log->entries) {
        bool is_from_source =
            is_known_path ? streq(entry->source, path) : streq(path_name(entry->source), source);
        bool is_for_queue = !target->queue || strcaseeq(entry->queue, target->queue);
        if (is_from_source && is_for_queue) {
            LIST_PUSH(target->arena, found, *entry);
            has_entry = true;
        }
    }
    if (has_entry)
        return 0;

    const char *for_queue = target->queue ? arena_printf(target->arena, " for %s", target->queue) : "";
    return error_set(err, -ENOENT,
                     "nothing was installed from %s%s; 'iccmatch uninstall' lists what has been installed",
                     source, for_queue);
}

int undo_find_entries(InstallTarget *target, const UndoLog *log, const Strings *sources, UndoEntries *ret,
                      Error *err) {
    *ret = (UndoEntries){0};

    FOREACH (source, sources) {
        int r = add_entries_of_source(target, log, *source, ret, err);
        if (r < 0)
            return r;
    }
    return 0;
}

/* Returns whether the cell has a value other than those that the installations removed from it. */
static bool has_other_value(const FactCell *cell, const UndoEntries *entries, const UndoEntry *removal) {
    FOREACH (value, &cell->values) {
        UndoEntry removal_of_value = *removal;
        removal_of_value.value = *value;
        if (!undo_entries_contain(entries, &removal_of_value))
            return true;
    }
    return false;
}

static void undo_fact(FactTable *table, const UndoEntries *entries, const UndoEntry *entry) {
    FactCell *cell = fact_table_cell(table, entry->id, entry->name);
    if (!cell)
        return;

    /* A removed value does not come back if somebody has assigned another one since. */
    if (entry->action == UNDO_FACT_ADDED)
        fact_cell_remove_value(table->arena, cell, entry->value);
    else if (!has_other_value(cell, entries, entry))
        strings_add(table->arena, &cell->values, entry->value);
}

static int restore_facts(InstallTarget *target, const UndoEntries *entries, FactTable *table, Error *err) {
    FOREACH (entry, entries)
        if (!isempty(entry->name))
            fact_table_include(table, entry->id, entry->name);

    int r = fact_table_read(table, &target->service, err);
    if (r < 0)
        return r;

    /* The last change is undone first. */
    for (size_t i = entries->count; i > 0; i--)
        undo_fact(table, entries, &entries->items[i - 1]);

    return fact_table_write(table, &target->service, err);
}

static int remove_profile(InstallTarget *target, const char *path, const char *id, Error *err) {
    if (access(path, F_OK) < 0 && errno == ENOENT)
        return 0;

    if (!profile_file_has_id(path, id)) {
        install_target_add_note(target, arena_printf(target->arena, "%s has been changed, so it stays", path));
        return 0;
    }

    if (unlink(path) < 0)
        return error_errno(err, "remove", path);
    return 0;
}

static int remove_files(InstallTarget *target, const UndoEntries *entries, Error *err) {
    FOREACH (entry, entries) {
        if (entry->action != UNDO_FILE_INSTALLED)
            continue;

        int r = remove_profile(target, entry->value, entry->id, err);
        if (r < 0)
            return r;
    }

    /* The innermost folder goes first. One that is not empty stays. */
    for (size_t i = entries->count; i > 0; i--) {
        const UndoEntry *entry = &entries->items[i - 1];
        if (entry->action == UNDO_FOLDER_CREATED)
            rmdir(entry->value);
    }
    return 0;
}

void refresh_menu_or_note(InstallTarget *target, const char *queue_name) {
    _cleanup_(queue_done) Queue queue = {.name = queue_name};
    Error err;
    if (queue_refresh(&queue, &(EnableOptions){.service = &target->service}, &err) >= 0)
        return;

    install_target_add_note(
        target, arena_printf(target->arena, "%s; its menu is updated by the next 'iccmatch printer refresh'",
                             err.message));
}

/* Looks for what would make undoing fail halfway: a queue that is printing, or a file that this user may not
 * remove. */
static int check_undoable(InstallTarget *target, const UndoEntries *entries, const Strings *enabled_queues,
                          Error *err) {
    FOREACH (name, enabled_queues) {
        _cleanup_(queue_done) Queue queue = {.name = *name};
        int r = queue_read_attributes(&queue, err);
        if (r >= 0)
            r = queue_check_idle(&queue, err);

        bool is_deleted = r == -ENOENT;
        if (r < 0 && !is_deleted)
            return r;
    }

    FOREACH (entry, entries) {
        bool has_file = entry->action == UNDO_FILE_INSTALLED && access(entry->value, F_OK) == 0;
        if (has_file && access(path_parent(target->arena, entry->value), W_OK) < 0)
            return error_errno(err, "remove", entry->value);
    }
    return 0;
}

/* Disables the queue if it has no paper left, and then adds it to the list. */
static int disable_if_empty(InstallTarget *target, const char *name, DisabledQueues *disabled, Error *err) {
    _cleanup_(queue_done) Queue queue = {.name = name};
    PaperInfos papers;
    int r = service_list_papers(&target->service, &queue.arena, name, &papers, err);
    if (r < 0)
        return r;
    FOREACH (paper, &papers)
        if (paper_is_installed(paper))
            return 0;

    r = queue_read_attributes(&queue, err);
    const char *mark = arena_strdup(target->arena, queue.mark);
    if (r >= 0)
        r = queue_disable(&queue, &(EnableOptions){0}, err);

    bool is_deleted = r == -ENOENT;
    if (r < 0)
        return is_deleted ? 0 : r;

    if (mark)
        LIST_PUSH(target->arena, disabled, (DisabledQueue){name, mark});
    return 0;
}

/* The mark holds the options that the queue was enabled with, and refreshing acts on it. */
static int enable_again(InstallTarget *target, const DisabledQueue *disabled, Error *err) {
    _cleanup_(queue_done) Queue queue = {.name = disabled->name};
    int r = queue_reload(&queue, err);
    if (r < 0)
        return r;

    r = queue_write(&queue, (QueueConfig){.text = buffer_span(&queue.text), .enable_option = disabled->mark},
                    err);
    if (r < 0)
        return r;

    return queue_refresh(&queue, &(EnableOptions){.service = &target->service}, err);
}

/* Puts back what has been undone so far, and adds to the error's message whether that worked. */
static void roll_back(InstallTarget *target, FactTable *table, const DisabledQueues *disabled, Error *err) {
    Error rollback_error;
    int r = fact_table_revert(table, &target->service, &rollback_error);
    FOREACH (queue, disabled)
        if (r >= 0)
            r = enable_again(target, queue, &rollback_error);

    if (r < 0)
        error_format(err, "%.400s; a part has been undone, so run it again (%.400s)", err->message,
                     rollback_error.message);
    else
        error_format(err, "%s; the papers stay installed", err->message);
}

static int undo_changes(InstallTarget *target, const UndoEntries *entries, Error *err) {
    bool uses_cups = !target->ppd;
    Strings queues = {0};
    Strings enabled_queues = {0};
    FOREACH (entry, entries) {
        if (uses_cups && !isempty(entry->queue))
            strings_add(target->arena, &queues, entry->queue);
        if (uses_cups && entry->action == UNDO_QUEUE_ENABLED)
            strings_add(target->arena, &enabled_queues, entry->queue);
    }

    int r = queues.count > 0 ? server_require_local(err) : 0;
    if (r >= 0)
        r = check_undoable(target, entries, &enabled_queues, err);
    if (r < 0)
        return r;

    FactTable table = {.arena = target->arena};
    r = restore_facts(target, entries, &table, err);
    if (r < 0)
        return r;

    DisabledQueues disabled = {0};
    FOREACH (name, &enabled_queues) {
        r = disable_if_empty(target, *name, &disabled, err);
        if (r < 0) {
            roll_back(target, &table, &disabled, err);
            return r;
        }
    }

    /* The files go last, because removing them cannot be rolled back. */
    r = remove_files(target, entries, err);
    FOREACH (name, &queues)
        refresh_menu_or_note(target, *name);
    return r;
}

/* Returns whether the installation that `other` belongs to relies on the change. */
static bool relies_on_change(const UndoEntry *other, const UndoEntry *change) {
    bool is_same_queue = strcaseeq(other->queue, change->queue);
    if (change->action == UNDO_QUEUE_ENABLED)
        return is_same_queue;

    if (other->action != UNDO_FILE_INSTALLED)
        return false;
    if (change->action == UNDO_FOLDER_CREATED)
        return path_is_within(other->value, change->value);

    /* It has brought the same profile, so it needs the file and the facts, except for another queue's name. */
    return streq(other->id, change->id) && (is_same_queue || !streq(change->name, FACT_NAME_QUEUE));
}

static const UndoEntry *find_dependant(const UndoEntries *others, const UndoEntry *change) {
    FOREACH (other, others)
        if (relies_on_change(other, change))
            return other;

    return NULL;
}

int undo_entries(InstallTarget *target, UndoLog *log, const UndoEntries *entries, Error *err) {
    Arena *arena = target->arena;
    UndoEntries others = undo_entries_without(arena, &log->entries, entries);
    UndoEntries to_keep = {0};
    UndoEntries to_undo = {0};

    FOREACH (entry, &log->entries) {
        if (!undo_entries_contain(entries, entry)) {
            LIST_PUSH(arena, &to_keep, *entry);
            continue;
        }

        const UndoEntry *dependant = find_dependant(&others, entry);
        if (!dependant) {
            LIST_PUSH(arena, &to_undo, *entry);
            continue;
        }

        /* The change passes to the installation that relies on it, and will be undone with that one. */
        UndoEntry transferred = *entry;
        transferred.source = dependant->source;
        transferred.queue = dependant->queue;
        if (!undo_entries_contain(&others, &transferred))
            LIST_PUSH(arena, &to_keep, transferred);
    }
    if (arena->failed)
        return error_memory(err);

    int r = undo_changes(target, &to_undo, err);
    if (r < 0)
        return r;

    log->entries = to_keep;
    return undo_log_write(log, err);
}

int undo_sources(InstallTarget *target, const Strings *sources, Error *err) {
    ServiceStatus status;
    int r = service_await_ready(&target->service, target->arena, &status, err);
    if (r < 0)
        return r;

    _cleanup_(undo_log_close) UndoLog log = {0};
    r = undo_log_open_for_change(target->arena, &status, &log, err);
    if (r < 0)
        return r;

    UndoEntries entries;
    r = undo_find_entries(target, &log, sources, &entries, err);
    if (r < 0)
        return r;

    return undo_entries(target, &log, &entries, err);
}
