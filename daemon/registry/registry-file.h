/* Reads the registry's JSON files, and merges them into one document. */
#pragma once

#include "base/hash.h"
#include "base/problem.h"

/* Merges the files in order: objects key by key, entries by "name" and values by "value". Other lists are
 * appended to. Files outside the first one's folder are drop-ins, whose new entries get the member "local". The
 * digest is that of the files' texts. */
int registry_files_read(Arena *arena, const Strings *paths, const Value **ret, Hash *ret_digest,
                        Problems *problems, Error *err);
