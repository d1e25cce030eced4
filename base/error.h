/* Failures are a negative errno for the program and a sentence for the person. */
#pragma once

#include "base/macro.h"

typedef struct Error {
    char message[1024];
} Error;

/* Sets the message. The arguments may include err->message itself, to put context in front of it. */
_printf_(2, 3) void error_format(Error *err, const char *format, ...);

/* Sets the message and evaluates to code. It is a macro so that analysers see which code is returned. */
#define error_set(err, code, ...) (error_format(err, __VA_ARGS__), (code))

static inline int error_memory(Error *err) {
    return error_set(err, -ENOMEM, "out of memory");
}

/* Returns errno as a negative code, with the message "cannot <action> <subject>: <errno's text>". */
static inline int error_errno(Error *err, const char *action, const char *subject) {
    int code = negative_errno();
    return error_set(err, code, "cannot %s %s: %s", action, subject, strerror(-code));
}
