/* Reads the facts that a profile's 'meta' tag states. */
#pragma once

#include "daemon/facts/fact.h"
#include "icc/dict.h"

/* Entries that break the registry's rules are kept, and a warning is added to `problems`. */
Facts declared_facts(const Registry *registry, Arena *arena, const IccDict *meta, Problems *problems);
