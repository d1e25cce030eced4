/* Makes safe and readable names of the file names in other people's archives. */
#pragma once

#include "base/arena.h"

/* Returns the name as UTF-8, with forward slashes. An archive seldom says which code page it uses, so that is
 * guessed. */
const char *entry_name_decode(Arena *arena, const char *raw);
/* Returns whether this is one of the files that macOS leaves beside the real ones. */
bool entry_name_is_mac_metadata(const char *path);
/* Turns any text into a file name that is not hidden, has no folder, and ends in .icc or .icm. */
const char *entry_name_for_profile(Arena *arena, const char *name);
