/* Compiles and matches the POSIX extended regular expressions of the registry's value formats. */
#pragma once

#include "base/arena.h"

typedef struct Pattern Pattern;

/* Compiles the text and puts the pattern at the front of *list, which owns it. The text is borrowed. */
int pattern_compile(Arena *arena, const char *text, Pattern **list, Error *err);
void patterns_free(Pattern *list);

/* Returns whether the text matches `pattern`, which is one of those that the list was compiled from. */
bool patterns_match(const Pattern *list, const char *pattern, const char *text);
