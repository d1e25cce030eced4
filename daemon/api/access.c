#include "daemon/api/access.h"

#include <sys/xattr.h>

#include "base/file.h"

/* permission is S_IROTH or S_IXOTH. */
static bool permits(uid_t user, const char *path, mode_t permission) {
    struct stat status;
    if (stat(path, &status) < 0)
        return false;
    if (status.st_uid == user)
        return status.st_mode & permission << 6;
    /* The user may be in the file's group or named in its list, and have less there than everyone else. */
    return (status.st_mode & permission) && (status.st_mode & permission << 3) &&
           getxattr(path, "system.posix_acl_access", NULL, 0) <= 0;
}

bool user_may_read(uid_t user, const char *path) {
    _cleanup_(arena_done) Arena arena = {0};
    if (user == 0 || user == geteuid())
        return true;
    _cleanup_(freep) char *real = realpath(path, NULL);
    if (!real || !permits(user, real, S_IROTH))
        return false;
    for (const char *folder = real; strlen(folder) > 1;) {
        folder = path_parent(&arena, folder);
        if (!permits(user, folder, S_IXOTH))
            return false;
    }
    return true;
}
