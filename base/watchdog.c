#include "base/watchdog.h"

#include <systemd/sd-daemon.h>

#include "base/clock.h"
#include "base/macro.h"

void watchdog_feed(void) {
    static _Thread_local uint64_t due;
    uint64_t now = now_usec(), interval;
    if (now < due)
        return;
    bool watched = sd_watchdog_enabled(/* unset_environment= */ 0, &interval) > 0;
    if (watched)
        sd_notify(/* unset_environment= */ 0, "WATCHDOG=1");
    due = now + (watched && interval / 4 < USEC_PER_SEC ? interval / 4 : USEC_PER_SEC);
}
