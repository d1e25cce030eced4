#include "base/log.h"

#include <inttypes.h>
#include <sys/stat.h>
#define SD_JOURNAL_SUPPRESS_LOCATION
#include <systemd/sd-journal.h>

#include "base/text.h"

static int threshold = LOG_ERR;
static bool to_journal;

void log_open(int level) {
    struct stat status;
    char stream[64] = "";
    if (fstat(STDERR_FILENO, &status) == 0)
        snprintf(stream, sizeof stream, "%ju:%ju", (uintmax_t)status.st_dev, (uintmax_t)status.st_ino);
    threshold = level;
    to_journal = streq(getenv("JOURNAL_STREAM"), stream);
}

void log_event(int level, const char *event, const char *path, const char *format, ...) {
    if (level > threshold)
        return;
    _cleanup_(arena_done) Arena arena = {0};
    va_list ap;
    va_start(ap, format);
    const char *message = arena_vprintf(&arena, format, ap);
    va_end(ap);
    message = text_printable(&arena, path ? arena_printf(&arena, "%s: %s", path, message) : message);
    if (!to_journal)
        fprintf(stderr, "%s: %s\n", program_invocation_short_name, message);
    else
        sd_journal_send("MESSAGE=%s", message, "PRIORITY=%d", level, "ICCMATCH_EVENT=%s", event,
                        path ? "ICCMATCH_PATH=%s" : NULL, text_printable(&arena, text_or(path, "")), NULL);
}
