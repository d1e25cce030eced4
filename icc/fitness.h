/* Judges whether a colour engine can use a profile for the purpose of its class. It follows Little CMS, on
 * which Ghostscript, Poppler and the desktops build. */
#pragma once

#include "icc/profile.h"

/* Marks the profile as damaged, with a problem that says why, if its structure shows that no engine can use
 * it. Fails only if the profile cannot be read or memory runs out. */
int icc_profile_examine(Arena *arena, IccProfile *profile, Error *err);
