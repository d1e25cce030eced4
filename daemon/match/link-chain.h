/* Finds the shortest sequences of device links between two profiles, by a breadth-first search. */
#pragma once

#include "daemon/match/search.h"

#define CHAINS_MAX 8

typedef LIST(FileNumbers) LinkChains;

/* Returns the shortest chains from the query's source to a link that meets the rest of the query. Of those, it
 * keeps the chains whose last link ranks best. The list is empty if there is no chain. */
LinkChains link_chains_find(Index *index, Arena *arena, const Query *query);
