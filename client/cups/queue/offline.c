#include "client/cups/queue/offline.h"

#include "base/encoding.h"
#include "base/file.h"
#include "base/text.h"
#include "client/cups/ppd/hook.h"
#include "client/cups/queue/queue.h"

#define PPD_SUFFIX ".ppd"

/* Returns the last value that cups-files.conf gives the key. */
static const char *read_files_setting(Arena *arena, const char *folder, const char *key, const char *fallback) {
    LineReader lines = {0};
    if (encoding_read_file(arena, path_join(arena, folder, "cups-files.conf"), &lines.rest, &(Error){0}) < 0)
        return fallback;

    const char *value = fallback;
    for (const char *line = lines_next(arena, &lines); line; line = lines_next(arena, &lines)) {
        size_t key_length = strcspn(line, " \t");
        if (strcaseeq(arena_strndup(arena, line, key_length), key))
            value = text_trim(arena, line + key_length);
    }
    return value;
}

/* Returns 1 if the PPD had the hook. */
static int remove_hook_from_file(const char *path, Error *err) {
    _cleanup_(buffer_done) Buffer text = {0};
    int r = file_read(path, PPD_MAX, &text, err);
    if (r < 0)
        return r;
    if (!hook_is_present(buffer_span(&text)))
        return 0;

    _cleanup_(buffer_done) Buffer original = {0};
    hook_remove(buffer_span(&text), &original);
    if (original.failed)
        return error_memory(err);

    r = file_replace(path, buffer_span(&original), err);
    if (r < 0)
        return r;
    return 1;
}

static int remove_enable_options(const char *printers_conf, Error *err) {
    _cleanup_(buffer_done) Buffer text = {0};
    int r = file_read(printers_conf, PPD_MAX, &text, err);
    if (r == -ENOENT)
        return 0;
    if (r < 0)
        return r;

    _cleanup_(buffer_done) Buffer kept = {0};
    for (Span rest = buffer_span(&text); rest.size > 0;) {
        Span line = ppd_next_line(&rest);
        if (!ppd_line_starts(line, "Option " QUEUE_MARK " "))
            buffer_add(&kept, line.data, line.size);
    }

    if (kept.failed)
        return error_memory(err);
    if (kept.size == text.size)
        return 0;
    return file_replace(printers_conf, buffer_span(&kept), err);
}

static const char *queue_of_ppd_file(Arena *arena, const char *path) {
    const char *name = path_name(path);
    return arena_strndup(arena, name, strlen(name) - strlen(PPD_SUFFIX));
}

int offline_disable_all(Arena *arena, Strings *ret_queues, Error *err) {
    const char *config_folder = text_or(getenv("CUPS_SERVERROOT"), CUPS_SERVERROOT);
    const char *server_root = read_files_setting(arena, config_folder, "ServerRoot", config_folder);
    const char *ppd_folder = path_join(arena, server_root, "ppd");
    const char *cache_folder = read_files_setting(arena, config_folder, "CacheDir", "/var/cache/cups");

    int last_failure = 0;
    if (access(ppd_folder, R_OK | X_OK) < 0 && errno != ENOENT)
        last_failure = error_errno(err, "read", ppd_folder);

    Strings paths = file_list_with(arena, ppd_folder, PPD_SUFFIX, /* hidden_too= */ true);
    FOREACH (path, &paths) {
        int r = remove_hook_from_file(*path, err);
        if (r < 0)
            last_failure = r;
        if (r <= 0)
            continue;

        /* cupsd keeps the filters in its cache, and believes that unless the PPD is a whole second newer. */
        const char *queue = queue_of_ppd_file(arena, *path);
        unlink(arena_printf(arena, "%s/%s.data", cache_folder, queue));
        LIST_PUSH(arena, ret_queues, queue);
    }
    if (last_failure < 0)
        return last_failure;

    return remove_enable_options(path_join(arena, path_parent(arena, ppd_folder), "printers.conf"), err);
}
