/* Reads and compares times of the monotonic clock, in microseconds. */
#pragma once

#include <stdint.h>
#include <time.h>

#define NSEC_PER_USEC 1000
#define USEC_PER_MSEC UINT64_C(1000)
#define USEC_PER_SEC UINT64_C(1000000)

/* Returns the earlier of two times. A time of 0 means never. */
static inline uint64_t earlier_time(uint64_t a, uint64_t b) {
    if (a == 0)
        return b;
    if (b == 0)
        return a;

    return a < b ? a : b;
}

static inline uint64_t now_usec(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * USEC_PER_SEC + (uint64_t)now.tv_nsec / NSEC_PER_USEC;
}
