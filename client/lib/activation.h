/* Waits, without blocking, for a service that the bus starts on demand.
 *
 * The service counts as started when it answers a ping. Where systemd starts it, the bus hears nothing of a
 * failure and only runs into its own time-out, so systemd is asked about the unit meanwhile. */
#pragma once

#include "base/wire.h"

typedef enum ActivationResult {
    ACTIVATION_PENDING,
    ACTIVATION_SUCCEEDED,
    ACTIVATION_FAILED,
} ActivationResult;

typedef struct Activation {
    sd_bus *bus; /* borrowed */
    sd_bus_slot *ping;
    sd_bus_slot *unit_query;
    unsigned lost_pings;
    uint64_t unit_check_time; /* the time to ask systemd; 0 while it is being asked */
    uint64_t deadline;
    ActivationResult result;
    sd_bus_error error; /* the cause of ACTIVATION_FAILED */
} Activation;

/* Sends the ping. The activation advances when the bus is processed, and must not move in memory. */
int activation_start(Activation *activation, sd_bus *bus, uint64_t deadline);
void activation_done(Activation *activation);

/* Does what is due by now, and returns the result so far. */
ActivationResult activation_poll(Activation *activation);
/* Returns the time by which activation_poll() must be called again. */
uint64_t activation_next_time(const Activation *activation);

/* Returns whether the error says that the service is installed but did not start. */
bool activation_error_is_start_failure(const sd_bus_error *error);
/* Returns whether systemd has refused to start the unit, as it does for a masked one. */
bool activation_error_is_from_systemd(const sd_bus_error *error);
