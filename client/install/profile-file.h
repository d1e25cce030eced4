/* Checks profiles before they are installed or removed. */
#pragma once

#include "base/arena.h"
#include "base/span.h"

/* Gives the profile's ID. Fails if the profile is too damaged for a colour engine to use. */
int profile_verify(Arena *arena, Span bytes, const char **ret_id, Error *err);
/* Returns whether the file can be read, and is the profile with this ID. */
bool profile_file_has_id(const char *path, const char *id);
