#include "base/watchdog.h"

#include <systemd/sd-daemon.h>

#include "base/clock.h"
#include "base/macro.h"

#define NOTIFICATIONS_PER_TIMEOUT 4

void watchdog_feed(void) {
    static _Thread_local uint64_t next_due;
    uint64_t now = now_usec();
    if (now < next_due)
        return;

    uint64_t interval = USEC_PER_SEC;
    uint64_t timeout;
    if (sd_watchdog_enabled(/* unset_environment= */ 0, &timeout) > 0) {
        sd_notify(/* unset_environment= */ 0, "WATCHDOG=1");
        interval = MIN(interval, timeout / NOTIFICATIONS_PER_TIMEOUT);
    }

    next_due = now + interval;
}
