/* Publishes the interface org.iccmatch.Selector1, which schema/org.iccmatch.Selector1.xml describes. */
#pragma once

#include "daemon/bus/request-queue.h"

int interface_add(sd_bus *bus, RequestQueue *requests);
void interface_announce(sd_bus *bus, uint64_t generation);
