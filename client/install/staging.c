#include "client/install/staging.h"

#include <fcntl.h>
#include <limits.h>

#include "base/file.h"
#include "base/text.h"
#include "client/install/entry-name.h"
#include "client/install/profile-file.h"

static int create_folder(StagingArea *staging, Error *err) {
    if (staging->folder)
        return 0;

    char folder[PATH_MAX];
    snprintf(folder, sizeof folder, "%s/iccmatch-install-XXXXXX", text_or(getenv("TMPDIR"), "/tmp"));
    if (!mkdtemp(folder))
        return error_errno(err, "create", folder);

    staging->folder = path_absolute(&staging->arena, folder);
    return 0;
}

static int write_new_file(const char *path, Span bytes, Error *err) {
    _cleanup_(closep) int fd = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    if (fd < 0 || file_write_all(fd, bytes) < 0)
        return error_errno(err, "write", path);
    return 0;
}

/* Each copy gets a folder that is named after its ID, because two profiles may have the same name. */
static int write_copy(StagingArea *staging, StagedFile *file, Span bytes, Error *err) {
    int r = create_folder(staging, err);
    if (r < 0)
        return r;

    const char *own_folder = path_join(&staging->arena, staging->folder, file->id);
    file->staged_path = path_join(&staging->arena, own_folder, file->name);
    if (mkdir(own_folder, 0700) < 0)
        return error_errno(err, "write", file->staged_path);

    return write_new_file(file->staged_path, bytes, err);
}

/* For "Papers.zip/SC-P900/Rag.icc", this returns "Papers SC-P900". */
static const char *folder_names_of(Arena *arena, const char *path) {
    size_t length = (size_t)(path_name(path) - path);
    Strings names = strings_split(arena, arena_strndup(arena, path, length), "/");

    FOREACH (name, &names)
        if (text_has_suffix(*name, ".zip"))
            *name = arena_strndup(arena, *name, strlen(*name) - strlen(".zip"));

    return strings_join(arena, &names, " ");
}

int staging_add(StagingArea *staging, const char *source, const char *display_path, Span bytes, Error *err) {
    Arena *arena = &staging->arena;
    StagedFile file = {
        .source = source,
        .display_path = display_path,
        .folder_names = folder_names_of(arena, display_path),
        .name = entry_name_for_profile(arena, path_name(display_path)),
    };

    Error damage;
    if (profile_verify(arena, bytes, &file.id, &damage) < 0)
        file.damage = arena_strdup(arena, damage.message);

    bool is_duplicate = file.id && !map_add(arena, &staging->ids, file.id, 0);
    if (is_duplicate)
        return 0;
    if (staging->files.count == STAGED_PROFILES_MAX)
        return error_set(err, -E2BIG, "over the limit of %d profiles at once", STAGED_PROFILES_MAX);

    /* The file is listed even if writing fails, so that staging_done() removes what was written. */
    int r = file.id ? write_copy(staging, &file, bytes, err) : 0;
    LIST_PUSH(arena, &staging->files, file);
    return r;
}

bool staging_wants_table(const char *display_path) {
    return streq(path_name(display_path), BACKUP_ASSIGNMENTS_NAME) ||
           streq(path_name(display_path), BACKUP_QUEUES_NAME);
}

int staging_add_table(StagingArea *staging, const char *source, const char *display_path, Span bytes,
                      Error *err) {
    StagedBackup *backup = &staging->backup;
    bool is_assignments = streq(path_name(display_path), BACKUP_ASSIGNMENTS_NAME);
    const char **path = is_assignments ? &backup->assignments_path : &backup->queues_path;
    if (*path)
        return error_set(err, -EINVAL, "%s belongs to a second backup; restore one at a time", display_path);

    int r = create_folder(staging, err);
    if (r < 0)
        return r;

    if (is_assignments)
        backup->source = source;
    *path = path_join(&staging->arena, staging->folder, path_name(display_path));
    return write_new_file(*path, bytes, err);
}

int staging_rename(StagingArea *staging, StagedFile *file, const char *name, Error *err) {
    Arena *arena = &staging->arena;
    const char *new_name = entry_name_for_profile(arena, name);
    const char *new_path = path_join(arena, path_parent(arena, file->staged_path), new_name);
    if (arena->failed || rename(file->staged_path, new_path) < 0)
        return error_errno(err, "rename", file->staged_path);

    file->name = new_name;
    file->staged_path = new_path;
    return 0;
}

void staging_done(StagingArea *staging) {
    FOREACH (file, &staging->files) {
        if (!file->staged_path)
            continue;

        unlink(file->staged_path);
        rmdir(path_parent(&staging->arena, file->staged_path));
    }
    if (staging->backup.assignments_path)
        unlink(staging->backup.assignments_path);
    if (staging->backup.queues_path)
        unlink(staging->backup.queues_path);
    if (staging->folder)
        rmdir(staging->folder);

    arena_done(&staging->arena);
    *staging = (StagingArea){0};
}
