/* Offers the command line, which is linked with the library's objects, more than iccmatch.h does. */
#pragma once

#include "client/lib/cleanup.h"
#include "client/lib/reply.h"
#include "client/lib/request.h"

/* Connects, and blocks until a service on a bus has started or is known to have failed. Unlike
 * iccmatch_client_connect(), this also waits for a service that the client was made for by name. */
int client_reach(IccmatchClient *client);
