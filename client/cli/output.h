/* Prints lines for people and JSON for programs. No text reaches a terminal with its control characters. */
#pragma once

#include "base/problem.h"
#include "client/cli/text-table.h"

/* Prints a line, and adds its line end. */
_printf_(2, 3) void say(FILE *stream, const char *format, ...);
/* Prints a path on a line of its own: exactly as it is for a pipe, and escaped for a terminal. */
void print_path(const char *path);
/* Prints a line for each problem that is at least so severe. */
void print_problems(FILE *stream, const char *prefix, const Problems *problems, Severity least);

void print_json(const Value *value);
/* Prints the text and then the value, with no line end. This is for JSON that is too large to build first. */
void print_json_piece(const char *text, const Value *value);
/* Prints a JSON list item by item. The position counts from 0, and the end takes the number of items. */
void print_json_list_item(size_t position, const Value *item);
void print_json_list_end(size_t count);
