#include "client/install/transaction.h"

#include <grp.h>
#include <pwd.h>
#include <signal.h>

#include "base/file.h"
#include "base/text.h"
#include "client/cups/ppd/driver-options.h"
#include "client/cups/ppd/hook.h"
#include "client/cups/queue/enable.h"
#include "client/cups/queue/server.h"
#include "client/install/entry-name.h"
#include "client/install/fact-table.h"
#include "client/install/profile-file.h"
#include "client/install/undo.h"
#include "client/lookup/papers.h"
#include "icc/profile.h"

#define NAME_QUEUE "PRINT_queue"
#define NAME_MEDIA_TYPE "PRINT_media_type"
#define SYSTEM_FOLDER "/usr/local/share/color/icc"

/* All that is to be done, worked out before anything is. */
typedef struct InstallPlan {
    InstallTarget *target;
    Transaction *transaction;
    ServiceStatus status;
    UndoLog log;
    UndoEntries entries;
    Map paths; /* that are taken */
    FactTable table;
    Queue queue, driver; /* the second is only to be read */
    bool changes, offers, withdraws;
    bool queue_in_doubt; /* cupsd ended while it was being enabled */
} InstallPlan;

static void install_plan_done(InstallPlan *w) {
    undo_log_close(&w->log);
    queue_done(&w->queue);
    queue_done(&w->driver);
}

const char *usual_folder(Arena *arena, const ServiceStatus *status) {
    const char *data = path_xdg(arena, "XDG_DATA_HOME", ".local/share"), *first = NULL,
               *wanted = geteuid() == 0 || streq(status->kind, "system") || !data
                             ? SYSTEM_FOLDER
                             : path_absolute(arena, path_join(arena, data, "icc"));
    FOREACH (member, &status->directories) {
        const char *folder = text_unescape(arena, *member);
        struct stat file;
        if (streq(folder, wanted))
            return folder;
        if (!first && (stat(folder, &file) < 0 || S_ISDIR(file.st_mode)))
            first = folder;
    }
    return text_or(first, wanted);
}

static void plan(InstallPlan *w, const InstallItem *item, UndoAction action, const char *name,
                 const char *value) {
    UndoEntry entry = {
        item->source, text_or(w->target->queue, ""),
        action,       action == UNDO_FOLDER_CREATED || action == UNDO_QUEUE_ENABLED ? "" : item->id,
        name,         value};
    if (action != UNDO_QUEUE_ENABLED || !undo_entries_contain(&w->entries, &entry))
        LIST_PUSH(w->target->arena, &w->entries, entry);
}

static void plan_folders(InstallPlan *w, const InstallItem *item, const char *folder) {
    if (access(folder, F_OK) == 0 || strlen(folder) <= 1 || !map_add(w->target->arena, &w->paths, folder, 0))
        return;
    plan_folders(w, item, path_parent(w->target->arena, folder));
    plan(w, item, UNDO_FOLDER_CREATED, "", folder);
}

static bool holds_profile(const char *path, const char *id) {
    _cleanup_(buffer_done) Buffer bytes = {0};
    _cleanup_(arena_done) Arena scratch = {0};
    IccProfile profile;
    return icc_profile_load(&scratch, path, &bytes, &profile, &(Error){0}) >= 0 &&
           streq(icc_id_digits(&scratch, icc_profile_id(&profile)), id);
}

/* Another file of that name is never replaced. */
static void plan_file(InstallPlan *w, InstallItem *item) {
    Arena *arena = w->target->arena;
    const char *name = entry_name_for_profile(arena, path_name(item->staged)), *suffix = strrchr(name, '.');
    struct stat status;
    item->path = path_join(arena, w->transaction->folder, name);
    for (unsigned number = 2;
         !arena->failed && (lstat(item->path, &status) == 0 || !map_add(arena, &w->paths, item->path, 0));
         number++) {
        if (holds_profile(item->path, item->id))
            return;
        item->path = arena_printf(arena, "%s/%.*s (%u)%s", w->transaction->folder, (int)(suffix - name), name,
                                  number, suffix);
    }
    plan_folders(w, item, w->transaction->folder);
    plan(w, item, UNDO_FILE_INSTALLED, "", item->path);
    w->changes = true;
}

static int plan_item(InstallPlan *w, InstallItem *item, Error *err) {
    const Value *installed = NULL;
    int r = service_send(&w->target->service, w->target->arena, request_with_text(ICCMATCH_GET, item->id),
                         &installed, err);
    if (r < 0 && r != -ENOENT && r != -ENOTUNIQ && r != -EACCES)
        return r;
    struct stat status;
    bool usable = streq(value_get_string(installed, "id"), item->id) &&
                  stat(value_get_path(installed), &status) == 0 &&
                  (!w->target->queue || (status.st_mode & S_IROTH));
    if (usable)
        item->path = value_get_path(installed);
    else
        plan_file(w, item);
    /* Then it stays until both installations are undone. */
    FOREACH (entry, &w->log.list)
        if (usable && entry->action == UNDO_FILE_INSTALLED && streq(entry->value, item->path)) {
            plan(w, item, UNDO_FILE_INSTALLED, "", item->path);
            break;
        }
    return 0;
}

static int normalize(InstallPlan *w, const InstallItem *item, Pairs *ret, Error *err) {
    const Value *entries;
    IccmatchRequest *request = request_with_pairs(ICCMATCH_NORMALIZE, &item->facts);
    iccmatch_request_set_flag(request, "force", true);
    int r = service_send(&w->target->service, w->target->arena, request, &entries, err);
    VALUE_FOREACH (entry, r >= 0 ? entries : NULL)
        *ret = pairs_with(w->target->arena, ret, value_get_string(entry->value, "name"),
                          value_get_string(entry->value, "value"));
    *ret = pairs_with(w->target->arena, ret, NAME_QUEUE, w->target->queue);
    return r;
}

/* A paper may serve several queues, each with its driver's own medium. */
static void plan_fact(InstallPlan *w, const InstallItem *item, const Pair *fact) {
    Arena *arena = w->target->arena;
    FactCell *cell = fact_table_cell(&w->table, item->id, fact->name),
             *queues = fact_table_cell(&w->table, item->id, NAME_QUEUE);
    if (!cell || !queues || strings_contain(&cell->values, fact->value))
        return;
    bool shared = strings_without(arena, &queues->before, w->target->queue).count > 0,
         adds = streq(fact->name, NAME_QUEUE) || (shared && streq(fact->name, NAME_MEDIA_TYPE));
    ppd_option_t *media = streq(fact->name, NAME_MEDIA_TYPE) ? medium_option(w->driver.ppd) : NULL;
    FOREACH (value, &cell->before)
        if (!adds || !**value || (media && ppdFindChoice(media, *value))) {
            plan(w, item, UNDO_FACT_REMOVED, fact->name, *value);
            cell->values = strings_without(arena, &cell->values, *value);
        }
    LIST_PUSH(arena, &cell->values, fact->value);
    plan(w, item, UNDO_FACT_ADDED, fact->name, fact->value);
    w->changes = true;
}

/* The other queues are assigned, or else none, to overrule a drop-in table or the profile's own word too. */
static int plan_withdrawal(InstallPlan *w, const InstallItem *item, Error *err) {
    Arena *arena = w->target->arena;
    FactCell *cell = fact_table_cell(&w->table, item->id, NAME_QUEUE);
    ProfileInfo profile;
    int r = service_get_profile(&w->target->service, arena, request_with_text(ICCMATCH_GET, item->id), &profile,
                                err);
    if (r < 0 || !cell)
        return r;
    cell->values = profile_other_queues(arena, &profile, w->target->queue);
    if (cell->values.count == 0)
        LIST_PUSH(arena, &cell->values, "");
    FOREACH (value, &cell->before)
        if (!strings_contain(&cell->values, *value))
            plan(w, item, UNDO_FACT_REMOVED, NAME_QUEUE, *value);
    FOREACH (value, &cell->values)
        if (!strings_contain(&cell->before, *value))
            plan(w, item, UNDO_FACT_ADDED, NAME_QUEUE, *value);
    w->changes = w->withdraws = true;
    return 0;
}

static int plan_facts(InstallPlan *w, Error *err) {
    size_t count = w->transaction->items.count;
    Pairs *facts = arena_alloc(w->target->arena, count + 1, sizeof *facts);
    if (!facts)
        return error_memory(err);
    for (size_t i = 0; i < count && w->target->queue; i++) {
        const InstallItem *item = &w->transaction->items.items[i];
        int r = item->facts.count > 0 ? normalize(w, item, &facts[i], err) : 0;
        if (r < 0)
            return r;
        FOREACH (fact, &facts[i])
            fact_table_want(&w->table, item->id, fact->name);
        if (item->withdrawn)
            fact_table_want(&w->table, item->id, NAME_QUEUE);
        w->offers |= facts[i].count > 0;
    }
    int r = !w->offers       ? 0
            : w->target->ppd ? queue_from_ppd(w->target->queue, w->target->ppd, &w->driver, err)
                             : queue_open(w->target->queue, &w->driver, err);
    if (r >= 0)
        r = fact_table_read(&w->table, &w->target->service, err);
    for (size_t i = 0; i < count && r >= 0; i++) {
        const InstallItem *item = &w->transaction->items.items[i];
        FOREACH (fact, &facts[i])
            plan_fact(w, item, fact);
        if (item->withdrawn)
            r = plan_withdrawal(w, item, err);
    }
    return r;
}

static int plan_queue(InstallPlan *w, Error *err) {
    EnableOptions how = {&w->target->service, w->transaction->force_raster, .dry_run = true};
    int r = queue_describe(w->target->queue, &w->queue, err);
    if (r >= 0)
        r = queue_enable(&w->queue, &how, err);
    if (r < 0)
        return r;
    w->changes |= !hook_is_in_force(&w->queue.arena, buffer_span(&w->queue.text));
    FOREACH (item, &w->transaction->items)
        if (item->facts.count > 0 && !queue_is_enabled(&w->queue))
            plan(w, item, UNDO_QUEUE_ENABLED, "", "");
    return 0;
}

static int check_folder(InstallPlan *w, Error *err) {
    InstallTarget *target = w->target;
    const char *folder = w->transaction->folder;
    FOREACH (scanned, &w->status.directories) {
        const char *root = text_unescape(target->arena, *scanned);
        if (path_is_within(folder, root) && !strstr(folder + strlen(root), "/."))
            return 0;
    }
    error_format(
        err,
        "the service does not look into %s; add it to iccmatchd.conf as an ExtraDirectory, or leave out --into",
        folder);
    if (!target->queue)
        strings_add(target->arena, &target->notes, arena_strdup(target->arena, err->message));
    return target->queue ? -EINVAL : 0;
}

static int prepare(InstallPlan *w, bool for_change, Error *err) {
    InstallTarget *target = w->target;
    w->table.arena = target->arena;
    int r = service_await_ready(&target->service, target->arena, &w->status, err);
    if (r < 0)
        return r;
    w->transaction->folder = w->transaction->folder ? path_absolute(target->arena, w->transaction->folder)
                                                    : usual_folder(target->arena, &w->status);
    r = check_folder(w, err);
    if (r >= 0 && target->queue && !target->ppd)
        r = server_require_local(err);
    if (r >= 0 && for_change)
        r = undo_log_open(target->arena, &w->status, for_change, &w->log, err);
    FOREACH (item, &w->transaction->items)
        if (r >= 0)
            r = plan_item(w, item, err);
    if (r >= 0)
        r = plan_facts(w, err);
    if (r >= 0 && w->offers && !target->ppd)
        r = plan_queue(w, err);
    return r < 0 ? r : arena_check(target->arena, err);
}

int transaction_dry_run(InstallTarget *target, Transaction *transaction, Error *err) {
    _cleanup_(install_plan_done) InstallPlan w = {target, .transaction = transaction};
    int r = prepare(&w, /* for_change= */ false, err);
    return r < 0 ? r : w.changes;
}

static int load_as_user(uid_t uid, Arena *arena, const char *path, Buffer *bytes, Error *err) {
    IccProfile profile;
    if (uid == 0)
        return icc_profile_load(arena, path, bytes, &profile, err);

    const struct passwd *user = getpwuid(uid);
    gid_t own_group = getegid();
    if (!user)
        return error_set(err, -EACCES, "there is no user with the ID %ju", (uintmax_t)uid);

    bool is_user =
        initgroups(user->pw_name, user->pw_gid) == 0 && setegid(user->pw_gid) == 0 && seteuid(uid) == 0;
    int r = is_user ? icc_profile_load(arena, path, bytes, &profile, err)
                    : error_errno(err, "act as", "the caller");
    if (seteuid(0) < 0 || setegid(own_group) < 0 || setgroups(0, NULL) < 0)
        return error_errno(err, "act as", "root");
    return r;
}

/* The file is checked again, because root may be copying what another user has staged. */
static int copy_item(const InstallItem *item, uid_t reader, Error *err) {
    _cleanup_(buffer_done) Buffer bytes = {0};
    _cleanup_(arena_done) Arena scratch = {0};
    const char *id;
    if (access(item->path, F_OK) == 0 && holds_profile(item->path, item->id))
        return 0;
    int r = load_as_user(reader, &scratch, item->staged, &bytes, err);
    if (r >= 0 && (profile_verify(&scratch, buffer_span(&bytes), &id, err) < 0 || !streq(id, item->id)))
        return error_set(err, -ESTALE, "%s has changed meanwhile", item->staged);
    return r < 0 ? r : file_put(item->path, buffer_span(&bytes), /* overwrite= */ false, err);
}

static int enable(InstallPlan *w, Error *err) {
    EnableOptions how = {&w->target->service, .force_raster = w->transaction->force_raster};
    bool in_force = hook_is_in_force(&w->queue.arena, buffer_span(&w->queue.text));
    int r = queue_enable(&w->queue, &how, err);
    if (r == -EBUSY && in_force)
        LIST_PUSH(&w->queue.arena, &how.notes, "the queue is printing, so its menu follows afterwards");
    FOREACH (note, &how.notes)
        if (r > 0 || r == -EBUSY)
            LIST_PUSH(w->target->arena, &w->target->notes, arena_strdup(w->target->arena, *note));
    w->changes |= r > 0;
    w->queue_in_doubt = r == -ECONNRESET;
    return r == -EBUSY && in_force ? 0 : r;
}

static int carry_out(InstallPlan *w, Error *err) {
    InstallTarget *target = w->target;
    int r = 0;
    /* The print filter runs as another user, whatever this one's umask. */
    FOREACH (action, &w->entries)
        if (r >= 0 && action->action == UNDO_FOLDER_CREATED &&
            (mkdir(action->value, 0755) < 0 || chmod(action->value, 0755) < 0))
            r = error_errno(err, "create", action->value);
    FOREACH (item, &w->transaction->items)
        if (r >= 0)
            r = copy_item(item, w->transaction->reader, err);
    if (r >= 0)
        r = service_await_ready(&target->service, target->arena, NULL, err);
    FOREACH (item, &w->transaction->items)
        if (r >= 0 && item->facts.count > 0)
            r = service_send(&target->service, target->arena, request_with_text(ICCMATCH_GET, item->path), NULL,
                             err);
    if (r >= 0)
        r = fact_table_write(&w->table, &target->service, err);
    if (r < 0 || target->ppd)
        return r;
    if (w->offers)
        return enable(w, err);
    if (w->withdraws)
        refresh_menu(target, target->queue);
    return 0;
}

static int take_back(InstallPlan *w, UndoEntries *fresh, int status, Error *err) {
    UndoEntries done = {0};
    Error second;
    /* Its menu may hold the papers by now, and then they must exist. */
    if (w->queue_in_doubt)
        return error_set(
            err, status,
            "the profiles and papers are installed, but CUPS stopped while %s was being enabled; once "
            "it runs, install again to finish that, or undo it all with 'iccmatch uninstall'",
            w->target->queue);

    /* Enabling comes last, so it has not happened. */
    FOREACH (entry, fresh)
        if (entry->action != UNDO_QUEUE_ENABLED)
            LIST_PUSH(w->target->arena, &done, *entry);
    w->log.list.count -= fresh->count;
    FOREACH (entry, &done)
        LIST_PUSH(w->target->arena, &w->log.list, *entry);
    if (undo_entries(w->target, &w->log, &done, &second) < 0)
        return error_set(err, status,
                         "%.400s; nor could it be taken back: %.400s; run it again, or 'iccmatch uninstall'",
                         err->message, second.message);
    return error_set(err, status, "%s; nothing was installed", err->message);
}

int transaction_commit(InstallTarget *target, Transaction *transaction, Error *err) {
    _cleanup_(install_plan_done) InstallPlan w = {target, .transaction = transaction};
    UndoEntries fresh = {0};
    sigset_t ending, before;
    if (!isatty(STDIN_FILENO))
        cups_never_prompt();
    int r = prepare(&w, /* for_change= */ true, err);
    if (r < 0)
        return r;
    FOREACH (action, &w.entries)
        if (!undo_entries_contain(&w.log.list, action))
            LIST_PUSH(target->arena, &fresh, *action);
    FOREACH (action, &fresh)
        LIST_PUSH(target->arena, &w.log.list, *action);
    sigemptyset(&ending);
    sigaddset(&ending, SIGINT);
    sigaddset(&ending, SIGTERM);
    sigaddset(&ending, SIGHUP);
    pthread_sigmask(SIG_BLOCK, &ending, &before);
    /* The entries come first, so that even what a power cut leaves can be undone. */
    r = target->arena->failed ? error_memory(err) : fresh.count > 0 ? undo_log_write(&w.log, err) : 0;
    if (r >= 0 && (r = carry_out(&w, err)) < 0)
        r = take_back(&w, &fresh, r, err);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return r < 0 ? r : w.changes;
}
