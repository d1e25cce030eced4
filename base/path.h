/* Builds paths and takes them apart. */
#pragma once

#include "base/arena.h"

/* Returns the path as an absolute one, without "." components and repeated slashes. Symbolic links are kept,
 * unless ".." follows them. */
const char *path_absolute(Arena *arena, const char *path);
const char *path_join(Arena *arena, const char *folder, const char *name);
/* Returns the folder that the path names before its last slash, or "." if it has no slash. */
const char *path_parent(Arena *arena, const char *path);
/* Returns what follows the last slash. */
const char *path_name(const char *path);
/* Returns whether the path is the folder or lies below it, judging only by their texts. */
bool path_is_within(const char *path, const char *folder);

/* Returns the path of a file beside the running program, or NULL if there is no such file. This is how a build
 * tree finds its parts. */
const char *path_beside_program(Arena *arena, const char *name);
/* Returns $variable if it is an absolute path, or else fallback below $HOME, or else NULL. */
const char *path_xdg(Arena *arena, const char *variable, const char *fallback);
/* Returns the dangling symbolic link that keeps a path from existing, or NULL if there is none. The link is the
 * path itself or one of its parents. */
const char *path_dangling_link(Arena *arena, const char *path);
