#include "client/install/backup-write.h"

#include "base/file.h"
#include "base/text.h"
#include "client/common/paper-service.h"
#include "client/install/backup.h"
#include "client/install/pack.h"
#include "client/install/queue-switches.h"
#include "client/install/staging.h"

/* Packages bring these to every machine. */
#define PACKAGED_FOLDER "/usr/share"

typedef struct BackupWriter {
    InstallTarget *target;
    Packer packer;
    const char *table;
    PaperInfos papers;
    Map names;
} BackupWriter;

static void backup_writer_done(BackupWriter *writer) {
    packer_done(&writer->packer);
}

static bool is_in_use(const BackupWriter *writer, const ProfileSummary *profile) {
    return strstr(writer->table, profile->id) || papers_find_by_profile(&writer->papers, profile->id);
}

/* Those that are not in use may still be found by what they declare, or serve as links. */
static int choose_profiles(const BackupWriter *writer, ProfileSummaries *ret, Error *err) {
    InstallTarget *target = writer->target;
    ProfileInfos all;
    int r = service_list_profiles(&target->service, target->arena, &(Pairs){0}, &all, err);
    if (r < 0)
        return r;

    ProfileSummaries others = {0};
    FOREACH (profile, &all) {
        if (profile->damaged || !profile->summary.id)
            continue;
        if (is_in_use(writer, &profile->summary))
            LIST_PUSH(target->arena, ret, profile->summary);
        else if (!path_is_within(profile->summary.exact_path, PACKAGED_FOLDER))
            LIST_PUSH(target->arena, &others, profile->summary);
    }

    if (ret->count > STAGED_PROFILES_MAX)
        return error_set(err, -E2BIG,
                         "%zu profiles are in use, which is over the limit of %d for one installation; copy "
                         "their folders, and export the table alone",
                         ret->count, STAGED_PROFILES_MAX);
    if (ret->count + others.count > STAGED_PROFILES_MAX) {
        install_target_add_note(
            target,
            arena_printf(target->arena,
                         "%zu profiles without assignments are left out, since one installation takes only %d",
                         others.count, STAGED_PROFILES_MAX));
        return 0;
    }

    FOREACH (profile, &others)
        LIST_PUSH(target->arena, ret, *profile);
    return 0;
}

/* A profile keeps its file's name, from which facts are inferred. So the second of a name gets a folder. */
static int add_profile(BackupWriter *writer, const ProfileSummary *profile, Error *err) {
    Arena *arena = writer->target->arena;
    _cleanup_(buffer_done) Buffer bytes = {0};
    int r = service_read_profile(&writer->target->service, profile->exact_path, &bytes, err);
    if (r < 0)
        return r;

    const char *name = path_name(profile->path);
    if (!map_add(arena, &writer->names, text_fold(arena, name), 0))
        name = path_join(arena, profile->id, name);
    return packer_add(&writer->packer, path_join(arena, "profiles", name), buffer_span(&bytes), err);
}

static int add_table(BackupWriter *writer, const char *name, const char *csv, Error *err) {
    /* Without the mark, Excel takes UTF-8 for the local code page. */
    const char *marked = arena_printf(writer->target->arena, UTF8_BYTE_ORDER_MARK "%s", csv);
    return packer_add(&writer->packer, name, span_of_text(marked), err);
}

static int read_service(BackupWriter *writer, Error *err) {
    InstallTarget *target = writer->target;

    /* The empty machine has no drop-ins either. */
    IccmatchRequest *request = iccmatch_request_new(ICCMATCH_EXPORT);
    iccmatch_request_set_flag(request, "all-sources", true);
    int r = service_export(&target->service, target->arena, request, &writer->table, err);
    if (r >= 0)
        r = service_list_papers(&target->service, target->arena, "", &writer->papers, err);
    if (r < 0)
        return r;

    FOREACH (paper, &writer->papers)
        if (!paper_is_installed(paper))
            install_target_add_note(
                target,
                arena_printf(target->arena, "the paper %s is in it without its profile, which is not installed",
                             paper->label));
    return 0;
}

int backup_write(InstallTarget *target, const char *path, BackupContents *ret, Error *err) {
    _cleanup_(backup_writer_done) BackupWriter writer = {.target = target};
    ProfileSummaries profiles = {0};
    int r = read_service(&writer, err);
    if (r >= 0)
        r = choose_profiles(&writer, &profiles, err);
    if (r >= 0)
        r = packer_open(&writer.packer, err);
    if (r < 0)
        return r;

    _cleanup_(buffer_done) Buffer switches = {0};
    QueueSwitchesList queues = queue_switches_gather(target, &writer.papers);
    queue_switches_write(&queues, &switches);

    r = buffer_check(&switches, err);
    if (r >= 0)
        r = add_table(&writer, BACKUP_ASSIGNMENTS_NAME, writer.table, err);
    if (r >= 0)
        r = add_table(&writer, BACKUP_QUEUES_NAME, buffer_text(&switches), err);
    FOREACH (profile, &profiles)
        if (r >= 0)
            r = add_profile(&writer, profile, err);
    if (r >= 0)
        r = packer_finish(&writer.packer, err);
    if (r >= 0)
        r = arena_check(target->arena, err);
    if (r < 0)
        return r;

    *ret = (BackupContents){profiles.count, writer.papers.count, queues.count};
    return file_replace(path, buffer_span(&writer.packer.bytes), err);
}
