#include "client/cups/filter/cups-log.h"

#include <sys/mman.h>

#include "base/file.h"
#include "base/text.h"

#define KEPT_SIZE (8 * KIB)

/* This is a line for each warning, in memory that is shared with the workers. Only one of them runs at a time.
 */
static char *kept_warnings;

void cups_log_keep_warnings(void) {
    void *memory = mmap(NULL, KEPT_SIZE, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    kept_warnings = memory == MAP_FAILED ? NULL : memory;
}

Strings cups_log_warnings(Arena *arena) {
    return strings_split(arena, text_or(kept_warnings, ""), "\n");
}

static void keep_warning(const char *line) {
    size_t used = kept_warnings ? strlen(kept_warnings) : KEPT_SIZE;
    if (used + strlen(line) < KEPT_SIZE && !strstr(kept_warnings, line))
        memcpy(kept_warnings + used, line, strlen(line) + 1);
}

void cups_log(CupsLogLevel level, const char *format, ...) {
    static const char *const prefixes[] = {
        [LEVEL_NOTICE] = "NOTICE", [LEVEL_WARNING] = "WARNING", [LEVEL_ERROR] = "ERROR"};
    if (level == LEVEL_SILENT)
        return;

    _cleanup_(arena_done) Arena arena = {0};
    va_list ap;
    va_start(ap, format);
    const char *text = arena_vprintf(&arena, format, ap);
    va_end(ap);

    /* cupsd takes each line as a command, so a profile's text must not start one. The line is written in one
     * piece, because the job's other programs write to the same pipe. */
    const char *line =
        arena_printf(&arena, "%s: iccmatch: %.900s\n", prefixes[level], text_printable(&arena, text));
    file_write_all(STDERR_FILENO, span_of_text(line));

    if (level >= LEVEL_WARNING)
        keep_warning(arena_printf(&arena, "%s\n", text_printable(&arena, text)));
}
