/* The service's methods, with their replies as structs. A function that is given a request takes it over. */
#pragma once

#include "base/buffer.h"
#include "client/common/answer.h"
#include "client/common/proxy.h"
#include "client/common/registry-info.h"

/* Calls Select or FindLinks, and reads every page of a long tie. A limit other than 0 must be the request's. */
int service_answer(const ServiceProxy *service, Arena *arena, IccmatchRequest *owned, uint32_t limit,
                   Answer *ret, Error *err);

/* Calls Get. */
int service_get_profile(const ServiceProxy *service, Arena *arena, IccmatchRequest *owned, ProfileInfo *ret,
                        Error *err);
/* Calls List, and reads every page. */
int service_list_profiles(const ServiceProxy *service, Arena *arena, const Pairs *conditions, ProfileInfos *ret,
                          Error *err);
/* Fills an empty buffer with a profile's file. No descriptor is passed, since a confined program may not take
 * one. */
int service_read_profile(const ServiceProxy *service, const char *profile, Buffer *out, Error *err);

/* Gives the status at once, even during a scan. */
int service_get_status(const ServiceProxy *service, Arena *arena, ServiceStatus *ret, Error *err);
/* Gives the status once the service has looked at every file, however long that takes. ret may be NULL. */
int service_await_ready(const ServiceProxy *service, Arena *arena, ServiceStatus *ret, Error *err);

/* Calls Values, and reads only the first page. A Pager reads them all. */
int service_get_first_values(const ServiceProxy *service, Arena *arena, IccmatchRequest *owned,
                             OfferedValueInfos *ret, Error *err);
/* Calls Export, which gives the assignments as CSV text. */
int service_export(const ServiceProxy *service, Arena *arena, IccmatchRequest *owned, const char **ret,
                   Error *err);

/* Calls Registry. */
int service_get_registry(const ServiceProxy *service, Arena *arena, IccmatchRequest *owned, RegistryInfos *ret,
                         Error *err);
/* Calls Normalize. */
int service_normalise(const ServiceProxy *service, Arena *arena, IccmatchRequest *owned, NormalisedFacts *ret,
                      Error *err);

/* Steps through the items of List, Values or Check, with only one page in memory. */
typedef struct Pager {
    /* The caller sets these. The pager takes the request over. A limit other than 0 must be the request's. */
    const ServiceProxy *service;
    IccmatchRequest *request;
    uint32_t limit;

    Arena arena; /* holds the page, and whatever the caller decodes from it */
    const Value *page;
    size_t position;
    uint32_t given;
} Pager;

/* Returns 1 with an item that lasts until the next call, or 0 at the end. */
int pager_next(Pager *pager, const Value **ret, Error *err);
void pager_done(Pager *pager);

/* Makes a call whose reply has no struct, or is not wanted. ret may be NULL. */
int service_send(const ServiceProxy *service, Arena *arena, IccmatchRequest *owned, const Value **ret,
                 Error *err);
