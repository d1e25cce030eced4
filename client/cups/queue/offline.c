#include "client/cups/queue/offline.h"

#include "base/encoding.h"
#include "base/file.h"
#include "base/text.h"
#include "client/cups/ppd/hook.h"
#include "client/cups/queue/queue.h"

static const char *setting(Arena *arena, const char *root, const char *key, const char *fallback) {
    Lines lines = {0};
    if (encoding_read_file(arena, path_join(arena, root, "cups-files.conf"), &lines.rest, &(Error){0}) < 0)
        return fallback;
    for (const char *line; (line = lines_next(arena, &lines));) {
        size_t length = strcspn(line, " \t");
        if (strcaseeq(arena_strndup(arena, line, length), key))
            fallback = text_trim(arena, line + length);
    }
    return fallback;
}

/* Returns 1 if the queue was enabled. */
static int disable_file(const char *path, Error *err) {
    _cleanup_(buffer_done) Buffer text = {0}, original = {0};
    int r = file_read(path, PPD_MAX, &text, err);
    if (r < 0 || !hook_is_present(buffer_span(&text)))
        return r;
    hook_remove(buffer_span(&text), &original);
    r = original.failed ? error_memory(err) : file_replace(path, buffer_span(&original), err);
    return r < 0 ? r : 1;
}

static int remove_marks(const char *path, Error *err) {
    _cleanup_(buffer_done) Buffer text = {0}, kept = {0};
    int r = file_read(path, PPD_MAX, &text, err);
    for (Span rest = buffer_span(&text); rest.size > 0;) {
        Span line = ppd_next_line(&rest);
        if (!ppd_line_starts(line, "Option " QUEUE_MARK " "))
            buffer_add(&kept, line.data, line.size);
    }
    if (r < 0 || kept.size == text.size)
        return r == -ENOENT ? 0 : r;
    return kept.failed ? error_memory(err) : file_replace(path, buffer_span(&kept), err);
}

int offline_disable_all(Arena *arena, Strings *ret_queues, Error *err) {
    const char *configured = text_or(getenv("CUPS_SERVERROOT"), CUPS_SERVERROOT),
               *folder = path_join(arena, setting(arena, configured, "ServerRoot", configured), "ppd"),
               *cache = setting(arena, configured, "CacheDir", "/var/cache/cups");
    int result = access(folder, R_OK | X_OK) < 0 && errno != ENOENT ? error_errno(err, "read", folder) : 0;
    Strings files = file_list_with(arena, folder, ".ppd", /* hidden_too= */ true);
    FOREACH (file, &files) {
        const char *queue = arena_strndup(arena, path_name(*file), strlen(path_name(*file)) - strlen(".ppd"));
        int r = disable_file(*file, err);
        result = r < 0 ? r : result;
        if (r <= 0)
            continue;
        /* cupsd keeps the filters there, and believes them unless the PPD is a whole second newer. */
        unlink(arena_printf(arena, "%s/%s.data", cache, queue));
        LIST_PUSH(arena, ret_queues, queue);
    }
    return result < 0 ? result
                      : remove_marks(path_join(arena, path_parent(arena, folder), "printers.conf"), err);
}
