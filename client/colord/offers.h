/* Works out the offers for a queue: the profiles that its device in colord should have, each with a qualifier.
 *
 * A qualifier has the form COLOUR_MODEL.MEDIUM.RESOLUTION, in which "*" matches anything. A placeholder is an
 * offer without a file. It answers the queries for which iccmatch has no profile. */
#pragma once

#include "client/cups/queue/option-matrix.h"

typedef struct Offer {
    /* This is the ID in colord. It depends on the profile's ID, so that an offer which a person has chosen
     * never gets another file. */
    const char *id;
    const char *qualifier;
    const char *path; /* NULL for a placeholder */
    const char *title;
} Offer;

typedef LIST(Offer) Offers;

typedef struct QueueOffers {
    const char *queue;
    const char *format; /* the PPD's options that the fields of a qualifier stand for */
    const char *model, *vendor;
    /* These are in the order of publishing. Of those that match a query, colord takes the newest. The first is
     * the placeholder that matches every query. */
    Offers offers;
} QueueOffers;

/* Stock renderers apply whatever colord gives them, to any job. So there are offers only for an enabled queue,
 * whose filter keeps them from the renderer, and only if its PPD names no profiles that they would hide. */
int offers_for_queue(const ServiceProxy *service, Arena *arena, const char *name, QueueOffers *ret, Error *err);
