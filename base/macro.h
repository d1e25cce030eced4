/* Provides the standard headers, attributes and cleanup functions that every file uses. */
#pragma once

#include <errno.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define _cleanup_(f) __attribute__((cleanup(f)))
#define _printf_(format_index, first_index) __attribute__((format(printf, format_index, first_index)))
#define _public_ __attribute__((visibility("default")))

#define ELEMENTSOF(array) (sizeof(array) / sizeof((array)[0]))

/* GLib defines MIN and MAX in the same way. */
#ifndef MIN
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#endif

/* Evaluates to -1, 0 or 1, as a comparison function for sorting returns them. */
#define CMP(a, b) (((a) > (b)) - ((a) < (b)))

#define KIB ((size_t)1024)
#define MIB (1024 * KIB)

/* Moves ownership out of a variable that has a cleanup attribute. */
#define TAKE(pointer)                                                                                          \
    __extension__({                                                                                            \
        __typeof__(pointer) taken_ = (pointer);                                                                \
        (pointer) = NULL;                                                                                      \
        taken_;                                                                                                \
    })

static inline void freep(char **text) {
    free(*text);
}

static inline void closep(const int *fd) {
    if (*fd >= 0)
        close(*fd);
}

static inline void fclosep(FILE **file) {
    if (*file)
        fclose(*file);
}

/* Returns errno as a return code, which is negative even if the failed call did not set it. */
static inline int negative_errno(void) {
    int code = errno;
    return code > 0 ? -code : -EIO;
}
