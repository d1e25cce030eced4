#include "client/install/staging.h"

#include <fcntl.h>
#include <limits.h>

#include "base/file.h"
#include "base/text.h"
#include "client/install/entry-name.h"
#include "client/install/unpack.h"
#include "icc/fitness.h"

#define PROFILES_MAX 2000
#define ENTRIES_MAX 20000
#define FILE_SIZE_MAX (256 * MIB)
#define UNPACKED_MAX (UINT64_C(2048) * MIB)
#define FOLDER_DEPTH_MAX 32
#define ARCHIVE_DEPTH_MAX 3
#define SIGNATURE_END 40

/* Where a file was found. */
typedef struct FileOrigin {
    const char *source, *place;
    size_t folders, archives; /* how deep */
} FileOrigin;

int profile_verify(Arena *arena, Span bytes, const char **ret_id, Error *err) {
    _cleanup_(arena_done) Arena scratch = {0};
    IccProfile profile;
    int r = icc_profile_read(&scratch, icc_source_memory(bytes), &profile, err);
    if (r >= 0)
        r = icc_profile_examine(&scratch, &profile, err);
    if (r < 0)
        return r;
    FOREACH (problem, &profile.problems)
        if ((profile.damaged || profile.truncated) && problem->severity == SEVERITY_ERROR)
            return error_set(err, -EBADMSG, "%s", problem->explanation.text);
    if (profile.damaged || profile.truncated)
        return error_set(err, -EBADMSG, "it is damaged");
    *ret_id = icc_id_digits(arena, icc_profile_id(&profile));
    return 0;
}

static int stage(StagingArea *staging, StagedFile *one, Span bytes, Error *err) {
    char folder[PATH_MAX];
    if (!staging->folder) {
        snprintf(folder, sizeof folder, "%s/iccmatch-install-XXXXXX", text_or(getenv("TMPDIR"), "/tmp"));
        if (!mkdtemp(folder))
            return error_errno(err, "create", folder);
        staging->folder = path_absolute(&staging->arena, folder);
    }
    const char *own = path_join(&staging->arena, staging->folder, one->id);
    one->staged = path_join(&staging->arena, own, one->name);
    _cleanup_(closep) int fd =
        mkdir(own, 0700) < 0 ? -1 : open(one->staged, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    return fd < 0 || file_write_all(fd, bytes) < 0 ? error_errno(err, "write", one->staged) : 0;
}

static int add_profile(StagingArea *staging, FileOrigin origin, Span bytes, Error *err) {
    Arena *arena = &staging->arena;
    const char *name = path_name(origin.place);
    Strings folders =
        strings_split(arena, arena_strndup(arena, origin.place, (size_t)(name - origin.place)), "/");
    FOREACH (folder, &folders)
        if (text_has_suffix(*folder, ".zip"))
            *folder = arena_strndup(arena, *folder, strlen(*folder) - strlen(".zip"));
    StagedFile one = {origin.source, origin.place, strings_join(arena, &folders, " "),
                      .name = entry_name_for_profile(arena, name)};
    Error fault;
    if (profile_verify(arena, bytes, &one.id, &fault) < 0)
        one.fault = arena_strdup(arena, fault.message);
    else if (!map_add(arena, &staging->ids, one.id, 0))
        return 1;
    if (staging->list.count == PROFILES_MAX)
        return error_set(err, -E2BIG, "over the limit of %d profiles at once", PROFILES_MAX);
    int r = one.id ? stage(staging, &one, bytes, err) : 0;
    LIST_PUSH(arena, &staging->list, one);
    return r < 0 ? r : 1;
}

static bool is_profile(const char *name, Span start) {
    return span_matches(start, SIGNATURE_END - 4, "acsp", 4) || text_has_suffix(name, ".icc") ||
           text_has_suffix(name, ".icm");
}

static bool is_archive(const char *name) {
    const char *dot = strrchr(name, '.');
    return dot && text_in_list(dot + 1, "zip 7z rar cab tar tgz gz bz2 xz zst");
}

static int count_entry(StagingArea *staging, uint64_t size, Error *err) {
    staging->unpacked += MIN(size, UNPACKED_MAX + 1);
    if (staging->unpacked > UNPACKED_MAX)
        return error_set(err, -E2BIG, "unpacked, it is over the limit of %ju MiB",
                         (uintmax_t)(UNPACKED_MAX / MIB));
    return ++staging->entries > ENTRIES_MAX ? error_set(err, -E2BIG, "over the limit of %d files", ENTRIES_MAX)
                                            : 0;
}

static int too_large(const char *place, Error *err) {
    return error_set(err, -E2BIG, "%s is over the limit of %zu MiB for one file", place, FILE_SIZE_MAX / MIB);
}

static int add_archive(StagingArea *staging, FileOrigin origin, int fd, Span memory, Error *err);

static int add_entry(StagingArea *staging, FileOrigin origin, Unpacker *unpacker, Error *err) {
    _cleanup_(buffer_done) Buffer bytes = {0};
    int r = unpacker_read(unpacker, SIGNATURE_END, &bytes, err);
    bool profile = is_profile(origin.place, buffer_span(&bytes));
    if (r < 0 || (!profile && !is_archive(origin.place)))
        return r;
    if (unpacker->declared_size > FILE_SIZE_MAX)
        return too_large(origin.place, err);
    r = unpacker_read(unpacker, FILE_SIZE_MAX + 1, &bytes, err);
    if (r < 0 || bytes.size > FILE_SIZE_MAX)
        return r < 0 ? r : too_large(origin.place, err);
    staging->unpacked += bytes.size - MIN(bytes.size, unpacker->declared_size);
    r = profile ? add_profile(staging, origin, buffer_span(&bytes), err)
                : add_archive(staging, origin, -1, buffer_span(&bytes), err);
    return r == -ENOEXEC ? 0 : r;
}

/* Like all that add, it returns whether it met a profile. */
static int add_archive(StagingArea *staging, FileOrigin origin, int fd, Span memory, Error *err) {
    _cleanup_(unpacker_done) Unpacker unpacker = {0};
    const char *raw;
    int found = 0;
    if (++origin.archives > ARCHIVE_DEPTH_MAX)
        return error_set(err, -E2BIG, "archives lie in archives past the limit of %d levels",
                         ARCHIVE_DEPTH_MAX);
    int r = unpacker_open(&unpacker, fd, memory, err);
    while (r >= 0 && (r = unpacker_next(&unpacker, &raw, err)) > 0) {
        FileOrigin inner = origin;
        inner.place = path_join(
            &staging->arena, origin.place,
            entry_name_decode(&staging->arena, arena_strndup(&staging->arena, raw, strnlen(raw, PATH_MAX))));
        r = count_entry(staging, unpacker.declared_size, err);
        if (r >= 0 && *raw && !entry_name_is_mac_metadata(inner.place))
            r = add_entry(staging, inner, &unpacker, err);
        found |= r > 0;
    }
    return r < 0 ? r : found;
}

static int add_file(StagingArea *staging, FileOrigin origin, const char *path, Error *err) {
    _cleanup_(buffer_done) Buffer bytes = {0};
    uint8_t start[SIGNATURE_END];
    struct stat status;
    _cleanup_(closep) int fd = file_open_regular(path, &status, err);
    if (fd < 0)
        return fd;
    Span begin = {start, (size_t)MAX(pread(fd, start, sizeof start, 0), 0)};
    /* Browsers and people give archives all kinds of names. */
    if (!is_profile(path, begin) || (span_matches(begin, 0, "PK\3\4", 4) && !is_profile("", begin))) {
        int r = origin.folders == 0 || is_archive(path) ? add_archive(staging, origin, fd, (Span){0}, err) : 0;
        return r == -ENOEXEC && origin.folders > 0 ? 0 : r;
    }
    if ((uint64_t)status.st_size > FILE_SIZE_MAX)
        return too_large(origin.place, err);
    staging->unpacked += (uint64_t)status.st_size;
    int r = file_read(path, FILE_SIZE_MAX, &bytes, err);
    return r < 0 ? r : add_profile(staging, origin, buffer_span(&bytes), err);
}

static int add_folder(StagingArea *staging, FileOrigin origin, const char *path, Error *err) {
    Strings children = file_list(&staging->arena, path, "");
    int found = 0;
    if (access(path, R_OK | X_OK) < 0)
        return error_errno(err, "read", path);
    if (++origin.folders > FOLDER_DEPTH_MAX)
        return error_set(err, -E2BIG, "folders lie in folders past the limit of %d levels", FOLDER_DEPTH_MAX);
    FOREACH (child, &children) {
        struct stat status = {0};
        FileOrigin inner = origin;
        inner.place =
            path_join(&staging->arena, origin.place, entry_name_decode(&staging->arena, path_name(*child)));
        int r = count_entry(staging, 0, err);
        /* A link to a folder may lead anywhere, and in a circle. */
        if (r >= 0 && lstat(*child, &status) == 0 && S_ISDIR(status.st_mode))
            r = add_folder(staging, inner, *child, err);
        else if (r >= 0 && stat(*child, &status) == 0 && S_ISREG(status.st_mode) &&
                 !entry_name_is_mac_metadata(inner.place))
            r = add_file(staging, inner, *child, err);
        if (r < 0)
            return r;
        found |= r > 0;
    }
    return found;
}

static int conclude(StagingArea *staging, const char *path, int status, Error *err) {
    if (status == -ENOEXEC)
        return error_set(err, status, "%s is neither an ICC profile nor a ZIP, 7z, RAR, CAB or tar archive",
                         path);
    if (status == 0)
        return error_set(err, -ENOENT, "%s holds no ICC profile", path);
    if (status < 0 && !strstr(err->message, path))
        return error_set(err, status, "%s: %s", path, err->message);
    return status < 0 ? status : arena_check(&staging->arena, err);
}

int staging_add(StagingArea *staging, const char *path, Error *err) {
    const char *source = path_absolute(&staging->arena, path);
    FileOrigin origin = {source, .place = entry_name_decode(&staging->arena, path_name(source))};
    struct stat status;
    if (stat(path, &status) < 0)
        return error_errno(err, "read", path);
    return conclude(staging, path,
                    (S_ISDIR(status.st_mode) ? add_folder : add_file)(staging, origin, path, err), err);
}

int staging_add_bytes(StagingArea *staging, const char *name, Span bytes, Error *err) {
    return conclude(staging, name, add_archive(staging, (FileOrigin){name, .place = name}, -1, bytes, err),
                    err);
}

int staging_rename(StagingArea *staging, StagedFile *one, const char *name, Error *err) {
    const char *before = one->staged;
    name = entry_name_for_profile(&staging->arena, name);
    const char *after = path_join(&staging->arena, path_parent(&staging->arena, before), name);
    if (staging->arena.failed || rename(before, after) < 0)
        return error_errno(err, "rename", before);
    one->name = name;
    one->staged = after;
    return 0;
}

void staging_done(StagingArea *staging) {
    FOREACH (one, &staging->list)
        if (one->staged) {
            unlink(one->staged);
            rmdir(path_parent(&staging->arena, one->staged));
        }
    if (staging->folder)
        rmdir(staging->folder);
    arena_done(&staging->arena);
    *staging = (StagingArea){0};
}
