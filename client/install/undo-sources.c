#include "client/install/undo-sources.h"

#include "base/file.h"
#include "base/text.h"

static bool log_has_source(const UndoLog *log, const char *path) {
    FOREACH (entry, &log->entries)
        if (streq(entry->source, path))
            return true;

    return false;
}

/* Returns whether a paper has lost the profile for the sake of another one. */
static bool is_replaced(const UndoEntries *entries, const char *id) {
    FOREACH (entry, entries)
        if (undo_entry_is_about_profile(entry, UNDO_FACT_REMOVED) && streq(entry->value, id) &&
            !streq(entry->id, id))
            return true;
    return false;
}

/* A profiler writes each new measurement over the last. Returns the ID of the latest if the entries are those
 * of such a file, and otherwise NULL. */
static const char *find_latest_measurement(Arena *arena, const UndoEntries *entries) {
    Strings in_use = {0};
    bool has_replaced_one = false;

    FOREACH (entry, entries) {
        if (entry->action != UNDO_FILE_INSTALLED)
            continue;

        if (is_replaced(entries, entry->id))
            has_replaced_one = true;
        else
            strings_add(arena, &in_use, entry->id);
    }
    return has_replaced_one && in_use.count == 1 ? in_use.items[0] : NULL;
}

static UndoEntries entries_of_source(const InstallTarget *target, const UndoLog *log, const char *source) {
    const char *path = path_absolute(target->arena, source);
    bool is_known_path = log_has_source(log, path);
    UndoEntries entries = {0};

    FOREACH (entry, &log->entries) {
        bool is_from_source =
            is_known_path ? streq(entry->source, path) : streq(path_name(entry->source), source);
        bool is_for_queue = !target->queue || strcaseeq(entry->queue, target->queue);
        if (is_from_source && is_for_queue)
            LIST_PUSH(target->arena, &entries, *entry);
    }
    return entries;
}

static int add_entries_of_source(InstallTarget *target, const UndoLog *log, const char *source,
                                 UndoEntries *found, Error *err) {
    Arena *arena = target->arena;
    UndoEntries entries = entries_of_source(target, log, source);
    if (entries.count == 0) {
        const char *for_queue = target->queue ? arena_printf(arena, " for %s", target->queue) : "";
        return error_set(err, -ENOENT,
                         "nothing was installed from %s%s; 'iccmatch uninstall' lists what has been installed",
                         source, for_queue);
    }

    /* The installed copy of an earlier measurement may be the only one left. */
    const char *latest = find_latest_measurement(arena, &entries);
    FOREACH (entry, &entries)
        if (!latest || streq(entry->id, latest))
            LIST_PUSH(arena, found, *entry);

    if (latest)
        strings_add(arena, &target->notes,
                    arena_printf(arena,
                                 "%s held another profile when it was installed before, and that stays; "
                                 "uninstall it again to undo that too",
                                 source));
    return 0;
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
