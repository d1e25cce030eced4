#include "base/log.h"

#include <inttypes.h>
#include <sys/stat.h>
#define SD_JOURNAL_SUPPRESS_LOCATION
#include <systemd/sd-journal.h>

#include "base/text.h"

static int max_level = LOG_ERR;
static bool use_journal;

/* systemd puts the device and inode of the journal's stream into $JOURNAL_STREAM. */
static bool stderr_is_journal(void) {
    char stream[64] = "";
    struct stat status;
    if (fstat(STDERR_FILENO, &status) == 0)
        snprintf(stream, sizeof stream, "%ju:%ju", (uintmax_t)status.st_dev, (uintmax_t)status.st_ino);

    return streq(getenv("JOURNAL_STREAM"), stream);
}

void log_open(int level) {
    max_level = level;
    use_journal = stderr_is_journal();
}

void log_event(int level, const char *event, const char *path, const char *format, ...) {
    if (level > max_level)
        return;

    _cleanup_(arena_done) Arena arena = {0};
    va_list ap;
    va_start(ap, format);
    const char *message = arena_vprintf(&arena, format, ap);
    va_end(ap);

    if (path)
        message = arena_printf(&arena, "%s: %s", path, message);
    message = text_printable(&arena, message);

    if (!use_journal) {
        fprintf(stderr, "%s: %s\n", program_invocation_short_name, message);
        return;
    }

    /* Without a path, NULL ends the list of fields before ICCMATCH_PATH. */
    const char *path_field = path ? "ICCMATCH_PATH=%s" : NULL;
    sd_journal_send("MESSAGE=%s", message, "PRIORITY=%d", level, "ICCMATCH_EVENT=%s", event, path_field,
                    text_printable(&arena, text_or(path, "")), NULL);
}
