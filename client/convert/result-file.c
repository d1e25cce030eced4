#include "client/convert/result-file.h"

#include <fcntl.h>

#include "base/clock.h"
#include "base/path.h"

static const char *make_hidden_path(Arena *arena, const ResultFile *file) {
    const char *name = arena_printf(arena, ".iccmatch-%d-%d-%jx", getpid(), file->fd, (uintmax_t)now_usec());
    return path_join(arena, path_parent(arena, file->path), name);
}

int result_file_open(Arena *arena, const char *path, ResultFile *ret, Error *err) {
    /* A file without a name is gone even after a crash. Memory cards and shares have no such files. */
    *ret = (ResultFile){.fd = -1, .path = path};
    if (access("/proc/self/fd", X_OK) == 0)
        ret->fd = open(path_parent(arena, path), O_TMPFILE | O_RDWR | O_CLOEXEC, 0666);
    if (ret->fd >= 0)
        return 0;

    const char *hidden_path = make_hidden_path(arena, ret);
    ret->fd = open(hidden_path, O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC, 0666);
    if (ret->fd < 0)
        return error_errno(err, "create", path);

    ret->hidden_path = hidden_path;
    return 0;
}

static int give_hidden_name(ResultFile *file, Arena *arena, Error *err) {
    const char *hidden_path = make_hidden_path(arena, file);
    const char *own_path = arena_printf(arena, "/proc/self/fd/%d", file->fd);
    if (linkat(AT_FDCWD, own_path, AT_FDCWD, hidden_path, AT_SYMLINK_FOLLOW) < 0)
        return error_errno(err, "create", file->path);

    file->hidden_path = hidden_path;
    return 0;
}

/* Returns 0, or -1 with errno. Some file systems cannot look and rename in one step. */
static int rename_without_replacing(const char *from, const char *to) {
    int r = renameat2(AT_FDCWD, from, AT_FDCWD, to, RENAME_NOREPLACE);
    if (r == 0 || errno != EINVAL)
        return r;

    if (faccessat(AT_FDCWD, to, F_OK, AT_SYMLINK_NOFOLLOW) < 0)
        return rename(from, to);
    errno = EEXIST;
    return -1;
}

int result_file_publish(ResultFile *file, Arena *arena, bool replaces, Error *err) {
    int r = file->hidden_path ? 0 : give_hidden_name(file, arena, err);
    if (r < 0)
        return r;

    r = replaces ? rename(file->hidden_path, file->path)
                 : rename_without_replacing(file->hidden_path, file->path);
    if (r < 0)
        return errno == EEXIST ? error_result_exists(file->path, err) : error_errno(err, "create", file->path);

    file->hidden_path = NULL;
    return 0;
}

void result_file_close(ResultFile *file) {
    if (file->hidden_path)
        unlink(file->hidden_path);
    closep(&file->fd);
    *file = RESULT_FILE_NONE;
}
