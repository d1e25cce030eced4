/* The filters that cupsd runs for a job, worked out from the same tables and by the same rule. */
#pragma once

#include "client/cups/ppd/ppd-text.h"

#define TYPE_PDF "application/pdf"
#define TYPE_CUPS_PDF "application/vnd.cups-pdf"
#define TYPE_CUPS_RASTER "application/vnd.cups-raster"
/* cups-filters 2 may have this one program in place of all others. */
#define UNIVERSAL_FILTER "universal"

typedef struct FilterRoute {
    FilterRules steps; /* the last is one of the PPD's; none if the type cannot be printed */
    uint64_t cost;
} FilterRoute;

/* What the .convs files offer, as far as its programs are installed. */
FilterRules filter_rules_installed(Arena *arena);
const char *filter_path(Arena *arena, const char *program);

/* The cheapest way from a type to the printer; if destination is given, among those that end in it. */
FilterRoute route_find(Arena *arena, const FilterRules *installed, const FilterRules *own, const char *type,
                       const char *destination);
/* The step that makes raster from a document; NULL if there is none. */
const FilterRule *route_renderer(const FilterRoute *route);

bool type_is_raster(const char *type);
/* A picture file, as opposed to a printer's raster. */
bool type_is_image(const char *type);
