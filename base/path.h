/* Builds paths and takes them apart. */
#pragma once

#include "base/arena.h"

/* Absolute, without "." components and repeated slashes. Symbolic links are kept. */
const char *path_absolute(Arena *arena, const char *path);
const char *path_join(Arena *arena, const char *folder, const char *name);
const char *path_parent(Arena *arena, const char *path);
const char *path_name(const char *path);
/* Whether path is folder or lies below it, by their texts. */
bool path_is_within(const char *path, const char *folder);
/* A file beside the running program, which is how a build tree finds its parts; NULL if there is none. */
const char *path_beside_program(Arena *arena, const char *name);
/* $variable if it is an absolute path, else fallback below $HOME, else NULL. */
const char *path_xdg(Arena *arena, const char *variable, const char *fallback);
/* For a path that is not there: the link on its way that leads nowhere, else NULL. */
const char *path_dangling_link(Arena *arena, const char *path);
