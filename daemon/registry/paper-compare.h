/* Whether a paper that a profile states is the one that is asked for. */
#pragma once

#include "daemon/registry/outcome.h"

/* A conflict's distance is the share of the words that differ, in thousandths. Up to this it is worth
 * suggesting. */
#define PAPER_RESEMBLANCE_MAX 400

/* Both are normal forms. Equal: the same words, whatever brand or weight only one side gives. Near: most likely
 * the same paper, or the question is only a part of a name. */
Similarity paper_compare(const char *asked, const char *stated);
