/* The programs that have called and may still be connected. They keep the service from exiting as idle.
 *
 * sd_bus_track would take a match rule for each, and ends the connection when the bus refuses one more. */
#pragma once

#include "base/map.h"
#include "base/wire.h"

typedef struct Clients {
    Arena arena;
    Map names;
    Map users;   /* name -> its user's ID, where the bus has been asked */
    size_t kept; /* by the last pruning */
} Clients;

void clients_done(Clients *clients);
void clients_add(Clients *clients, sd_bus_message *call);
/* A connection keeps its user, and the bus never gives a name twice, so the bus is asked once. */
int clients_user(Clients *clients, sd_bus_message *call, uid_t *ret);
/* Forgets those that have gone, and returns whether any is left. */
bool clients_prune(Clients *clients, sd_bus *bus);
