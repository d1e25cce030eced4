/* Puts offers into colord, as soft relations of temporary profiles, which end with this process. */
#pragma once

#include "base/hash.h"
#include "client/colord/mappings.h"
#include "client/colord/offers.h"
#include "client/cups/queue/colord-device.h"

typedef struct Published {
    const char *queue;
    Hash digest; /* of the offers and the device that they were put on */
    Strings ids;
} Published;

/* before is what the last call gave for this queue. */
int publish(sd_bus *bus, Arena *arena, const QueueOffers *offers, const Mappings *choices,
            const Published *before, Published *ret, Error *err);
