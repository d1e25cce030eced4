#include "daemon/scan/mounts.h"

#include <fcntl.h>
#include <linux/magic.h>
#include <sys/vfs.h>

#include "base/file.h"
#include "base/map.h"
#include "base/text.h"

#define TABLE_PATH "/proc/self/mountinfo"
#define TABLE_MAX (16 * MIB)

void mounts_open(Mounts *mounts) {
    *mounts = (Mounts){.fd = open(TABLE_PATH, O_RDONLY | O_CLOEXEC)};
    file_read(TABLE_PATH, TABLE_MAX, &mounts->table, &(Error){0});
}

void mounts_done(Mounts *mounts) {
    closep(&mounts->fd);
    buffer_done(&mounts->table);
}

/* The fifth field, in which blanks and backslashes are octal escapes. */
static const char *mount_point(Arena *arena, const char *line) {
    Strings fields = strings_split(arena, line, " ");
    const char *in = fields.count >= 5 ? fields.items[4] : "/";
    char *point = arena_alloc(arena, strlen(in) + 1, 1), *end = point;
    for (; point && *in; in++) {
        bool escaped = *in == '\\' && strspn(in + 1, "01234567") >= 3;
        *end++ = (char)(escaped ? (in[1] - '0') << 6 | (in[2] - '0') << 3 | (in[3] - '0') : *in);
        in += escaped ? 3 : 0;
    }
    return text_or(point, "/");
}

static bool only_first_concerns(const Buffer *first, const Buffer *second, const Strings *paths) {
    _cleanup_(arena_done) Arena arena = {0};
    Strings lines = strings_split(&arena, buffer_text(first), "\n"),
            others = strings_split(&arena, buffer_text(second), "\n");
    Map shared = {0};
    FOREACH (line, &others)
        map_add(&arena, &shared, *line, 0);
    FOREACH (line, &lines) {
        if (map_find(&shared, *line, NULL))
            continue;
        const char *point = mount_point(&arena, *line);
        FOREACH (path, paths)
            if (path_is_within(*path, point) || path_is_within(point, *path))
                return true;
    }
    return arena.failed;
}

bool mounts_changed_at(Mounts *mounts, const Strings *paths) {
    _cleanup_(buffer_done) Buffer before = mounts->table;
    mounts->table = (Buffer){0};
    /* With no difference left, something has come and gone, perhaps for another with the same numbers. */
    return file_read(TABLE_PATH, TABLE_MAX, &mounts->table, &(Error){0}) < 0 ||
           streq(buffer_text(&before), buffer_text(&mounts->table)) ||
           only_first_concerns(&before, &mounts->table, paths) ||
           only_first_concerns(&mounts->table, &before, paths);
}

bool mount_is_remote(const char *path) {
    /* The last are Ceph, CIFS, SMB2, FUSE, GFS2, Lustre and VirtualBox's, which not every linux/magic.h has. */
    static const uint32_t types[] = {NFS_SUPER_MAGIC, SMB_SUPER_MAGIC,  V9FS_MAGIC,        AFS_SUPER_MAGIC,
                                     AFS_FS_MAGIC,    CODA_SUPER_MAGIC, OCFS2_SUPER_MAGIC, 0x00c36400,
                                     0xff534d42,      0xfe534d42,       0x65735546,        0x01161970,
                                     0x0bd00bd0,      0x786f4256};
    struct statfs status;
    if (statfs(path, &status) < 0)
        return false;
    for (size_t i = 0; i < ELEMENTSOF(types); i++)
        if ((uint32_t)status.f_type == types[i])
            return true;
    return false;
}
