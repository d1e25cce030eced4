#include "base/error.h"

#include <stdarg.h>

void error_format(Error *err, const char *format, ...) {
    Error next;
    va_list ap;
    va_start(ap, format);
    vsnprintf(next.message, sizeof next.message, format, ap);
    va_end(ap);
    *err = next;
}
