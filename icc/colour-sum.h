/* The colour sum is a checksum of the tags that convert colours. Tagging a profile keeps it, and any edit of
 * the colours changes it. */
#pragma once

#include "icc/profile.h"

/* Returns "sum:" and 16 hex digits, or NULL if the tags cannot be read. Assignments store the result, so the
 * way it is computed must never change. */
const char *icc_colour_sum(Arena *arena, const IccProfile *profile);
/* Returns whether the text has the form of a colour sum. */
bool icc_colour_sum_is_valid(const char *text);
