/* Holds signals back during a blocking call. Any handler interrupts poll(), even with SA_RESTART, and only a
 * signal that is meant to end the program may end the call. */
#pragma once

#include <signal.h>

#include "base/macro.h"

/* Blocks all signals but faults and those that end or stop a program. Returns the previous mask. */
static inline sigset_t signals_hold(void) {
    static const int urgent[] = {SIGHUP,  SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGTTIN, SIGTTOU,
                                 SIGABRT, SIGBUS, SIGFPE,  SIGILL,  SIGSEGV, SIGSYS,  SIGTRAP};
    sigset_t held;
    sigfillset(&held);
    for (size_t i = 0; i < ELEMENTSOF(urgent); i++)
        sigdelset(&held, urgent[i]);

    sigset_t previous;
    pthread_sigmask(SIG_BLOCK, &held, &previous);
    return previous;
}

static inline void signals_release(const sigset_t *previous) {
    pthread_sigmask(SIG_SETMASK, previous, NULL);
}

/* Holds signals until the end of the enclosing block. */
#define HOLD_SIGNALS()                                                                                         \
    _cleanup_(signals_release) __attribute__((unused)) sigset_t previous_mask = signals_hold()
