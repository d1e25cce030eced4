#include "client/cups/filter/cups-log.h"

#include "base/file.h"
#include "base/text.h"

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
}
