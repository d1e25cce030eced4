#include "client/cli/profile-argument.h"

#include "base/file.h"
#include "client/cli/session.h"
#include "icc/profile.h"

int cli_get_profile(Cli *cli, const char *reference, ProfileInfo *ret, Error *err) {
    int r = cli_connect(cli, err);
    if (r < 0)
        return r;

    IccmatchRequest *request = cli_request_with_text(cli, ICCMATCH_GET, reference);
    return service_get_profile(&cli->service, &cli->arena, request, ret, err);
}

/* A folder that happens to have a profile's name is not what the word means. */
static bool names_a_file(const char *word) {
    struct stat status;
    return stat(word, &status) == 0 && (!S_ISDIR(status.st_mode) || strchr(word, '/'));
}

/* Tries the path as it was typed, and then with its symbolic links resolved. */
static int find_by_path(Cli *cli, const char *word, ProfileInfo *ret, Error *err) {
    const char *path = path_absolute(&cli->arena, word);
    int r = cli_get_profile(cli, path, ret, err);
    if (r != -ENOENT)
        return r;

    _cleanup_(freep) char *resolved = realpath(word, NULL);
    if (!resolved || streq(resolved, path))
        return r;

    /* If neither is installed, the message names the path that was typed. */
    Error second;
    r = cli_get_profile(cli, resolved, ret, &second);
    if (r < 0 && r != -ENOENT)
        *err = second;
    return r;
}

/* Returns the folders that the service scans, or none if it cannot be asked. */
static Strings scanned_folders(Cli *cli) {
    Strings folders = {0};
    ServiceStatus status;
    Error ignored;
    if (cli_connect(cli, &ignored) < 0 || service_get_status(&cli->service, &cli->arena, &status, &ignored) < 0)
        return folders;

    FOREACH (escaped, &status.directories)
        LIST_PUSH(&cli->arena, &folders, text_unescape(&cli->arena, *escaped));
    return folders;
}

static bool is_in_scanned_folder(Cli *cli, const char *word) {
    const char *path = path_absolute(&cli->arena, word);
    Strings folders = scanned_folders(cli);

    FOREACH (folder, &folders)
        if (path_is_within(path, *folder))
            return true;
    return false;
}

int cli_find_installed(Cli *cli, const char *word, ProfileInfo *ret, Error *err) {
    if (!names_a_file(word))
        return cli_get_profile(cli, word, ret, err);

    int r = find_by_path(cli, word, ret, err);
    if (r != -ENOENT)
        return r;
    Error path_error = *err;

    _cleanup_(buffer_done) Buffer bytes = {0};
    IccProfile profile;
    r = icc_profile_load(&cli->arena, word, &bytes, &profile, err);
    if (r < 0)
        return r;

    const char *id = icc_id_digits(&cli->arena, icc_profile_id(&profile));
    r = cli_get_profile(cli, id, ret, err);
    if (r < 0 && r != -ENOENT && r != -ENOTUNIQ)
        return r;
    /* Other profiles may claim the ID, but they are not this file. */
    if (r >= 0 && streq(ret->summary.id, id))
        return 0;

    if (is_in_scanned_folder(cli, word))
        return error_set(err, -ENOENT, "%s", path_error.message);
    return error_set(err, -ENOENT,
                     "%s is not installed; copy it into a folder that '%s status' lists, or give --dir", word,
                     cli_program(cli));
}

int cli_read_privately(Cli *cli, const Strings *paths, ProfileInfo *ret, Error *err) {
    _cleanup_(cli_end_private) Cli private = {0};
    int r = cli_begin_private(cli, paths, &private, err);
    if (r < 0)
        return r;

    IccmatchRequest *request = cli_request_with_text(cli, ICCMATCH_GET, paths->items[0]);
    return service_get_profile(&private.service, &cli->arena, request, ret, err);
}

static int read_uninstalled_file(Cli *cli, const char *path, ProfileInfo *ret, Error *err) {
    struct stat status;
    _cleanup_(closep) int fd = file_open_regular(path, &status, err);
    if (fd < 0)
        return fd;

    IccProfile header;
    int r = icc_profile_read(&cli->arena, icc_source_file(fd, (uint64_t)status.st_size), &header, err);
    if (r < 0)
        return error_set(err, r, "%s: %s", path, err->message);

    Strings paths = {0};
    LIST_PUSH(&cli->arena, &paths, path_absolute(&cli->arena, path));
    if (!paths.items)
        return error_memory(err);

    /* A link's steps are looked for among the installed profiles. */
    bool has_steps = header.psid.count + header.pseq.count > 0;
    if (has_steps) {
        Strings folders = scanned_folders(cli);
        FOREACH (folder, &folders)
            LIST_PUSH(&cli->arena, &paths, *folder);
    }
    return cli_read_privately(cli, &paths, ret, err);
}

int cli_find_any(Cli *cli, const char *word, ProfileInfo *ret, Error *err) {
    struct stat status;
    if (!names_a_file(word) || stat(word, &status) < 0)
        return cli_get_profile(cli, word, ret, err);
    if (!S_ISREG(status.st_mode))
        return error_set(err, -EINVAL, "%s is not a regular file", word);

    int r = find_by_path(cli, word, ret, err);
    if (r != -ENOENT && r != -EACCES)
        return r;

    return read_uninstalled_file(cli, word, ret, err);
}
