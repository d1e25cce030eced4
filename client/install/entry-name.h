/* Names from other people's archives. */
#pragma once

#include "base/arena.h"

/* As UTF-8 with slashes. An archive seldom says which code page it has, so that is guessed. */
const char *entry_name_decode(Arena *arena, const char *raw);
/* What macOS and others leave beside the real files. */
bool entry_name_is_mac_metadata(const char *path);
/* A plain, visible file name that ends in .icc or .icm, from any text. */
const char *entry_name_for_profile(Arena *arena, const char *name);
