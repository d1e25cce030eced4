/* Puts a queue's offers into colord. They are temporary profiles, which end with this process, and have a soft
 * relation to the device, so that people's own choices come first. */
#pragma once

#include "base/hash.h"
#include "client/colord/mappings.h"
#include "client/colord/offers.h"
#include "client/cups/queue/colord-device.h"

/* What this process has put into colord for one queue. */
typedef struct PublishedQueue {
    const char *queue;
    Hash digest; /* a hash of the offers and of the device that they were put on; 0 after a failure */
    Strings ids; /* the profiles' IDs in colord */
} PublishedQueue;

/* Replaces the queue's offers in colord if they have changed, but for those that `mappings` shows people to
 * have removed. `before` is what the last call gave for this queue, or empty. `ret` is set even after a
 * failure. */
int publish_offers(const Colord *colord, const QueueOffers *offers, const Mappings *mappings,
                   const PublishedQueue *before, PublishedQueue *ret);
