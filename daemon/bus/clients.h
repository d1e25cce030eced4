/* Remembers the programs that have called. While one is still connected, the service does not exit as idle.
 *
 * sd_bus_track would take a match rule for each, and ends the connection when the bus refuses one more. */
#pragma once

#include "base/map.h"
#include "base/wire.h"

typedef struct Clients {
    Arena arena;
    Map names;
    Map users;                  /* the user's ID for each name that the bus has been asked about */
    size_t count_after_pruning; /* the number of names that the last pruning has left */
} Clients;

void clients_done(Clients *clients);
void clients_add(Clients *clients, sd_bus_message *call);

/* Gives the caller's user. The bus is asked only once, since a connection keeps its user and its name is never
 * used again. */
int clients_user(Clients *clients, sd_bus_message *call, uid_t *ret);

/* Forgets the clients that have gone, and returns whether any is left. */
bool clients_prune(Clients *clients, sd_bus *bus);
