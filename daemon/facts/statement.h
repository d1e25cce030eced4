/* Checks what people assign or write into a profile. */
#pragma once

#include "daemon/facts/fact.h"

/* Turns a typed name and value into the full name and the code. An empty value stays empty. With `force`,
 * names and values that are not in the registry pass as they are. */
int statement_check(const Registry *registry, Arena *arena, const char *name, const char *value, bool force,
                    Statement *ret, Error *err);

/* Returns the full name for a typed one, or the typed one if the registry does not have it. */
const char *statement_name(const Registry *registry, Arena *arena, const char *name);

/* Returns the values that the statements give for one name, each once. */
Strings statements_values(Arena *arena, const Statements *statements, const char *name);
/* Does the same without the empty value, which only says that there is none. */
Strings statements_stated_values(Arena *arena, const Statements *statements, const char *name);
/* Returns the names that have statements, each once. */
Strings statements_names(Arena *arena, const Statements *statements);
/* Returns a copy in which the name has just these values. */
Statements statements_with(Arena *arena, const Statements *statements, const char *name, const Strings *values);
/* Returns the lower statements, with the higher ones in place of those of their names. */
Statements statements_overlaid(Arena *arena, const Statements *lower, const Statements *higher);
