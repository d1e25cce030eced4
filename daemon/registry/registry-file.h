/* The registry's JSON files. */
#pragma once

#include "base/hash.h"
#include "base/problem.h"

/* Merges the files in order: objects key by key, entries by "name", values by "value"; other lists add up. */
int registry_files_read(Arena *arena, const Strings *paths, const Value **ret, Hash *ret_digest,
                        Problems *problems, Error *err);
