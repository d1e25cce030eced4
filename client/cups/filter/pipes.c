#include "client/cups/filter/pipes.h"

#include <fcntl.h>

#include "base/file.h"

#define PIPE_SIZE (1 * MIB)
#define GATHER_USEC 300
/* cupsd gives a filter the back channel as descriptor 3, and the side channel as 4. */
#define FIRST_FREE_DESCRIPTOR 5

bool raster_pipe(int ends[static 2]) {
    if (pipe2(ends, O_CLOEXEC) < 0)
        return false;

    fcntl(ends[0], F_SETPIPE_SZ, PIPE_SIZE);
    return true;
}

int descriptor_copy(int fd) {
    return fcntl(fd, F_DUPFD_CLOEXEC, FIRST_FREE_DESCRIPTOR);
}

/* The kernel refuses the width to a user who has many such pipes. */
static bool pipe_is_wide(int fd) {
    return fcntl(fd, F_GETPIPE_SZ) >= (int)PIPE_SIZE;
}

/* Adds to the total, and returns 0 at the end of the input or else a negative errno. */
static int splice_all(int input, int output, int64_t *total) {
    /* A renderer writes row by row, and waking up for each costs more than moving it. So rows are left to
     * gather, where the pipes hold enough for neither end to run dry meanwhile. */
    bool may_gather = pipe_is_wide(input) && pipe_is_wide(output);

    for (;;) {
        ssize_t size = splice(input, NULL, output, NULL, PIPE_SIZE, 0);
        if (size <= 0)
            return size < 0 ? negative_errno() : 0;

        *total += size;
        if (may_gather && (size_t)size < PIPE_SIZE / 4)
            usleep(GATHER_USEC);
    }
}

/* Adds to the total, and returns 0 at the end of the input or else a negative errno. */
static int copy_all(int input, int output, int64_t *total) {
    uint8_t piece[64 * KIB];

    for (;;) {
        ssize_t size = read(input, piece, sizeof piece);
        if (size <= 0)
            return size < 0 ? negative_errno() : 0;
        if (file_write_all(output, (Span){piece, (size_t)size}) < 0)
            return negative_errno();

        *total += size;
    }
}

int64_t relay(int input, int output) {
    int64_t total = 0;

    /* Not every descriptor can be spliced. */
    int r = splice_all(input, output, &total);
    if (r < 0 && r != -EPIPE)
        r = copy_all(input, output, &total);

    return r < 0 ? r : total;
}
