/* dictType, the type of the 'meta' tag. */
#pragma once

#include "icc/text-tag.h"

#define ICC_DICT_ENTRIES_MAX 4096

typedef struct IccDisplay {
    bool hidden;  /* "not for display" */
    IccText text; /* empty: show the string itself */
} IccDisplay;

typedef struct IccDictEntry {
    const char *name;
    const char *value; /* NULL is "no value", which differs from "" */
    IccDisplay display_name, display_value;
} IccDictEntry;

typedef struct IccDict {
    LIST(IccDictEntry) entries;
    bool headless_displays; /* written in Little CMS's own way */
    bool irregular;         /* readable, but not laid out as the specification asks */
} IccDict;

int icc_dict_read(IccDecoder *decoder, Span tag, IccDict *ret, Error *err);
/* Writes the shortest records that hold the display elements. out must be empty. */
int icc_dict_write(const IccDict *dict, Buffer *out, Error *err);
/* Without regard to ASCII case; NULL if there is no such entry. */
IccDictEntry *icc_dict_find(const IccDict *dict, const char *name);
const char *icc_dict_value(const IccDict *dict, const char *name);
bool icc_display_is_set(const IccDisplay *display);
