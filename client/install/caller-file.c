#include "client/install/caller-file.h"

#include <grp.h>
#include <pwd.h>

#include "base/file.h"
#include "client/install/staging.h"

static int read_regular(const char *path, Buffer *out, Error *err) {
    struct stat status;
    _cleanup_(closep) int fd = file_open_regular(path, &status, err);
    if (fd < 0)
        return fd;
    if ((uint64_t)status.st_size > STAGED_FILE_SIZE_MAX)
        return error_set(err, -E2BIG, "%s is over the limit of %zu MiB", path, STAGED_FILE_SIZE_MAX / MIB);

    uint8_t *bytes = buffer_extend(out, (size_t)status.st_size);
    if (out->failed)
        return error_memory(err);
    return file_read_at(fd, 0, bytes, (size_t)status.st_size, err);
}

int caller_file_read(uid_t caller, const char *path, Buffer *out, Error *err) {
    if (caller == 0)
        return read_regular(path, out, err);

    const struct passwd *user = getpwuid(caller);
    if (!user)
        return error_set(err, -EACCES, "there is no user with the ID %ju", (uintmax_t)caller);

    gid_t own_group = getegid();
    bool is_user =
        initgroups(user->pw_name, user->pw_gid) == 0 && setegid(user->pw_gid) == 0 && seteuid(caller) == 0;
    int r = is_user ? read_regular(path, out, err) : error_errno(err, "act as", "the caller");

    if (seteuid(0) < 0 || setegid(own_group) < 0 || setgroups(0, NULL) < 0)
        return error_errno(err, "act as", "root");
    return r;
}
