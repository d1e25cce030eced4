#include "client/install/transaction-plan.h"

#include "base/file.h"
#include "base/text.h"
#include "client/cups/ppd/hook.h"
#include "client/cups/queue/enable.h"
#include "client/cups/queue/server.h"
#include "client/install/backup-restore.h"
#include "client/install/entry-name.h"
#include "client/install/install-folder.h"
#include "client/install/profile-file.h"

void transaction_plan_done(TransactionPlan *plan) {
    undo_log_close(&plan->log);
    queue_done(&plan->queue);
}

static void record_path(TransactionPlan *plan, const InstallItem *item, UndoAction action, const char *path) {
    UndoEntry entry = install_item_undo_entry(plan->target, item, action, /* name= */ "", path);
    LIST_PUSH(plan->target->arena, &plan->entries, entry);
}

/* Returns false if the plan creates something else at this path already. */
static bool claim_path(TransactionPlan *plan, const char *path) {
    return map_add(plan->target->arena, &plan->claimed_paths, path, 0);
}

/* Plans to create the folder and its parents, as far as they are missing. */
static void plan_folders(TransactionPlan *plan, const InstallItem *item, const char *folder) {
    if (!install_folder_is_missing(folder) || !claim_path(plan, folder))
        return;

    plan_folders(plan, item, path_parent(plan->target->arena, folder));
    record_path(plan, item, UNDO_FOLDER_CREATED, folder);
}

static bool path_exists(const char *path) {
    struct stat status;
    return lstat(path, &status) == 0;
}

/* Chooses the item's path. Another file of that name is never replaced: the new one becomes "NAME (2).icc". */
static void plan_copy(TransactionPlan *plan, InstallItem *item) {
    Arena *arena = plan->target->arena;
    const char *folder = plan->transaction->folder;
    const char *name = entry_name_for_profile(arena, path_name(item->staged_path));
    const char *suffix = strrchr(name, '.');

    item->path = path_join(arena, folder, name);
    for (unsigned number = 2; !arena->failed; number++) {
        if (!path_exists(item->path) && claim_path(plan, item->path))
            break;
        if (profile_file_has_id(item->path, item->id))
            return;

        item->path = arena_printf(arena, "%s/%.*s (%u)%s", folder, (int)(suffix - name), name, number, suffix);
    }

    plan_folders(plan, item, folder);
    record_path(plan, item, UNDO_FILE_INSTALLED, item->path);
    plan->has_changes = true;
}

static bool can_use_installed_file(const TransactionPlan *plan, const InstallItem *item,
                                   const ProfileSummary *installed) {
    struct stat status;
    if (!streq(installed->id, item->id) || stat(installed->exact_path, &status) < 0)
        return false;

    /* The print filter runs as another user. */
    return !plan->target->queue || (status.st_mode & S_IROTH);
}

static bool log_has_file(const UndoLog *log, const char *path) {
    FOREACH (entry, &log->entries)
        if (entry->action == UNDO_FILE_INSTALLED && streq(entry->value, path))
            return true;

    return false;
}

static int plan_item(TransactionPlan *plan, InstallItem *item, Error *err) {
    InstallTarget *target = plan->target;
    ProfileInfo installed = {0};
    int r = service_get_profile(&target->service, target->arena, request_with_text(ICCMATCH_GET, item->id),
                                &installed, err);

    /* A profile that the service cannot give us is copied. */
    bool is_unavailable = r == -ENOENT || r == -ENOTUNIQ || r == -EACCES;
    if (r < 0 && !is_unavailable)
        return r;

    plan->offers_papers |= target->queue && install_item_is_paper(item);
    plan->withdraws_papers |= target->queue && item->withdrawn;

    UndoEntry declining = install_item_undo_entry(target, item, UNDO_OFFER_DECLINED, "", "");
    if (item->declined && !undo_entries_contain(&plan->log.entries, &declining)) {
        LIST_PUSH(target->arena, &plan->entries, declining);
        plan->has_changes = true;
    }

    if (!can_use_installed_file(plan, item, &installed.summary)) {
        plan_copy(plan, item);
        return 0;
    }

    /* A file that another installation has brought is to stay until both are undone. */
    item->path = installed.summary.exact_path;
    if (log_has_file(&plan->log, item->path))
        record_path(plan, item, UNDO_FILE_INSTALLED, item->path);
    return 0;
}

static int find_whether_papers_change(TransactionPlan *plan, Error *err) {
    if (plan->has_changes || (!plan->offers_papers && !plan->withdraws_papers))
        return 0;

    PaperPlan papers;
    int r = paper_plan_make(plan->target, plan->transaction, &plan->log.entries, &papers, err);
    if (r < 0)
        return r;

    plan->has_changes = papers.entries.count > 0 || plan->withdraws_papers;
    return 0;
}

static int plan_queue(TransactionPlan *plan, Error *err) {
    InstallTarget *target = plan->target;
    int r = queue_describe(target->queue, &plan->queue, err);
    if (r < 0)
        return r;

    EnableOptions options = {
        .service = &target->service,
        .force_raster = plan->transaction->force_raster,
        .dry_run = true,
    };
    r = queue_enable(&plan->queue, &options, err);
    if (r < 0)
        return r;

    plan->has_changes |= !hook_is_in_force(&plan->queue.arena, buffer_span(&plan->queue.text));
    if (queue_is_enabled(&plan->queue))
        return 0;

    /* Each download that brings a paper gets one entry. */
    FOREACH (item, &plan->transaction->items) {
        UndoEntry entry = install_item_undo_entry(target, item, UNDO_QUEUE_ENABLED, "", "");
        if (install_item_is_paper(item) && !undo_entries_contain(&plan->entries, &entry))
            LIST_PUSH(target->arena, &plan->entries, entry);
    }
    return 0;
}

static int choose_folder(TransactionPlan *plan, const ServiceStatus *status, Error *err) {
    InstallTarget *target = plan->target;
    Transaction *transaction = plan->transaction;
    if (transaction->folder)
        transaction->folder = path_absolute(target->arena, transaction->folder);
    else
        transaction->folder = install_folder_default(target->arena, status);

    if (install_folder_is_scanned(target->arena, status, transaction->folder))
        return 0;

    /* Files can be copied anywhere, but a paper needs a profile that the service knows. */
    const char *warning = arena_printf(
        target->arena,
        "the service does not look into %s; add it to iccmatchd.conf as an ExtraDirectory, or leave out --into",
        transaction->folder);
    if (target->queue || transaction->backup.source)
        return error_set(err, -EINVAL, "%s", warning);

    strings_add(target->arena, &target->notes, warning);
    return 0;
}

static int make_plan(TransactionPlan *plan, bool dry_run, Error *err) {
    InstallTarget *target = plan->target;
    bool uses_cups = target->queue && !target->ppd;

    ServiceStatus status;
    int r = service_await_ready(&target->service, target->arena, &status, err);
    if (r >= 0)
        r = choose_folder(plan, &status, err);
    if (r >= 0 && uses_cups)
        r = server_require_local(err);
    if (r >= 0 && !dry_run)
        r = undo_log_open_for_change(target->arena, &status, &plan->log, err);
    if (r < 0)
        return r;

    /* A log that cannot be read is reported when it is to be changed. */
    if (dry_run)
        undo_log_read(target->arena, &status, &plan->log, &(Error){0});

    FOREACH (item, &plan->transaction->items) {
        r = plan_item(plan, item, err);
        if (r < 0)
            return r;
    }

    plan->enables_queue = uses_cups && plan->offers_papers;
    if (plan->enables_queue) {
        r = plan_queue(plan, err);
        if (r < 0)
            return r;
    }
    return arena_check(target->arena, err);
}

int transaction_plan_make(TransactionPlan *plan, Error *err) {
    return make_plan(plan, /* dry_run= */ false, err);
}

int transaction_dry_run(InstallTarget *target, Transaction *transaction, bool *ret_has_changes, Error *err) {
    _cleanup_(transaction_plan_done) TransactionPlan plan = {.target = target, .transaction = transaction};
    int r = make_plan(&plan, /* dry_run= */ true, err);
    if (r >= 0)
        r = find_whether_papers_change(&plan, err);
    if (r >= 0 && transaction->backup.source)
        r = backup_plan_make(target, transaction, &(BackupPlan){0}, err);
    if (r < 0)
        return r;

    *ret_has_changes = plan.has_changes || transaction->backup.source;
    return 0;
}
