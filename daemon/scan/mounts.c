#include "daemon/scan/mounts.h"

#include <fcntl.h>
#include <linux/magic.h>
#include <sys/vfs.h>

#include "base/file.h"
#include "base/map.h"
#include "base/text.h"

#define TABLE_PATH "/proc/self/mountinfo"
#define TABLE_MAX (16 * MIB)
#define MOUNT_POINT_FIELD 4
#define OCTAL_ESCAPE_DIGITS 3

void mounts_open(Mounts *mounts) {
    *mounts = (Mounts){.fd = open(TABLE_PATH, O_RDONLY | O_CLOEXEC)};
    file_read(TABLE_PATH, TABLE_MAX, &mounts->table, &(Error){0});
}

void mounts_done(Mounts *mounts) {
    closep(&mounts->fd);
    buffer_done(&mounts->table);
}

/* The table writes blanks and backslashes in a path as octal escapes. Returns NULL for lack of memory. */
static const char *unescape_path(Arena *arena, const char *escaped) {
    char *path = arena_alloc(arena, strlen(escaped) + 1, 1);
    if (!path)
        return NULL;

    for (char *out = path; *escaped; out++) {
        const char *digits = escaped + 1;
        if (*escaped == '\\' && strspn(digits, "01234567") >= OCTAL_ESCAPE_DIGITS) {
            *out = (char)((digits[0] - '0') << 6 | (digits[1] - '0') << 3 | (digits[2] - '0'));
            escaped = digits + OCTAL_ESCAPE_DIGITS;
        } else {
            *out = *escaped;
            escaped++;
        }
    }
    return path;
}

/* A line that cannot be read gives "/", which affects every path. */
static const char *mount_point_of(Arena *arena, const char *line) {
    Strings fields = strings_split(arena, line, " ");
    if (fields.count <= MOUNT_POINT_FIELD)
        return "/";

    return text_or(unescape_path(arena, fields.items[MOUNT_POINT_FIELD]), "/");
}

static bool mount_affects(const char *mount_point, const Strings *paths) {
    FOREACH (path, paths)
        if (path_is_within(*path, mount_point) || path_is_within(mount_point, *path))
            return true;
    return false;
}

/* Returns whether the table has a mount that the other table lacks, and that affects one of the paths. For lack
 * of memory, it says yes. */
static bool has_extra_mount_at(const Buffer *table, const Buffer *other_table, const Strings *paths) {
    _cleanup_(arena_done) Arena arena = {0};
    Strings lines = strings_split(&arena, buffer_text(table), "\n");
    Strings other_lines = strings_split(&arena, buffer_text(other_table), "\n");

    Map in_other_table = {0};
    FOREACH (line, &other_lines)
        map_add(&arena, &in_other_table, *line, 0);

    FOREACH (line, &lines)
        if (!map_find(&in_other_table, *line, NULL) && mount_affects(mount_point_of(&arena, *line), paths))
            return true;
    return arena.failed;
}

bool mounts_changed_at(Mounts *mounts, const Strings *paths) {
    _cleanup_(buffer_done) Buffer before = mounts->table;
    mounts->table = (Buffer){0};
    if (file_read(TABLE_PATH, TABLE_MAX, &mounts->table, &(Error){0}) < 0)
        return true;

    /* If no difference is left, a mount has come and gone, or has been replaced by one with the same numbers.
     */
    if (streq(buffer_text(&before), buffer_text(&mounts->table)))
        return true;

    return has_extra_mount_at(&before, &mounts->table, paths) ||
           has_extra_mount_at(&mounts->table, &before, paths);
}

bool mount_is_remote(const char *path) {
    /* The numbers are of types that not every linux/magic.h has. */
    static const uint32_t remote_types[] = {
        NFS_SUPER_MAGIC, SMB_SUPER_MAGIC,  V9FS_MAGIC,        AFS_SUPER_MAGIC,
        AFS_FS_MAGIC,    CODA_SUPER_MAGIC, OCFS2_SUPER_MAGIC, 0x00c36400, /* Ceph */
        0xff534d42,                                                       /* CIFS */
        0xfe534d42,                                                       /* SMB2 */
        0x65735546,                                                       /* FUSE */
        0x01161970,                                                       /* GFS2 */
        0x0bd00bd0,                                                       /* Lustre */
        0x786f4256,                                                       /* VirtualBox's shared folders */
    };

    struct statfs status;
    if (statfs(path, &status) < 0)
        return false;

    for (size_t i = 0; i < ELEMENTSOF(remote_types); i++)
        if ((uint32_t)status.f_type == remote_types[i])
            return true;
    return false;
}
