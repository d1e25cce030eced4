/* Writes a profile again with some tags replaced. */
#pragma once

#include "icc/profile.h"

typedef struct IccReplacement {
    uint32_t signature;
    Span bytes;
} IccReplacement;

typedef LIST(IccReplacement) IccReplacements;

/* Replaces the given tags, or adds them if the profile lacks them. The profile must be in memory. Every other
 * tag keeps its bytes, its place in the table and its sharing; the header changes only in its size and ID. out
 * must be empty. */
int icc_profile_rewrite(const IccProfile *profile, const IccReplacements *replacements, Buffer *out,
                        Error *err);
