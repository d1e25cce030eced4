#include "base/error.h"

#include <stdarg.h>

void error_format(Error *err, const char *format, ...) {
    /* The message is made in a copy, because the arguments may include the old one. */
    Error formatted;

    va_list ap;
    va_start(ap, format);
    vsnprintf(formatted.message, sizeof formatted.message, format, ap);
    va_end(ap);

    *err = formatted;
}
