/* Lines for people, JSON for programs. No text reaches a terminal with its control characters. */
#pragma once

#include "base/value.h"
#include "client/cli/text-table.h"

/* Prints a line. */
_printf_(2, 3) void say(FILE *stream, const char *format, ...);
void print_json(const Value *value);
/* Prints text, then the value, and no line end: for JSON that is too large to build first. */
void print_json_piece(const char *text, const Value *value);
/* Exactly as it is for a pipe, escaped for a terminal. */
void print_path(const char *path);

/* Those of a profile, a document or the service; info only with all. Returns whether any is an error. */
bool print_problems(FILE *stream, const char *prefix, const Value *problems, bool all);
void print_profile(const Value *profile);
/* "printer=Epson SC-P900? finish=matte": an inferred fact has a question mark. */
const char *facts_summary(Arena *arena, const Value *profile);
/* A link's step: its file, or why it has none. */
const char *step_whereabouts(Arena *arena, const Value *step);
