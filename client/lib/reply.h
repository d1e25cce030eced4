/* Reads the service's replies, and gives programs access to the values in them. */
#pragma once

#include "base/wire.h"
#include "client/lib/iccmatch.h"

struct IccmatchReply {
    Arena arena;
    const Value *value;
};

/* Makes one value of a method's results, in the shape of the command line's JSON. */
int reply_from_message(sd_bus_message *message, IccmatchReply **ret, Error *err);
/* Returns the descriptor in a reply to Open. The caller closes it. */
int reply_read_descriptor(sd_bus_message *message, Error *err);
