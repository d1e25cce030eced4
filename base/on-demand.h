/* Loads a library only when a file of its format is read. With its codecs, each such library would add about 8
 * ms to every command and every print job. */
#pragma once

#include "base/error.h"

/* Applied to a list of function names, ON_DEMAND_MEMBER declares a struct's function pointers, and
 * ON_DEMAND_SYMBOL makes the table that fills an instance of that struct called `lib`. */
/* NOLINTNEXTLINE(bugprone-macro-parentheses): name is a name to declare */
#define ON_DEMAND_MEMBER(name) __typeof__(name) *name;
#define ON_DEMAND_SYMBOL(name) {#name, &lib.name},

typedef struct OnDemandSymbol {
    const char *name;
    void *pointer; /* the address of the function pointer to set */
} OnDemandSymbol;

/* Fails with -ENOTSUP if the library or one of the symbols is missing. The library stays loaded. */
int load_on_demand(const char *library, const OnDemandSymbol symbols[], size_t count, Error *err);
