/* Installs profiles, assigns their facts and enables their queue: all of it, or nothing. */
#pragma once

#include <sys/types.h>

#include "client/install/receipt.h"
#include "client/install/site.h"

typedef struct Parcel {
    const char *source, *id;
    const char *staged; /* the file to copy, under its name */
    Pairs facts;        /* none if it is not to be one of the queue's papers */
    const char *path;   /* gets where it is installed */
    bool withdrawn;     /* it is one of them, and is to be so no longer */
} Parcel;

typedef struct Delivery {
    const char *folder; /* NULL for the service's usual one */
    bool force_raster;
    uid_t reader; /* if set, root reads the staged files with this user's rights */
    LIST(Parcel) parcels;
} Delivery;

/* Where the service's users keep their own profiles. */
const char *usual_folder(Arena *arena, const ServiceStatus *status);
/* Returns whether anything would change, or has. A rehearsal fails where the real thing is sure to. */
int delivery_rehearse(Site *site, Delivery *delivery, Error *err);
int delivery_make(Site *site, Delivery *delivery, Error *err);
