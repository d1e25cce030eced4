/* Turns a failure of the transport, or an error reply, into the library's error codes and sentences. */
#pragma once

#include "base/wire.h"
#include "client/lib/iccmatch.h"
#include "client/lib/private-daemon.h"

/* Describes the D-Bus error, or the errno in code if bus_error is NULL, and returns the code for the caller.
 * That is -ECONNRESET if the service or the bus went away, and -EHOSTUNREACH or -ENXIO if there is none. */
int service_error_describe(IccmatchService service, const PrivateDaemon *daemon, int code,
                           const sd_bus_error *bus_error, Error *err);
