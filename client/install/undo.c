#include "client/install/undo.h"

#include "base/file.h"
#include "base/text.h"
#include "client/common/paper-service.h"
#include "client/cups/queue/enable.h"
#include "client/cups/queue/server.h"
#include "client/install/profile-file.h"
#include "client/install/undo-assignments.h"
#include "client/install/undo-sources.h"

/* A queue that has been disabled, with what it takes to enable it again in the same way. */
typedef struct DisabledQueue {
    const char *name;
    const char *mark;
} DisabledQueue;

typedef LIST(DisabledQueue) DisabledQueues;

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

/* Returns what still has the profile, or NULL. What the profile or a drop-in states does not count. */
static const char *find_user_of_profile(InstallTarget *target, const char *id) {
    ProfileInfo profile;
    if (service_get_profile(&target->service, target->arena, request_with_text(ICCMATCH_GET, id), &profile,
                            &(Error){0}) < 0)
        return NULL;

    if (profile.papers.count > 0)
        return arena_printf(target->arena, "the paper %s", profile.papers.items[0].name);
    FOREACH (fact, &profile.facts)
        if (streq(fact->name, FACT_NAME_QUEUE) && streq(fact->evidence.code, "assigned"))
            return arena_printf(target->arena, "the queue %s", fact->value);
    return NULL;
}

/* Returns the entries of the files that are still in use, and of their folders. */
static UndoEntries find_files_in_use(InstallTarget *target, const UndoEntries *entries) {
    Arena *arena = target->arena;
    UndoEntries in_use = {0};
    FOREACH (entry, entries) {
        const char *user =
            entry->action == UNDO_FILE_INSTALLED ? find_user_of_profile(target, entry->id) : NULL;
        if (!user)
            continue;

        FOREACH (folder, entries)
            if (folder->action == UNDO_FOLDER_CREATED && path_is_within(entry->value, folder->value) &&
                !undo_entries_contain(&in_use, folder))
                LIST_PUSH(arena, &in_use, *folder);
        LIST_PUSH(arena, &in_use, *entry);
        install_target_add_note(target,
                                arena_printf(arena, "%s stays, because %s uses it", entry->value, user));
    }
    return in_use;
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

static bool is_to_be_removed(const UndoEntries *entries, const char *id) {
    FOREACH (entry, entries)
        if (entry->action == UNDO_FILE_INSTALLED && streq(entry->id, id))
            return true;
    return false;
}

/* Gives whether a profile that stays is for the queue, as a paper or otherwise. */
static int queue_has_profiles(InstallTarget *target, const char *name, const UndoEntries *entries, bool *ret,
                              Error *err) {
    Arena *arena = target->arena;
    PaperInfos papers;
    ProfileInfos profiles;
    Pairs conditions = pairs_with(arena, &(Pairs){0}, "queue", name);
    int r = service_list_papers(&target->service, arena, name, &papers, err);
    if (r >= 0)
        r = service_list_profiles(&target->service, arena, &conditions, &profiles, err);
    if (r < 0)
        return r;

    *ret = false;
    FOREACH (paper, &papers)
        *ret |= paper_is_installed(paper) && !is_to_be_removed(entries, paper_profile(paper)->id);
    FOREACH (profile, &profiles)
        *ret |= profile_fact(profile, "queue", STATED_FACTS) && !is_to_be_removed(entries, profile->summary.id);
    return 0;
}

/* Disables the queue if no profile is left for it, and then adds it to the list. */
static int disable_if_unused(InstallTarget *target, const char *name, const UndoEntries *entries,
                             DisabledQueues *disabled, Error *err) {
    bool is_used;
    int r = queue_has_profiles(target, name, entries, &is_used, err);
    if (r < 0 || is_used)
        return r;

    _cleanup_(queue_done) Queue queue = {.name = name};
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
static void roll_back(InstallTarget *target, UndoneAssignments *undone, const DisabledQueues *disabled,
                      Error *err) {
    Error rollback_error;
    int r = undo_assignments_revert(target, undone, &rollback_error);
    FOREACH (queue, disabled)
        if (r >= 0)
            r = enable_again(target, queue, &rollback_error);

    if (r < 0)
        error_format(err, "%.400s; a part has been undone, so run it again (%.400s)", err->message,
                     rollback_error.message);
    else
        error_format(err, "%s; the papers stay installed", err->message);
}

/* Gives the entries of the files that stay. */
static int undo_changes(InstallTarget *target, const UndoEntries *entries, UndoFiles files,
                        UndoEntries *ret_kept, Error *err) {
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

    UndoneAssignments undone;
    r = undo_assignments(target, entries, &undone, err);
    if (r < 0)
        return r;

    *ret_kept = files == UNDO_UNUSED_FILES ? find_files_in_use(target, entries) : (UndoEntries){0};
    UndoEntries rest = undo_entries_without(target->arena, entries, ret_kept);

    DisabledQueues disabled = {0};
    FOREACH (name, &enabled_queues) {
        r = disable_if_unused(target, *name, &rest, &disabled, err);
        if (r < 0) {
            roll_back(target, &undone, &disabled, err);
            return r;
        }
    }

    /* The files go last, because removing them cannot be rolled back. */
    r = remove_files(target, &rest, err);
    FOREACH (name, &queues)
        refresh_menu_or_note(target, *name);
    return r;
}

/* Returns whether undoing `other` would bring back what the change has added, which must then be undone after
 * it. */
static bool has_replaced(const UndoEntry *other, const UndoEntry *change) {
    if (!isempty(change->paper))
        return undo_entry_is_about_profile(other, UNDO_FACT_REMOVED) &&
               strcaseeq(other->paper, change->paper) && streq(other->value, change->id);

    return other->action == UNDO_FACT_REMOVED && change->action == UNDO_FACT_ADDED && isempty(other->paper) &&
           streq(other->id, change->id) && streq(other->name, change->name) &&
           streq(other->value, change->value);
}

/* Returns whether the installation that `other` belongs to has made another paper of the change's profile. */
static bool has_second_paper(const UndoEntries *others, const UndoEntry *other, const UndoEntry *change) {
    FOREACH (entry, others)
        if (undo_entry_is_about_profile(entry, UNDO_FACT_ADDED) && streq(entry->source, other->source) &&
            strcaseeq(entry->queue, other->queue) && streq(entry->value, change->id) &&
            !strcaseeq(entry->paper, change->paper))
            return true;
    return false;
}

/* Returns whether the installation that `other` belongs to relies on the change. */
static bool relies_on_change(const UndoEntries *others, const UndoEntry *other, const UndoEntry *change) {
    bool is_same_queue = strcaseeq(other->queue, change->queue);
    if (change->action == UNDO_QUEUE_ENABLED)
        return is_same_queue;
    if (change->action == UNDO_FOLDER_CREATED)
        return other->action == UNDO_FILE_INSTALLED && path_is_within(other->value, change->value);

    bool has_same_file = other->action == UNDO_FILE_INSTALLED && streq(other->id, change->id);
    if (change->action == UNDO_FILE_INSTALLED)
        return has_same_file;
    if (has_replaced(other, change))
        return true;
    if (has_same_file && is_same_queue && !has_second_paper(others, other, change))
        return true;

    /* The papers that earlier releases made of one profile share all its facts, except for their queues. */
    bool is_shared = isempty(change->paper) && !streq(change->name, FACT_NAME_QUEUE);
    return is_shared && undo_entry_assigns_queue(other) && streq(other->id, change->id);
}

static const UndoEntry *find_dependant(const UndoEntries *others, const UndoEntry *change) {
    FOREACH (other, others)
        if (relies_on_change(others, other, change))
            return other;

    return NULL;
}

/* Of the queue's other installations, only files may be left that are in use elsewhere. */
static bool may_leave_queue_empty(const UndoEntries *others, const UndoEntry *change) {
    if (change->action != UNDO_QUEUE_ENABLED)
        return false;

    FOREACH (other, others)
        if (other->action == UNDO_FACT_ADDED && strcaseeq(other->queue, change->queue))
            return false;
    return true;
}

int undo_entries(InstallTarget *target, UndoLog *log, const UndoEntries *entries, UndoFiles files, Error *err) {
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
        if (!dependant || may_leave_queue_empty(&others, entry))
            LIST_PUSH(arena, &to_undo, *entry);
        if (!dependant)
            continue;

        /* The change passes to the installation that relies on it, and will be undone with that one. */
        UndoEntry transferred = *entry;
        transferred.source = dependant->source;
        transferred.queue = dependant->queue;
        if (!isempty(entry->paper))
            transferred.id = dependant->id;
        if (!undo_entries_contain(&others, &transferred))
            LIST_PUSH(arena, &to_keep, transferred);
    }
    if (arena->failed)
        return error_memory(err);

    UndoEntries kept;
    int r = undo_changes(target, &to_undo, files, &kept, err);
    if (r < 0)
        return r;

    FOREACH (entry, &kept)
        LIST_PUSH(arena, &to_keep, *entry);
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

    return undo_entries(target, &log, &entries, UNDO_UNUSED_FILES, err);
}
