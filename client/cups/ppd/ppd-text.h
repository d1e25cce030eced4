/* PPD files as text, so that what is not ours stays byte for byte. */
#pragma once

#include "base/buffer.h"

#define PPD_MAX (64 * MIB)

/* A filter as a PPD or a .convs file gives it. */
typedef struct FilterRule {
    const char *source, *destination;
    const char *program; /* "-" if the data goes on as it is */
    uint32_t cost;
    bool first_kind; /* a *cupsFilter line, which names no destination, and which any *cupsFilter2 line hides */
} FilterRule;

typedef LIST(FilterRule) FilterRules;

/* With its line end, which may be CR, LF or both. */
Span ppd_next_line(Span *rest);
bool ppd_line_starts(Span line, const char *prefix);
bool ppd_has_line(Span ppd, const char *prefix);

/* Of the first line "KEY: VALUE", without quotation marks; NULL if there is none. */
const char *ppd_value(Arena *arena, Span ppd, const char *key);

/* From "SOURCE DESTINATION COST PROGRAM", or the same without a destination. */
bool filter_rule_parse(Arena *arena, const char *text, FilterRule *ret);
bool ppd_parse_filter(Arena *arena, Span line, FilterRule *ret);
/* Those that CUPS obeys. */
FilterRules ppd_filters(Arena *arena, Span ppd);
FilterRules ppd_prefilters(Arena *arena, Span ppd);

static inline bool ppd_names_profiles(Span ppd) {
    return ppd_has_line(ppd, "*cupsICCProfile");
}

/* NULL if the path cannot be written in a PPD. */
const char *ppd_profile_line(Arena *arena, const char *qualifier, const char *description, const char *path);
/* For a label: printable ASCII without what would end it. */
const char *ppd_translation(Arena *arena, const char *description);
