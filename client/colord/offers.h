/* What colord should hold for a queue. */
#pragma once

#include "client/cups/queue/option-matrix.h"

typedef struct Offer {
    const char *id; /* colord's; it includes the profile's, so that a person's choice never changes its file */
    const char *qualifier;
    const char *path; /* NULL for a stopper, whose ID is what people are shown */
    const char *title;
} Offer;

typedef LIST(Offer) Offers;

typedef struct QueueOffers {
    const char *queue, *format, *model, *vendor;
    Offers offers; /* oldest first: of those that match a query, colord takes the newest */
} QueueOffers;

/* Stock renderers apply whatever colord gives them, to any job. So there are offers only for an enabled queue,
 * whose filter keeps them from the renderer, and only if its PPD names no profiles that they would hide. */
int offers_for_queue(const ServiceProxy *service, Arena *arena, const char *name, QueueOffers *ret, Error *err);
