/* org.iccmatch.Selector1, as schema/org.iccmatch.Selector1.xml describes it. */
#pragma once

#include "daemon/bus/request-queue.h"

int interface_add(sd_bus *bus, RequestQueue *requests);
void interface_announce(sd_bus *bus, uint64_t generation);
