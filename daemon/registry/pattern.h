/* The POSIX extended regular expressions of the registry's value formats. */
#pragma once

#include "base/arena.h"

typedef struct Pattern Pattern;

/* Puts it in front of *list, which owns it. */
int pattern_compile(Arena *arena, const char *text, Pattern **list, Error *err);
void patterns_free(Pattern *list);
/* pattern is one of those that the list was compiled from. */
bool patterns_match(const Pattern *list, const char *pattern, const char *text);
