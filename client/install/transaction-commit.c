#include "client/install/transaction-commit.h"

#include <signal.h>

#include "base/file.h"
#include "base/text.h"
#include "client/cups/ppd/hook.h"
#include "client/cups/queue/enable.h"
#include "client/install/authorisation.h"
#include "client/install/backup-restore.h"
#include "client/install/caller-file.h"
#include "client/install/profile-file.h"
#include "client/install/transaction-plan.h"
#include "client/install/undo.h"

/* The print filter runs as another user, so everybody must be able to enter a new folder. */
#define FOLDER_MODE 0755

static int create_folders(const TransactionPlan *plan, Error *err) {
    FOREACH (entry, &plan->entries) {
        if (entry->action != UNDO_FOLDER_CREATED)
            continue;

        /* chmod() gives back what the umask has taken away. */
        if (mkdir(entry->value, FOLDER_MODE) < 0 || chmod(entry->value, FOLDER_MODE) < 0)
            return error_errno(err, "create", entry->value);
    }
    return 0;
}

static int copy_item(const InstallItem *item, uid_t caller, Error *err) {
    if (profile_file_has_id(item->path, item->id))
        return 0;

    _cleanup_(buffer_done) Buffer bytes = {0};
    int r = caller_file_read(caller, item->staged_path, &bytes, err);
    if (r < 0)
        return r;

    /* The profile is checked again, because root may be copying what another user has staged. */
    _cleanup_(arena_done) Arena scratch = {0};
    const char *id;
    if (profile_verify(&scratch, buffer_span(&bytes), &id, err) < 0 || !streq(id, item->id))
        return error_set(err, -ESTALE, "%s has changed meanwhile", item->staged_path);

    return file_write_public(item->path, buffer_span(&bytes), /* overwrite= */ false, err);
}

/* Waits for the service to scan the new files, and fails if it has not found the profile of some paper. */
static int await_profiles(const TransactionPlan *plan, Error *err) {
    InstallTarget *target = plan->target;
    int r = service_await_ready(&target->service, target->arena, NULL, err);
    if (r < 0)
        return r;

    FOREACH (item, &plan->transaction->items) {
        if (!install_item_is_paper(item))
            continue;

        r = service_send(&target->service, target->arena, request_with_text(ICCMATCH_GET, item->path), NULL,
                         err);
        if (r < 0)
            return r;
    }
    return 0;
}

static int install_profiles(const TransactionPlan *plan, Error *err) {
    int r = create_folders(plan, err);
    if (r < 0)
        return r;

    FOREACH (item, &plan->transaction->items) {
        r = copy_item(item, plan->transaction->caller, err);
        if (r < 0)
            return r;
    }

    return await_profiles(plan, err);
}

/* The log is written before each step, so that even what a power cut leaves behind can be undone. */
static int log_ahead(TransactionPlan *plan, const UndoEntries *entries, UndoEntries *new_entries, Error *err) {
    Arena *arena = plan->target->arena;
    UndoEntries unlogged = undo_entries_without(arena, entries, &plan->log.entries);
    FOREACH (entry, &unlogged)
        LIST_PUSH(arena, &plan->log.entries, *entry);

    int r = arena_check(arena, err);
    if (r >= 0 && unlogged.count > 0)
        r = undo_log_write(&plan->log, err);

    FOREACH (entry, &unlogged)
        LIST_PUSH(arena, new_entries, *entry);
    return r;
}

static int install_papers(TransactionPlan *plan, UndoEntries *new_entries, Error *err) {
    InstallTarget *target = plan->target;
    PaperPlan papers;
    int r = paper_plan_make(target, plan->transaction, &plan->log.entries, &papers, err);
    if (r < 0 || papers.entries.count == 0)
        return r;

    r = log_ahead(plan, &papers.entries, new_entries, err);
    if (r < 0)
        return r;

    r = service_set_papers(&target->service, target->arena, &papers.changes, /* dry_run= */ false, NULL, err);
    if (r >= 0 && papers.paper_to_load) {
        r = service_load_paper(&target->service, target->queue, papers.paper_to_load, /* loaded= */ true, err);
        if (r >= 0)
            install_target_add_note(
                target,
                "the driver has no choice of medium, so its only paper is loaded, and every job gets it");
    }
    return status_of_service_change(r);
}

static int restore_backup(TransactionPlan *plan, UndoEntries *new_entries, Error *err) {
    BackupPlan backup;
    int r = backup_plan_make(plan->target, plan->transaction, &backup, err);
    if (r >= 0)
        r = log_ahead(plan, &backup.entries, new_entries, err);
    if (r < 0)
        return r;

    return backup_restore(plan->target, &backup, err);
}

/* Fails as queue_write() does. */
static int enable_queue(TransactionPlan *plan, Error *err) {
    InstallTarget *target = plan->target;
    bool had_hook = hook_is_in_force(&plan->queue.arena, buffer_span(&plan->queue.text));

    EnableOptions options = {.service = &target->service, .force_raster = plan->transaction->force_raster};
    int r = queue_enable(&plan->queue, &options, err);
    bool has_changed = r > 0;
    bool is_printing = r == -EBUSY;

    if (has_changed || is_printing)
        FOREACH (note, &options.notes)
            install_target_add_note(target, *note);

    /* A queue that has the hook lacks only the new menu, which can wait. */
    if (is_printing && had_hook) {
        install_target_add_note(target, "the queue is printing, so its menu is updated afterwards");
        return 0;
    }
    return r;
}

/* Undoes the entries at the end of the log, and adds to the error's message whether that worked. */
static void roll_back(TransactionPlan *plan, const UndoEntries *new_entries, Error *err) {
    Arena *arena = plan->target->arena;

    /* Enabling the queue is the last step, so it has not happened, and its entries are only dropped. */
    UndoEntries to_undo = {0};
    plan->log.entries.count -= new_entries->count;
    FOREACH (entry, new_entries) {
        if (entry->action == UNDO_QUEUE_ENABLED)
            continue;

        LIST_PUSH(arena, &to_undo, *entry);
        LIST_PUSH(arena, &plan->log.entries, *entry);
    }

    Error undo_error;
    if (undo_entries(plan->target, &plan->log, &to_undo, UNDO_ALL_FILES, &undo_error) < 0)
        error_format(err, "%.400s; undoing it has failed too: %.400s; run it again, or 'iccmatch uninstall'",
                     err->message, undo_error.message);
    else
        error_format(err, "%s; nothing was installed", err->message);
}

static int carry_out(TransactionPlan *plan, Error *err) {
    InstallTarget *target = plan->target;

    UndoEntries new_entries = {0};
    int r = log_ahead(plan, &plan->entries, &new_entries, err);
    if (r < 0)
        return r;

    r = install_profiles(plan, err);
    if (r >= 0 && (plan->offers_papers || plan->withdraws_papers))
        r = install_papers(plan, &new_entries, err);
    if (r >= 0 && plan->transaction->backup.source)
        r = restore_backup(plan, &new_entries, err);
    if (r >= 0 && plan->enables_queue) {
        r = enable_queue(plan, err);

        /* If cupsd ended during the request, the menu may list the papers by now, and so they must stay. */
        if (r == -ECONNRESET)
            return error_set(
                err, r,
                "the profiles and papers are installed, but CUPS stopped while %s was being enabled; once "
                "it runs, install again to finish that, or undo it all with 'iccmatch uninstall'",
                target->queue);
    }
    if (r < 0) {
        roll_back(plan, &new_entries, err);
        return r;
    }

    /* Enabling has brought the menu up to date already. */
    if (plan->withdraws_papers && !plan->enables_queue && !target->ppd)
        refresh_menu_or_note(target, target->queue);
    return 0;
}

static void block_termination(sigset_t *ret_former_mask) {
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, SIGTERM);
    sigaddset(&signals, SIGHUP);

    pthread_sigmask(SIG_BLOCK, &signals, ret_former_mask);
}

int transaction_commit(InstallTarget *target, Transaction *transaction, Error *err) {
    if (!isatty(STDIN_FILENO))
        cups_never_prompt();

    _cleanup_(transaction_plan_done) TransactionPlan plan = {.target = target, .transaction = transaction};
    int r = transaction_plan_make(&plan, err);
    if (r < 0)
        return r;

    /* A signal must not leave the installation half done. */
    sigset_t former_mask;
    block_termination(&former_mask);
    r = carry_out(&plan, err);
    pthread_sigmask(SIG_SETMASK, &former_mask, NULL);
    return r;
}
