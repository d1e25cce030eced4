/* Writes lines into the CUPS log. The last warning or error also becomes the job's status. */
#pragma once

#include "base/arena.h"

typedef enum CupsLogLevel {
    LEVEL_SILENT, /* the line is dropped */
    LEVEL_NOTICE,
    LEVEL_WARNING,
    LEVEL_ERROR,
} CupsLogLevel;

_printf_(2, 3) void cups_log(CupsLogLevel level, const char *format, ...);

/* From here on, warnings and errors are kept too, even those of a forked worker. */
void cups_log_keep_warnings(void);
Strings cups_log_warnings(Arena *arena);
