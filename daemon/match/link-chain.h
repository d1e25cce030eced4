/* The shortest sequences of device links between two profiles. */
#pragma once

#include "daemon/match/search.h"

#define CHAINS_MAX 8

typedef LIST(FileNumbers) LinkChains;

/* Chains from the query's source whose last link meets the rest of the query best; none if there is no way. */
LinkChains link_chains_find(Index *index, Arena *arena, const Query *query);
