#include "base/file.h"

#include <dirent.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>

#include "base/clock.h"
#include "base/text.h"

Hash stamp_of(const struct stat *status) {
    /* Not the device, whose number may differ at the next boot. */
    const int64_t fields[] = {(int64_t)status->st_ino, status->st_size,        status->st_mtim.tv_sec,
                              status->st_mtim.tv_nsec, status->st_ctim.tv_sec, status->st_ctim.tv_nsec};
    return hash_bytes(HASH_SEED, fields, sizeof fields);
}

int file_open_regular(const char *path, struct stat *ret_status, Error *err) {
    if (stat(path, ret_status) < 0)
        return error_errno(err, "open", path);
    if (S_ISREG(ret_status->st_mode)) {
        /* The flags and the second look guard against a swap after stat(). */
        int fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
        if (fd < 0)
            return error_errno(err, "open", path);
        if (fstat(fd, ret_status) == 0 && S_ISREG(ret_status->st_mode))
            return fd;
        close(fd);
    }
    return error_set(err, -EINVAL, "%s is not a regular file", path);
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

static int copy_permissions(const char *path, int fd) {
    struct stat status;
    if (stat(path, &status) < 0) {
        mode_t mask = umask(0);
        umask(mask);
        return fchmod(fd, 0666 & ~mask);
    }
    /* Only root can give a file away; for others it becomes theirs, as with any editor. */
    if (fchown(fd, status.st_uid, status.st_gid) < 0 && errno != EPERM)
        return -1;
    return fchmod(fd, status.st_mode & 0777);
}

typedef enum Placing {
    PLACING_AS_BEFORE,
    PLACING_OVER,
    PLACING_NEW,
} Placing;

static int move(const char *from, const char *to, Placing placing) {
    int r = renameat2(AT_FDCWD, from, AT_FDCWD, to, placing == PLACING_NEW ? RENAME_NOREPLACE : 0);
    /* Not every file system knows the flag. */
    return r < 0 && errno == EINVAL && access(to, F_OK) < 0 ? rename(from, to) : r;
}

static int place(const char *path, const char *target, Span bytes, Placing placing, Error *err) {
    _cleanup_(arena_done) Arena arena = {0};
    const char *folder = path_parent(&arena, target);
    /* The leading dot hides it from the scanner. */
    char temporary[PATH_MAX];
    if (arena.failed)
        return error_memory(err);
    snprintf(temporary, sizeof temporary, "%s/.iccmatch-XXXXXX", folder);
    _cleanup_(closep) int fd = mkostemp(temporary, O_CLOEXEC);
    if (fd < 0)
        return error_errno(err, "write", path);
    if (file_write_all(fd, bytes) < 0 ||
        (placing == PLACING_AS_BEFORE ? copy_permissions(target, fd) : fchmod(fd, 0644)) < 0 || fsync(fd) < 0 ||
        move(temporary, target, placing) < 0) {
        int r = error_errno(err, "write", path);
        unlink(temporary);
        return r;
    }
    _cleanup_(closep) int folder_fd = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder_fd >= 0)
        fsync(folder_fd);
    return 0;
}

int file_replace(const char *path, Span bytes, Error *err) {
    _cleanup_(freep) char *resolved = realpath(path, NULL);
    const char *target = text_or(resolved, path);
    struct stat status;
    if (stat(target, &status) == 0 && !S_ISREG(status.st_mode))
        return error_set(err, -EINVAL, "%s is not a regular file", path);
    return place(path, target, bytes, PLACING_AS_BEFORE, err);
}

int file_put(const char *path, Span bytes, bool overwrite, Error *err) {
    return place(path, path, bytes, overwrite ? PLACING_OVER : PLACING_NEW, err);
}

int file_make_directories(const char *path, mode_t mode, Error *err) {
    _cleanup_(arena_done) Arena arena = {0};
    for (const char *end = path; *end;) {
        end = strchrnul(end + 1, '/');
        const char *folder = arena_strndup(&arena, path, (size_t)(end - path));
        if (access(folder, F_OK) < 0 && mkdir(folder, mode) < 0 && errno != EEXIST)
            return error_errno(err, "create", folder);
    }
    return 0;
}

Strings file_list_with(Arena *arena, const char *folder, const char *suffix, bool hidden_too) {
    Strings paths = {0};
    DIR *directory = opendir(folder);
    if (!directory)
        return paths;
    for (const struct dirent *entry; (entry = readdir(directory));)
        if ((entry->d_name[0] != '.' || hidden_too) && text_has_suffix(entry->d_name, suffix))
            LIST_PUSH(arena, &paths, path_join(arena, folder, entry->d_name));
    closedir(directory);
    strings_sort(&paths);
    return paths;
}

/* The kernel refuses a read lease just while a file is open for writing. */
int file_has_writer(int fd) {
    /* A writer that comes during the lease is announced by a signal; this one is ignored by default. */
    if (fcntl(fd, F_SETSIG, SIGURG) < 0 || fcntl(fd, F_SETLEASE, F_RDLCK) < 0)
        return errno == EAGAIN ? 1 : negative_errno();
    fcntl(fd, F_SETLEASE, F_UNLCK);
    return 0;
}

uint64_t file_age_usec(const struct stat *status) {
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return (uint64_t)llabs((now.tv_sec - status->st_ctim.tv_sec) * (int64_t)USEC_PER_SEC +
                           (now.tv_nsec - status->st_ctim.tv_nsec) / 1000);
}
