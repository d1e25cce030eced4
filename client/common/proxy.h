/* The one way in which the project's clients call the service: waiting, asking again, and copying the reply. It
 * uses only the library's public functions. */
#pragma once

#include "client/common/request-helpers.h"
#include "client/common/service-status.h"

/* Shows that a call is waiting for a scan. The tick counts up from 0; a NULL status ends the display. */
typedef void (*ProgressFunction)(const ServiceStatus *status, uint64_t tick);

typedef struct ServiceProxy {
    IccmatchClient *client;
    /* A patient proxy keeps asking for as long as a scan takes, and asks once more if the service restarts
     * during a call. That suits a person at a terminal, and not a print job. */
    bool patient;
    ProgressFunction show_progress; /* may be NULL */
} ServiceProxy;

/* Makes a client for one of the services. It connects with the first call. */
int service_open(ServiceProxy *service, IccmatchService which, Error *err);
void service_close(ServiceProxy *service);
bool service_is_system(const ServiceProxy *service);

/* Makes one call, and copies the reply into the arena unless ret is NULL. The request stays the caller's. */
int service_call(const ServiceProxy *service, Arena *arena, const IccmatchRequest *request, const Value **ret,
                 Error *err);
/* Makes a call that changes what the service stores. If its answer was lost, this fails with -ECONNRESET and
 * says that the change may be stored all the same. */
int service_call_to_change(const ServiceProxy *service, Arena *arena, const IccmatchRequest *request,
                           const Value **ret, Error *err);
