/* Keeps the library's descriptors from being taken for a standard stream that its host has closed. */
#pragma once

#include <fcntl.h>

#include "base/macro.h"

#define FIRST_OWN_FD 3

/* Returns a duplicate that is closed on exec, or a negative errno. */
static inline int descriptor_duplicate(int fd) {
    int duplicate = fcntl(fd, F_DUPFD_CLOEXEC, FIRST_OWN_FD);
    return duplicate < 0 ? negative_errno() : duplicate;
}

/* Takes the result of a call that makes a descriptor. Returns the descriptor, moved if it has the number of a
 * standard stream, or a negative errno. */
static inline int descriptor_move_above_stdio(int fd) {
    if (fd < 0)
        return negative_errno();
    if (fd >= FIRST_OWN_FD)
        return fd;

    int moved = descriptor_duplicate(fd);
    close(fd);
    return moved;
}
