#include "client/render/job-folder.h"

#include <fcntl.h>
#include <limits.h>
#include <sys/statvfs.h>

#include "base/file.h"
#include "base/text.h"

int job_folder_make(Arena *arena, const char **ret, Error *err) {
    const char *parent = getenv("TMPDIR");
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/iccmatch-XXXXXX", isempty(parent) ? "/tmp" : parent);
    if (!mkdtemp(path))
        return error_errno(err, "create", path);

    *ret = arena_strdup(arena, path);
    return 0;
}

void job_folder_remove(const char *folder) {
    if (!folder)
        return;

    job_folder_empty(folder);
    rmdir(folder);
}

int job_file_write(const char *path, Span bytes, Error *err) {
    _cleanup_(closep) int fd = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600);
    if (fd >= 0 && file_write_all(fd, bytes) >= 0)
        return 0;

    int r = error_errno(err, "write", path);
    unlink(path);
    return r;
}

void job_folder_empty(const char *folder) {
    _cleanup_(arena_done) Arena arena = {0};
    Strings files = file_list_with(&arena, folder, "", /* hidden_too= */ true);
    FOREACH (file, &files)
        unlink(*file);
}

uint64_t job_folder_free_space(const char *folder) {
    struct statvfs disk;
    return statvfs(folder, &disk) < 0 ? UINT64_MAX : (uint64_t)disk.f_bavail * disk.f_frsize;
}
