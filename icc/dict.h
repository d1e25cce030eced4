/* Reads and writes dictType, the type of the 'meta' tag: a list of names and values, each of which may have a
 * translated text to display in its place. */
#pragma once

#include "icc/text-tag.h"

#define ICC_DICT_ENTRIES_MAX 4096

/* Says how to show an entry's name or value. */
typedef struct IccDisplay {
    bool hidden;  /* whether the string is marked "not for display" */
    IccText text; /* the text to show; if it is empty, the string itself is shown */
} IccDisplay;

typedef struct IccDictEntry {
    const char *name;
    const char *value; /* NULL for "no value", which differs from "" */
    IccDisplay display_name, display_value;
} IccDictEntry;

typedef struct IccDict {
    LIST(IccDictEntry) entries;
    bool headless_displays; /* whether display texts lack their type header, as Little CMS writes them */
    bool irregular;         /* whether the tag is readable, but not laid out as the specification asks */
} IccDict;

/* Fails with -EBADMSG or -E2BIG for a tag that cannot be used. Lesser faults become the decoder's problems. */
int icc_dict_read(IccDecoder *decoder, Span tag, IccDict *ret, Error *err);
/* Writes the tag with the shortest records that hold its display texts. out must be empty. */
int icc_dict_write(const IccDict *dict, Buffer *out, Error *err);

/* These find an entry without regard to ASCII case, and return NULL if there is none. */
IccDictEntry *icc_dict_find(const IccDict *dict, const char *name);
const char *icc_dict_value(const IccDict *dict, const char *name);

bool icc_display_is_set(const IccDisplay *display);
