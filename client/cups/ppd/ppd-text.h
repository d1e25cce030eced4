/* Reads and writes PPD files as lines of text, so that the lines which are not ours stay byte for byte. */
#pragma once

#include "base/buffer.h"

#define PPD_MAX (64 * MIB)

/* A filter as a PPD or a .convs file gives it. */
typedef struct FilterRule {
    const char *source, *destination; /* MIME types */
    const char *program;              /* "-" if the data goes on as it is */
    uint32_t cost;
    /* It is a *cupsFilter line, which names no destination, and which any *cupsFilter2 line hides. */
    bool is_old_style;
} FilterRule;

typedef LIST(FilterRule) FilterRules;

/* Takes the first line off the text, and returns it with its line end, which may be CR, LF or both. */
Span ppd_next_line(Span *rest);
bool ppd_line_starts(Span line, const char *prefix);
bool ppd_has_line(Span ppd, const char *prefix);

/* Returns the value of the first line "KEY: VALUE", without quotation marks, or NULL if there is none. */
const char *ppd_value(Arena *arena, Span ppd, const char *key);

/* Parses "SOURCE DESTINATION COST PROGRAM" or "SOURCE COST PROGRAM". */
bool filter_rule_parse(Arena *arena, const char *text, FilterRule *ret);
/* Parses a *cupsFilter or *cupsFilter2 line. Returns false for any other. */
bool ppd_parse_filter(Arena *arena, Span line, FilterRule *ret);
/* Returns the filters that CUPS obeys: the *cupsFilter2 lines, or without any the *cupsFilter lines. */
FilterRules ppd_filters(Arena *arena, Span ppd);
FilterRules ppd_prefilters(Arena *arena, Span ppd);

static inline bool ppd_names_profiles(Span ppd) {
    return ppd_has_line(ppd, "*cupsICCProfile");
}

/* Returns a *cupsICCProfile line, or NULL if the path cannot be written in a PPD. */
const char *ppd_profile_line(Arena *arena, const char *qualifier, const char *description, const char *path);
/* Makes a label of a description: printable ASCII, without the characters that would end a label. */
const char *ppd_translation(Arena *arena, const char *description);
