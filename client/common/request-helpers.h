/* Shorthands for building requests to the service. */
#pragma once

#include "base/pairs.h"
#include "client/lib/cleanup.h"

/* The options that any query can have. The empty struct leaves them all at the service's defaults. */
typedef struct QueryOptions {
    const char *locale; /* the language of display texts; without it, reasons carry none */
    bool unattended;
    bool ignore_unknown;
    uint32_t limit; /* the most items that are wanted, or 0 for all */
} QueryOptions;

IccmatchRequest *request_with_pairs(IccmatchMethod method, const Pairs *pairs);
IccmatchRequest *request_with_pair(IccmatchMethod method, const char *name, const char *value);
IccmatchRequest *request_with_text(IccmatchMethod method, const char *text);

void request_set_options(IccmatchRequest *request, const QueryOptions *options);
/* Sets an option that is a dictionary. */
void request_set_pairs(IccmatchRequest *request, const char *option, const Pairs *pairs);
/* Sets an option that is a list of dictionaries. */
void request_set_objects(IccmatchRequest *request, const char *option, const Value *objects);
