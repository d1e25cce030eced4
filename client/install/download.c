#include "client/install/download.h"

#include <limits.h>

#include "base/file.h"
#include "base/text.h"
#include "client/install/entry-name.h"
#include "client/install/unpack.h"
#include "icc/profile.h"

#define ENTRIES_MAX 20000
#define UNPACKED_MAX (UINT64_C(2048) * MIB)
#define FOLDER_DEPTH_MAX 32
#define ARCHIVE_DEPTH_MAX 3

#define SIGNATURE_SIZE 4
#define PROFILE_SIGNATURE_OFFSET 36
/* This much of a file is enough to tell whether it is a profile. */
#define HEAD_SIZE (PROFILE_SIGNATURE_OFFSET + SIGNATURE_SIZE)

/* The search of one download. */
typedef struct DownloadSearch {
    StagingArea *staging;
    const char *path;   /* as the person gave it */
    const char *source; /* the absolute path */
    bool has_profile;
    bool error_names_path; /* the error's message has the path in it, so that need not be put in front */
} DownloadSearch;

/* Where in the download a file is. */
typedef struct EntryLocation {
    const char *display_path;
    size_t folder_depth;
    size_t archive_depth;
} EntryLocation;

static EntryLocation location_of_child(DownloadSearch *search, EntryLocation parent, const char *raw_name) {
    Arena *arena = &search->staging->arena;
    EntryLocation child = parent;
    child.display_path = path_join(arena, parent.display_path, entry_name_decode(arena, raw_name));
    return child;
}

static bool is_download_itself(EntryLocation location) {
    return location.folder_depth == 0 && location.archive_depth == 0;
}

static bool has_profile_signature(Span head) {
    return span_matches(head, PROFILE_SIGNATURE_OFFSET, "acsp", SIGNATURE_SIZE);
}

static bool has_zip_signature(Span head) {
    return span_matches(head, 0, "PK\3\4", SIGNATURE_SIZE);
}

static bool has_archive_suffix(const char *name) {
    const char *dot = strrchr(name, '.');
    return dot && text_in_list(dot + 1, "zip 7z rar cab tar tgz gz bz2 xz zst");
}

/* Passes on the status of an error whose message names a file or a folder of the download. */
static int error_with_path(DownloadSearch *search, int status) {
    search->error_names_path = true;
    return status;
}

static int error_too_large(DownloadSearch *search, EntryLocation location, Error *err) {
    search->error_names_path = startswith(location.display_path, search->path) != NULL;
    return error_set(err, -E2BIG, "%s is over the limit of %zu MiB for one file", location.display_path,
                     STAGED_FILE_SIZE_MAX / MIB);
}

static int error_unknown_format(DownloadSearch *search, Error *err) {
    error_format(err, "%s is neither an ICC profile nor a ZIP, 7z, RAR, CAB or tar archive", search->path);
    return error_with_path(search, -ENOEXEC);
}

/* Counts an entry of a folder or an archive against the limits. */
static int count_entry(StagingArea *staging, uint64_t size, Error *err) {
    /* An archive may declare any size, and the sum must not wrap. */
    staging->bytes_unpacked += MIN(size, UNPACKED_MAX + 1);
    if (staging->bytes_unpacked > UNPACKED_MAX)
        return error_set(err, -E2BIG, "unpacked, it is over the limit of %ju MiB",
                         (uintmax_t)(UNPACKED_MAX / MIB));

    staging->entries_seen++;
    if (staging->entries_seen > ENTRIES_MAX)
        return error_set(err, -E2BIG, "over the limit of %d files", ENTRIES_MAX);
    return 0;
}

/* A backup's tables count only in the archive or the folder that is named, and not in one that happens to lie
 * in a folder of downloads. */
static bool is_backup_table(EntryLocation location) {
    return staging_wants_table(location.display_path) && location.folder_depth + location.archive_depth == 1;
}

static int stage_file(DownloadSearch *search, EntryLocation location, Span bytes, Error *err) {
    search->has_profile = true;
    if (is_backup_table(location))
        return staging_add_table(search->staging, search->source, location.display_path, bytes, err);

    return staging_add(search->staging, search->source, location.display_path, bytes, err);
}

static int search_archive(DownloadSearch *search, EntryLocation location, int fd, Span memory, Error *err);

static int search_archive_entry(DownloadSearch *search, EntryLocation location, Unpacker *unpacker,
                                Error *err) {
    _cleanup_(buffer_done) Buffer bytes = {0};
    int r = unpacker_read(unpacker, HEAD_SIZE, &bytes, err);
    if (r < 0)
        return r;

    bool is_wanted = has_profile_signature(buffer_span(&bytes)) ||
                     icc_has_profile_suffix(location.display_path) || is_backup_table(location);
    if (!is_wanted && !has_archive_suffix(location.display_path))
        return 0;
    if (unpacker->declared_size > STAGED_FILE_SIZE_MAX)
        return error_too_large(search, location, err);

    r = unpacker_read(unpacker, STAGED_FILE_SIZE_MAX + 1, &bytes, err);
    if (r < 0)
        return r;
    if (bytes.size > STAGED_FILE_SIZE_MAX)
        return error_too_large(search, location, err);

    /* Only the declared size has been counted so far. */
    if (bytes.size > unpacker->declared_size)
        search->staging->bytes_unpacked += bytes.size - unpacker->declared_size;

    if (is_wanted)
        return stage_file(search, location, buffer_span(&bytes), err);
    return search_archive(search, location, -1, buffer_span(&bytes), err);
}

/* Reads from the descriptor, or from memory if that is negative. A file inside the download that turns out to
 * be no archive is skipped. */
static int search_archive(DownloadSearch *search, EntryLocation location, int fd, Span memory, Error *err) {
    if (location.archive_depth >= ARCHIVE_DEPTH_MAX)
        return error_set(err, -E2BIG, "archives are nested past the limit of %d levels", ARCHIVE_DEPTH_MAX);

    _cleanup_(unpacker_done) Unpacker unpacker = {0};
    bool is_archive;
    int r = unpacker_open(&unpacker, fd, memory, &is_archive, err);
    if (r < 0)
        return r;
    if (!is_archive)
        return is_download_itself(location) ? error_unknown_format(search, err) : 0;

    location.archive_depth++;
    for (;;) {
        const char *name;
        r = unpacker_next(&unpacker, &name, err);
        if (r <= 0)
            return r;

        r = count_entry(search->staging, unpacker.declared_size, err);
        if (r < 0)
            return r;

        name = arena_strndup(&search->staging->arena, name, strnlen(name, PATH_MAX));
        EntryLocation child = location_of_child(search, location, name);
        if (isempty(name) || entry_name_is_mac_metadata(child.display_path))
            continue;

        r = search_archive_entry(search, child, &unpacker, err);
        if (r < 0)
            return r;
    }
}

static bool file_is_profile(const char *path, int fd) {
    uint8_t bytes[HEAD_SIZE];
    ssize_t size = pread(fd, bytes, sizeof bytes, 0);
    Span head = {bytes, (size_t)MAX(size, 0)};

    /* Browsers and people give archives all kinds of names, even those of profiles. */
    return has_profile_signature(head) || (icc_has_profile_suffix(path) && !has_zip_signature(head));
}

static int search_file(DownloadSearch *search, EntryLocation location, const char *path, Error *err) {
    struct stat status;
    _cleanup_(closep) int fd = file_open_regular(path, &status, err);
    if (fd < 0)
        return error_with_path(search, fd);

    if (!file_is_profile(path, fd) && !is_backup_table(location)) {
        bool may_be_archive = is_download_itself(location) || has_archive_suffix(path);
        return may_be_archive ? search_archive(search, location, fd, (Span){0}, err) : 0;
    }

    if ((uint64_t)status.st_size > STAGED_FILE_SIZE_MAX)
        return error_too_large(search, location, err);
    search->staging->bytes_unpacked += (uint64_t)status.st_size;

    _cleanup_(buffer_done) Buffer bytes = {0};
    int r = file_read(path, STAGED_FILE_SIZE_MAX, &bytes, err);
    if (r < 0)
        return error_with_path(search, r);

    return stage_file(search, location, buffer_span(&bytes), err);
}

/* A symbolic link to a folder does not count, because it may lead anywhere, and in a circle. */
static bool is_real_folder(const char *path) {
    struct stat status;
    return lstat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

static bool leads_to_regular_file(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

static int search_folder(DownloadSearch *search, EntryLocation location, const char *path, Error *err) {
    if (access(path, R_OK | X_OK) < 0)
        return error_with_path(search, error_errno(err, "read", path));
    if (location.folder_depth >= FOLDER_DEPTH_MAX)
        return error_set(err, -E2BIG, "folders are nested past the limit of %d levels", FOLDER_DEPTH_MAX);

    location.folder_depth++;
    Strings child_paths = file_list(&search->staging->arena, path, "");
    FOREACH (child_path, &child_paths) {
        int r = count_entry(search->staging, /* size= */ 0, err);
        if (r < 0)
            return r;

        EntryLocation child = location_of_child(search, location, path_name(*child_path));
        if (is_real_folder(*child_path))
            r = search_folder(search, child, *child_path, err);
        else if (leads_to_regular_file(*child_path) && !entry_name_is_mac_metadata(child.display_path))
            r = search_file(search, child, *child_path, err);
        if (r < 0)
            return r;
    }
    return 0;
}

/* Makes sure that every error names the download. */
static int finish_search(const DownloadSearch *search, int status, Error *err) {
    if (status < 0 && !search->error_names_path)
        return error_set(err, status, "%s: %s", search->path, err->message);
    if (status < 0)
        return status;

    if (!search->has_profile)
        return error_set(err, -ENOENT, "%s holds no ICC profile", search->path);
    return arena_check(&search->staging->arena, err);
}

int download_stage(StagingArea *staging, const char *path, Error *err) {
    struct stat status;
    if (stat(path, &status) < 0)
        return error_errno(err, "read", path);

    DownloadSearch search = {.staging = staging, .path = path, .source = path_absolute(&staging->arena, path)};
    EntryLocation top = {.display_path = entry_name_decode(&staging->arena, path_name(search.source))};

    int r =
        S_ISDIR(status.st_mode) ? search_folder(&search, top, path, err) : search_file(&search, top, path, err);
    return finish_search(&search, r, err);
}

int download_stage_bytes(StagingArea *staging, const char *name, Span bytes, Error *err) {
    DownloadSearch search = {.staging = staging, .path = name, .source = name};
    int r = search_archive(&search, (EntryLocation){.display_path = name}, -1, bytes, err);
    return finish_search(&search, r, err);
}
