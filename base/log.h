/* Logs the services' messages: with fields to the journal if standard error leads there, and otherwise as
 * lines on standard error. */
#pragma once

#include <syslog.h>

#include "base/macro.h"

/* Starts logging. Messages less urgent than level (LOG_ERR, LOG_INFO, ...) are dropped. */
void log_open(int level);
/* Logs a message. The event and the path (which may be NULL) become the journal fields ICCMATCH_EVENT and
 * ICCMATCH_PATH. */
_printf_(4, 5) void log_event(int level, const char *event, const char *path, const char *format, ...);
