#include "client/install/install-folder.h"

#include "base/file.h"
#include "base/text.h"

#define SYSTEM_FOLDER "/usr/local/share/color/icc"

static const char *usual_folder(Arena *arena, const ServiceStatus *status) {
    const char *data_home = path_xdg(arena, "XDG_DATA_HOME", ".local/share");
    if (geteuid() == 0 || streq(status->kind, "system") || !data_home)
        return SYSTEM_FOLDER;

    return path_absolute(arena, path_join(arena, data_home, "icc"));
}

static bool is_folder_or_absent(const char *path) {
    struct stat status;
    return stat(path, &status) < 0 || S_ISDIR(status.st_mode);
}

const char *install_folder_default(Arena *arena, const ServiceStatus *status) {
    const char *usual = usual_folder(arena, status);
    const char *first = NULL;

    FOREACH (directory, &status->directories) {
        const char *scanned = text_unescape(arena, *directory);
        if (streq(scanned, usual))
            return usual;

        if (!first && is_folder_or_absent(scanned))
            first = scanned;
    }
    return text_or(first, usual);
}

bool install_folder_is_scanned(Arena *arena, const ServiceStatus *status, const char *folder) {
    FOREACH (directory, &status->directories) {
        const char *scanned = text_unescape(arena, *directory);
        if (!path_is_within(folder, scanned))
            continue;

        bool is_hidden = strstr(folder + strlen(scanned), "/.") != NULL;
        if (!is_hidden)
            return true;
    }
    return false;
}

bool install_folder_is_missing(const char *folder) {
    /* "/" and "." end every walk up through a path's parents. */
    return strlen(folder) > 1 && access(folder, F_OK) < 0;
}

bool install_folder_is_writable(Arena *arena, const char *folder) {
    while (install_folder_is_missing(folder))
        folder = path_parent(arena, folder);

    return access(folder, W_OK) == 0;
}
