#include "client/install/undo.h"

#include "base/file.h"
#include "base/text.h"
#include "client/cups/queue/enable.h"
#include "client/cups/queue/server.h"
#include "client/install/fact-table.h"
#include "client/lookup/papers.h"
#include "icc/profile.h"

int undo_entries_of_sources(InstallTarget *target, const UndoEntries *all, const Strings *sources,
                            UndoEntries *ret, Error *err) {
    *ret = (UndoEntries){0};
    FOREACH (source, sources) {
        const char *path = path_absolute(target->arena, *source);
        bool exact = false, found = false;
        FOREACH (entry, all)
            exact |= streq(entry->source, path);
        FOREACH (entry, all) {
            if (!(exact ? streq(entry->source, path) : streq(path_name(entry->source), *source)) ||
                (target->queue && !strcaseeq(entry->queue, target->queue)))
                continue;
            found = true;
            LIST_PUSH(target->arena, ret, *entry);
        }
        if (!found)
            return error_set(err, -ENOENT,
                             "nothing was installed from %s%s%s; 'iccmatch uninstall' lists what was", *source,
                             target->queue ? " for " : "", text_or(target->queue, ""));
    }
    return 0;
}

/* Another installation that has brought the same profile, or relies on the same queue or folder. */
static const UndoEntry *heir_of(const UndoEntries *kept, const UndoEntry *entry) {
    FOREACH (other, kept) {
        bool same_queue = strcaseeq(other->queue, entry->queue),
             has_profile = other->action == UNDO_FILE_INSTALLED && streq(other->id, entry->id);
        if (entry->action == UNDO_QUEUE_ENABLED ? same_queue
            : entry->action == UNDO_FOLDER_CREATED
                ? other->action == UNDO_FILE_INSTALLED && path_is_within(other->value, entry->value)
                : has_profile && (same_queue || !streq(entry->name, "PRINT_queue")))
            return other;
    }
    return NULL;
}

static int restore_facts(InstallTarget *target, const UndoEntries *undone, FactTable *table, Error *err) {
    FOREACH (entry, undone)
        if (*entry->name)
            fact_table_want(table, entry->id, entry->name);
    int r = fact_table_read(table, &target->service, err);
    for (size_t i = undone->count; r >= 0 && i-- > 0;) {
        const UndoEntry *entry = &undone->items[i];
        FactCell *cell = fact_table_cell(table, entry->id, entry->name);
        bool corrected = false;
        if (!cell)
            continue;
        FOREACH (value, &cell->values) {
            UndoEntry own = *entry;
            own.action = UNDO_FACT_REMOVED;
            own.value = *value;
            corrected |= !undo_entries_contain(undone, &own);
        }
        if (entry->action == UNDO_FACT_ADDED)
            cell->values = strings_without(target->arena, &cell->values, entry->value);
        else if (!corrected)
            strings_add(target->arena, &cell->values, entry->value);
    }
    return r < 0 ? r : fact_table_write(table, &target->service, err);
}

static int remove_file(InstallTarget *target, const UndoEntry *entry, Error *err) {
    _cleanup_(buffer_done) Buffer bytes = {0};
    _cleanup_(arena_done) Arena scratch = {0};
    IccProfile profile;
    if (access(entry->value, F_OK) < 0 && errno == ENOENT)
        return 0;
    if (icc_profile_load(&scratch, entry->value, &bytes, &profile, err) >= 0 &&
        streq(icc_id_digits(&scratch, icc_profile_id(&profile)), entry->id))
        return unlink(entry->value) < 0 ? error_errno(err, "remove", entry->value) : 0;
    LIST_PUSH(target->arena, &target->notes,
              arena_printf(target->arena, "%s has been changed, so it stays", entry->value));
    return 0;
}

void refresh_menu(InstallTarget *target, const char *name) {
    _cleanup_(queue_done) Queue queue = {.name = name};
    Error err;
    if (queue_refresh(&queue, &(EnableOptions){.service = &target->service}, &err) < 0)
        LIST_PUSH(target->arena, &target->notes,
                  arena_printf(target->arena, "%s; its menu follows with the next 'iccmatch printer refresh'",
                               err.message));
}

/* Finds what would fail halfway. enabled are the queues that may have to be switched back. */
static int check_undoable(InstallTarget *target, const UndoEntries *undone, const Strings *enabled,
                          Error *err) {
    FOREACH (name, enabled) {
        _cleanup_(queue_done) Queue queue = {.name = *name};
        int r = queue_read_attributes(&queue, err);
        if (r >= 0)
            r = queue_check_idle(&queue, err);
        if (r < 0 && r != -ENOENT)
            return r;
    }

    FOREACH (entry, undone)
        if (entry->action == UNDO_FILE_INSTALLED && access(entry->value, F_OK) == 0 &&
            access(path_parent(target->arena, entry->value), W_OK) < 0)
            return error_errno(err, "remove", entry->value);
    return 0;
}

/* Switches the queue back if it has no paper left, and then adds its name and its former mark to the list. */
static int disable_if_empty(InstallTarget *target, const char *name, Pairs *disabled, Error *err) {
    _cleanup_(queue_done) Queue queue = {.name = name};
    Papers papers;
    int r = papers_of_queue(&target->service, &queue.arena, name, &papers, err);
    if (r < 0 || papers.count > 0)
        return r;

    r = queue_read_attributes(&queue, err);
    const char *mark = arena_strdup(target->arena, queue.mark);
    if (r >= 0)
        r = queue_disable(&queue, &(EnableOptions){0}, err);
    if (r >= 0 && mark)
        LIST_PUSH(target->arena, disabled, (Pair){name, mark});
    return r == -ENOENT ? 0 : r;
}

/* Puts the facts back, and enables again what was switched back. The mark holds all that takes. */
static int give_up(InstallTarget *target, FactTable *table, const Pairs *disabled, int status, Error *err) {
    Error second;
    int r = fact_table_revert(table, &target->service, &second);
    FOREACH (one, disabled) {
        _cleanup_(queue_done) Queue queue = {.name = one->name};
        if (r >= 0)
            r = queue_reload(&queue, &second);
        if (r >= 0)
            r = queue_write(&queue, (QueueConfig){buffer_span(&queue.text), one->value}, &second);
        if (r >= 0)
            r = queue_refresh(&queue, &(EnableOptions){.service = &target->service}, &second);
    }

    if (r < 0)
        return error_set(err, status, "%.400s; a part has been undone, so run it again (%.400s)", err->message,
                         second.message);
    return error_set(err, status, "%s; the papers stay installed", err->message);
}

static int remove_files(InstallTarget *target, const UndoEntries *undone, Error *err) {
    FOREACH (entry, undone) {
        int r = entry->action == UNDO_FILE_INSTALLED ? remove_file(target, entry, err) : 0;
        if (r < 0)
            return r;
    }

    for (size_t i = undone->count; i-- > 0;)
        if (undone->items[i].action == UNDO_FOLDER_CREATED)
            rmdir(undone->items[i].value);
    return 0;
}

/* The files go only when the queues have been switched back, since that can still fail. */
static int carry_out(InstallTarget *target, const UndoEntries *undone, Error *err) {
    FactTable table = {.arena = target->arena};
    Strings queues = {0}, enabled = {0};
    Pairs disabled = {0};
    FOREACH (entry, undone) {
        if (*entry->queue && !target->ppd)
            strings_add(target->arena, &queues, entry->queue);
        if (entry->action == UNDO_QUEUE_ENABLED && !target->ppd)
            strings_add(target->arena, &enabled, entry->queue);
    }

    int r = queues.count > 0 ? server_require_local(err) : 0;
    if (r >= 0)
        r = check_undoable(target, undone, &enabled, err);
    if (r >= 0)
        r = restore_facts(target, undone, &table, err);
    if (r < 0)
        return r;

    FOREACH (name, &enabled) {
        r = disable_if_empty(target, *name, &disabled, err);
        if (r < 0)
            return give_up(target, &table, &disabled, r, err);
    }

    r = remove_files(target, undone, err);
    FOREACH (name, &queues)
        refresh_menu(target, *name);
    return r;
}

int undo_entries(InstallTarget *target, UndoLog *log, const UndoEntries *undone, Error *err) {
    UndoEntries others = {0}, kept = {0}, due = {0};
    FOREACH (entry, &log->list)
        if (!undo_entries_contain(undone, entry))
            LIST_PUSH(target->arena, &others, *entry);
    FOREACH (entry, &log->list) {
        UndoEntry passed = *entry;
        const UndoEntry *heir = undo_entries_contain(undone, entry) ? heir_of(&others, entry) : entry;
        if (heir) {
            passed.source = heir->source;
            passed.queue = heir->queue;
        }
        if (heir && (heir == entry || !undo_entries_contain(&others, &passed)))
            LIST_PUSH(target->arena, &kept, passed);
        else if (!heir)
            LIST_PUSH(target->arena, &due, passed);
    }
    int r = target->arena->failed ? error_memory(err) : carry_out(target, &due, err);
    if (r < 0)
        return r;
    log->list = kept;
    return undo_log_write(log, err);
}

int undo_sources(InstallTarget *target, const Strings *sources, Error *err) {
    _cleanup_(undo_log_close) UndoLog log = {0};
    ServiceStatus status;
    UndoEntries undone;
    int r = service_await_ready(&target->service, target->arena, &status, err);
    if (r >= 0)
        r = undo_log_open(target->arena, &status, /* for_change= */ true, &log, err);
    if (r >= 0)
        r = undo_entries_of_sources(target, &log.list, sources, &undone, err);
    return r < 0 ? r : undo_entries(target, &log, &undone, err);
}
