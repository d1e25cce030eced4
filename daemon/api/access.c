#include "daemon/api/access.h"

#include <sys/xattr.h>

#include "base/file.h"

/* One permission, as the mode bits for the owner, the group and everyone else. */
typedef struct Permission {
    mode_t owner, group, others;
} Permission;

static const Permission READ_FILE = {S_IRUSR, S_IRGRP, S_IROTH};
static const Permission ENTER_FOLDER = {S_IXUSR, S_IXGRP, S_IXOTH};

static bool user_has_permission(uid_t user, const char *path, Permission permission) {
    struct stat status;
    if (stat(path, &status) < 0)
        return false;
    if (status.st_uid == user)
        return status.st_mode & permission.owner;

    /* The user may be in the file's group or named in its list, and have less there than everyone else. */
    bool all_have_it = (status.st_mode & permission.others) && (status.st_mode & permission.group);
    return all_have_it && getxattr(path, "system.posix_acl_access", NULL, 0) <= 0;
}

bool user_may_read(uid_t user, const char *path) {
    if (user == 0 || user == geteuid())
        return true;

    _cleanup_(freep) char *real_path = realpath(path, NULL);
    if (!real_path || !user_has_permission(user, real_path, READ_FILE))
        return false;

    _cleanup_(arena_done) Arena arena = {0};
    for (const char *folder = real_path; strlen(folder) > 1;) {
        folder = path_parent(&arena, folder);
        if (!user_has_permission(user, folder, ENTER_FOLDER))
            return false;
    }
    return true;
}
