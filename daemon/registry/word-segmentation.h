/* Finds the words in a run of letters that has no separators: "PremiumGlossy" and "premiumglossy" both give
 * "premium" and "glossy". */
#pragma once

#include "daemon/registry/unaccented-name.h"
#include "daemon/registry/vocabulary.h"

/* Longer words and phrases are not looked up. */
#define WORD_MAX_LENGTH 24

/* Cuts the name's letters from `start` up to `end` into words, and returns how many there are. Word i goes from
 * ret_cuts[i] up to ret_cuts[i + 1]. */
size_t segment_letters(const Vocabulary *vocabulary, const UnaccentedName *name, size_t start, size_t end,
                       uint16_t ret_cuts[static NAME_MAX_LENGTH + 1]);
