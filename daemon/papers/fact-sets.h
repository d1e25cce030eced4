/* Gathers the facts of a profile that paper records name: one set for each paper, and one for the profile's own
 * facts where those still serve some job. */
#pragma once

#include "daemon/facts/gather.h"
#include "daemon/store/paper-record.h"
#include "daemon/store/record.h"

/* Does what gather_facts() does, for the profile as each of the papers. The result has the facts of all sets
 * together. Without papers there are no sets. */
GatheredFacts gather_fact_sets(const Registry *registry, Arena *arena, const FactSources *sources,
                               const PaperRecordRefs *papers, FactSets *ret_sets, Problems *problems);
