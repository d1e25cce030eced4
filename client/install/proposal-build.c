#include "client/install/proposal-build.h"

#include "base/file.h"
#include "base/text.h"
#include "client/cups/ppd/driver-options.h"
#include "client/cups/queue/menu-contents.h"
#include "client/cups/queue/simulate.h"
#include "client/install/download.h"
#include "client/install/proposal-rules.h"

static int read_queue(Proposal *proposal, Error *err) {
    InstallTarget *target = &proposal->target;
    Queue *queue = &proposal->queue;
    int r = install_target_open_queue(target, queue, err);
    if (r < 0)
        return r;

    /* From here on, the queue's name is spelt as CUPS spells it. */
    target->queue = queue->name;

    Job default_job = job_simulate(target->arena, queue, "");
    proposal->driver.printer = pairs_find(&default_job.conditions, "printer");
    proposal->driver.media = driver_media(target->arena, queue->ppd);

    r = service_list_papers(&target->service, target->arena, target->queue, &proposal->papers, err);
    if (r < 0)
        return r;

    const char *correction_options;
    r = correction_of_driver(&target->service, target->arena, queue->ppd, &correction_options, err);
    if (r < 0)
        return r;

    proposal->can_turn_off_correction = !isempty(correction_options);
    return 0;
}

static int compare_files(const void *first, const void *second) {
    const StagedFile *a = first;
    const StagedFile *b = second;
    return strverscmp(a->display_path, b->display_path);
}

static int stage_downloads(StagingArea *staging, const Strings *paths, Error *err) {
    FOREACH (path, paths) {
        int r = download_stage(staging, *path, err);
        if (r < 0)
            return r;
    }

    LIST_SORT(&staging->files, compare_files);
    return 0;
}

/* Has the private daemon scan only the staging area, with no assignments and no index file. */
static int point_reader_at_staging(Proposal *proposal, const ServiceProxy *reader, Error *err) {
    const char *folder = proposal->staging.folder;
    if (!folder)
        return 0;

    const char *state_folder = path_join(proposal->target.arena, folder, ".state");
    if (iccmatch_client_set(reader->client, ICCMATCH_SETTING_DIRECTORY, folder) < 0 ||
        iccmatch_client_set(reader->client, ICCMATCH_SETTING_STATE, state_folder) < 0 ||
        iccmatch_client_set(reader->client, ICCMATCH_SETTING_NO_INDEX, NULL) < 0)
        return error_memory(err);
    return 0;
}

/* What people have said of a profile outlasts its file, as when a backup is imported before the downloads are
 * installed again. The reader takes that over, and if it cannot, the proposal goes by the files alone. */
static void tell_reader_of_assignments(Proposal *proposal, const ServiceProxy *reader) {
    InstallTarget *target = &proposal->target;
    const char *table;
    if (service_export(&target->service, target->arena, iccmatch_request_new(ICCMATCH_EXPORT), &table,
                       &(Error){0}) < 0)
        return;

    bool is_needed = false;
    FOREACH (file, &proposal->staging.files)
        is_needed |= file->id && strstr(table, file->id) &&
                     service_send(&target->service, target->arena, request_with_text(ICCMATCH_GET, file->id),
                                  NULL, &(Error){0}) < 0;
    if (!is_needed)
        return;

    IccmatchRequest *request = request_with_text(ICCMATCH_IMPORT, table);
    iccmatch_request_set_flag(request, "force", true);
    service_send(reader, target->arena, request, NULL, &(Error){0});
}

/* Returns false if the target's service does not have the profile. */
static bool read_installed_profile(Proposal *proposal, ProposalRow *row) {
    InstallTarget *target = &proposal->target;
    int r = driver_fit_get(&target->service, target->arena, row->file->id, &proposal->driver, &row->profile,
                           &row->fit, &(Error){0});
    return r >= 0 && streq(row->profile.summary.id, row->file->id);
}

static int read_staged_profile(Proposal *proposal, ProposalRow *row, const ServiceProxy *reader, Error *err) {
    return driver_fit_get(reader, proposal->target.arena, row->file->staged_path, &proposal->driver,
                          &row->profile, &row->fit, err);
}

/* Some makers name the printer only on the folder. The service infers from file names, so the file is given the
 * folders' names for a moment. If that tells a printer, the file keeps the printer in front of its own name. */
static int take_printer_from_folders(Proposal *proposal, ProposalRow *row, const ServiceProxy *reader,
                                     Error *err) {
    Arena *arena = proposal->target.arena;
    StagedFile *file = row->file;
    const char *own_name = file->name;

    const char *name_with_folders = arena_printf(arena, "%s %s", file->folder_names, own_name);
    int r = staging_rename(&proposal->staging, file, name_with_folders, err);
    if (r < 0)
        return r;

    ProposalRow renamed = {.file = file};
    r = read_staged_profile(proposal, &renamed, reader, err);
    if (r < 0)
        return r;

    const char *printer = profile_fact(&renamed.profile, "printer", ALL_FACTS);
    if (!printer)
        return staging_rename(&proposal->staging, file, own_name, err);

    r = staging_rename(&proposal->staging, file, arena_printf(arena, "%s %s", printer, own_name), err);
    if (r < 0)
        return r;

    return read_staged_profile(proposal, row, reader, err);
}

static int read_profile(Proposal *proposal, ProposalRow *row, const ServiceProxy *reader, Error *err) {
    /* An installed copy comes first, because somebody may have corrected its facts. */
    if (read_installed_profile(proposal, row))
        return 0;

    int r = read_staged_profile(proposal, row, reader, err);
    if (r < 0)
        return r;

    bool lacks_printer = row->profile.summary.device_class == PROFILE_CLASS_OUTPUT &&
                         !profile_fact(&row->profile, "printer", ALL_FACTS);
    if (lacks_printer && !isempty(row->file->folder_names))
        return take_printer_from_folders(proposal, row, reader, err);
    return 0;
}

/* What a person has left out of the menu stays out, unless they have made it a paper since. */
static bool was_declined(const Proposal *proposal, const char *id) {
    FOREACH (entry, &proposal->log)
        if (entry->action == UNDO_OFFER_DECLINED && streq(entry->id, id) &&
            strcaseeq(entry->queue, proposal->target.queue))
            return !papers_find_by_profile(&proposal->papers, id);
    return false;
}

static int make_rows(Proposal *proposal, const ServiceStatus *status, const ServiceProxy *reader, Error *err) {
    /* A log that cannot be read is reported when it is to be changed. */
    _cleanup_(undo_log_close) UndoLog log = {0};
    undo_log_read(proposal->target.arena, status, &log, &(Error){0});
    proposal->log = log.entries;

    FOREACH (file, &proposal->staging.files) {
        ProposalRow row = {.file = file};
        if (was_declined(proposal, file->id))
            row.corrections.offer = OFFER_NO;

        int r = file->damage ? 0 : read_profile(proposal, &row, reader, err);
        if (r < 0)
            return r;

        LIST_PUSH(proposal->target.arena, &proposal->rows, row);
    }

    /* A row's status may depend on the other rows, so all are read first. */
    FOREACH (row, &proposal->rows) {
        int r = proposal_decide_row(proposal, row, err);
        if (r < 0)
            return r;
    }
    return arena_check(proposal->target.arena, err);
}

int proposal_build(Proposal *proposal, const Strings *paths, const ServiceProxy *reader, Error *err) {
    InstallTarget *target = &proposal->target;

    ServiceStatus status;
    int r = service_await_ready(&target->service, target->arena, &status, err);
    if (r >= 0 && target->queue)
        r = read_queue(proposal, err);
    if (r >= 0)
        r = stage_downloads(&proposal->staging, paths, err);
    if (r >= 0)
        r = point_reader_at_staging(proposal, reader, err);
    if (r < 0)
        return r;

    if (target->queue && proposal->staging.backup.source)
        install_target_add_note(target, "only the profiles of this backup are taken; 'iccmatch install FILE' "
                                        "without --queue restores all of it");
    if (target->queue)
        tell_reader_of_assignments(proposal, reader);
    return make_rows(proposal, &status, reader, err);
}
