#include "base/file.h"

#include <dirent.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>

#include "base/clock.h"
#include "base/text.h"

typedef enum FileWriteMode {
    FILE_WRITE_KEEP_PERMISSIONS, /* replace any file, and keep its mode and owner */
    FILE_WRITE_OVERWRITE,        /* replace any file with one that everyone may read */
    FILE_WRITE_CREATE,           /* make a file that everyone may read, and fail if one exists */
} FileWriteMode;

Hash file_stamp(const struct stat *status) {
    /* The device is left out, because its number may differ at the next boot. */
    const int64_t fields[] = {(int64_t)status->st_ino, status->st_size,        status->st_mtim.tv_sec,
                              status->st_mtim.tv_nsec, status->st_ctim.tv_sec, status->st_ctim.tv_nsec};
    return hash_bytes(HASH_SEED, fields, sizeof fields);
}

uint64_t file_age_usec(const struct stat *status) {
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);

    int64_t seconds = now.tv_sec - status->st_ctim.tv_sec;
    int64_t nanoseconds = now.tv_nsec - status->st_ctim.tv_nsec;
    return (uint64_t)llabs(seconds * (int64_t)USEC_PER_SEC + nanoseconds / NSEC_PER_USEC);
}

int file_has_writer(int fd) {
    /* The kernel refuses a read lease exactly while a file is open for writing. A writer that comes during the
     * lease is announced by a signal, so one is chosen that is ignored by default. */
    if (fcntl(fd, F_SETSIG, SIGURG) < 0 || fcntl(fd, F_SETLEASE, F_RDLCK) < 0) {
        if (errno == EAGAIN)
            return 1;
        return negative_errno();
    }

    fcntl(fd, F_SETLEASE, F_UNLCK);
    return 0;
}

static int error_not_regular(Error *err, const char *path) {
    return error_set(err, -EINVAL, "%s is not a regular file", path);
}

int file_open_regular(const char *path, struct stat *ret_status, Error *err) {
    if (stat(path, ret_status) < 0)
        return error_errno(err, "open", path);
    if (!S_ISREG(ret_status->st_mode))
        return error_not_regular(err, path);

    /* The flags and the second check guard against the file being swapped after stat(). */
    int fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
    if (fd < 0)
        return error_errno(err, "open", path);
    if (fstat(fd, ret_status) < 0 || !S_ISREG(ret_status->st_mode)) {
        close(fd);
        return error_not_regular(err, path);
    }

    return fd;
}

int file_read_at(int fd, uint64_t offset, uint8_t *out, size_t size, Error *err) {
    for (size_t done = 0; done < size;) {
        ssize_t got = pread(fd, out + done, size - done, (off_t)(offset + done));
        if (got < 0 && errno != EINTR)
            return error_errno(err, "read", "the file");
        if (got == 0)
            return error_set(err, -ENODATA, "the file is truncated");

        done += (size_t)MAX(got, 0);
    }
    return 0;
}

int file_read(const char *path, size_t limit, Buffer *out, Error *err) {
    _cleanup_(closep) int fd = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY);
    if (fd < 0)
        return error_errno(err, "open", path);

    for (;;) {
        uint8_t chunk[16 * KIB];
        ssize_t got = read(fd, chunk, sizeof chunk);
        if (got < 0 && errno != EINTR)
            return error_errno(err, "read", path);
        if (got == 0 || out->failed)
            return buffer_check(out, err);

        buffer_add(out, chunk, (size_t)MAX(got, 0));
        if (out->size > limit)
            return error_set(err, -E2BIG, "%s is over the limit of %zu MiB", path, limit / MIB);
    }
}

int file_write_all(int fd, Span bytes) {
    while (bytes.size > 0) {
        ssize_t written = write(fd, bytes.data, bytes.size);
        if (written < 0 && errno != EINTR)
            return negative_errno();

        bytes = span_from(bytes, (size_t)MAX(written, 0));
    }
    return 0;
}

static mode_t current_umask(void) {
    mode_t mask = umask(0);
    umask(mask);
    return mask;
}

/* Gives the open file the permissions that it must have as the target. Returns false and sets errno if it
 * fails. */
static bool set_permissions(int fd, const char *target, FileWriteMode mode) {
    if (mode != FILE_WRITE_KEEP_PERMISSIONS)
        return fchmod(fd, 0644) == 0;

    struct stat status;
    if (stat(target, &status) < 0)
        return fchmod(fd, 0666 & ~current_umask()) == 0;

    /* Only root can give a file away; for others it becomes theirs, as with any editor. */
    if (fchown(fd, status.st_uid, status.st_gid) < 0 && errno != EPERM)
        return false;

    return fchmod(fd, status.st_mode & 0777) == 0;
}

/* Returns false and sets errno if it fails. */
static bool rename_to_target(const char *temporary, const char *target, FileWriteMode mode) {
    unsigned flags = mode == FILE_WRITE_CREATE ? RENAME_NOREPLACE : 0;
    if (renameat2(AT_FDCWD, temporary, AT_FDCWD, target, flags) == 0)
        return true;

    /* Not every file system knows the flag. */
    if (errno == EINVAL && access(target, F_OK) < 0)
        return rename(temporary, target) == 0;

    return false;
}

static void sync_folder(const char *folder) {
    _cleanup_(closep) int fd = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (fd >= 0)
        fsync(fd);
}

/* Writes a temporary file and renames it to the target. Messages call the file shown_path. */
static int write_atomically(const char *shown_path, const char *target, Span bytes, FileWriteMode mode,
                            Error *err) {
    _cleanup_(arena_done) Arena arena = {0};
    const char *folder = path_parent(&arena, target);
    if (arena.failed)
        return error_memory(err);

    /* The leading dot hides the temporary file from the scanner. */
    char temporary[PATH_MAX];
    snprintf(temporary, sizeof temporary, "%s/.iccmatch-XXXXXX", folder);
    _cleanup_(closep) int fd = mkostemp(temporary, O_CLOEXEC);
    if (fd < 0)
        return error_errno(err, "write", shown_path);

    bool is_written = file_write_all(fd, bytes) == 0 && set_permissions(fd, target, mode) && fsync(fd) == 0;
    if (!is_written || !rename_to_target(temporary, target, mode)) {
        int r = error_errno(err, "write", shown_path);
        unlink(temporary);
        return r;
    }

    sync_folder(folder);
    return 0;
}

int file_replace(const char *path, Span bytes, Error *err) {
    _cleanup_(freep) char *resolved = realpath(path, NULL);
    const char *target = text_or(resolved, path);

    struct stat status;
    if (stat(target, &status) == 0 && !S_ISREG(status.st_mode))
        return error_not_regular(err, path);

    return write_atomically(path, target, bytes, FILE_WRITE_KEEP_PERMISSIONS, err);
}

int file_write_public(const char *path, Span bytes, bool overwrite, Error *err) {
    FileWriteMode mode = overwrite ? FILE_WRITE_OVERWRITE : FILE_WRITE_CREATE;
    return write_atomically(path, path, bytes, mode, err);
}

int file_make_directories(const char *path, mode_t mode, Error *err) {
    _cleanup_(arena_done) Arena arena = {0};

    for (const char *end = path; *end;) {
        end = strchrnul(end + 1, '/');
        const char *folder = arena_strndup(&arena, path, (size_t)(end - path));
        if (access(folder, F_OK) == 0)
            continue;

        if (mkdir(folder, mode) < 0 && errno != EEXIST)
            return error_errno(err, "create", folder);
    }
    return 0;
}

Strings file_list_with(Arena *arena, const char *folder, const char *suffix, bool hidden_too) {
    Strings paths = {0};
    DIR *directory = opendir(folder);
    if (!directory)
        return paths;

    for (const struct dirent *entry = readdir(directory); entry; entry = readdir(directory)) {
        bool is_hidden = entry->d_name[0] == '.';
        if ((!is_hidden || hidden_too) && text_has_suffix(entry->d_name, suffix))
            LIST_PUSH(arena, &paths, path_join(arena, folder, entry->d_name));
    }
    closedir(directory);

    strings_sort(&paths);
    return paths;
}
