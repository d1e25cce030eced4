/* Decides whether the paper that a profile states is the one that is asked for. */
#pragma once

#include "daemon/registry/outcome.h"

/* A conflict's distance is the share of the words that differ, in thousandths. A paper up to this distance is
 * worth suggesting. */
#define PAPER_RESEMBLANCE_MAX 400

/* Compares two normal forms. They are equal if they have the same words, whatever brand or weight only one of
 * them gives. They are near if they most likely mean the same paper, or if only part of a name is asked for. */
Similarity paper_compare(const char *asked, const char *stated);
