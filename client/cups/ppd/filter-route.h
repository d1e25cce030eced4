/* Works out which filters cupsd runs for a job, from the same tables and by the same rule as cupsd. */
#pragma once

#include "client/cups/ppd/ppd-text.h"

#define TYPE_PDF "application/pdf"
#define TYPE_CUPS_PDF "application/vnd.cups-pdf"
#define TYPE_CUPS_RASTER "application/vnd.cups-raster"
#define TYPE_PNG "image/png"
/* iccmatch.types gives the first to the pictures that CUPS does not know, and lets clients name the others. */
#define TYPE_OWN_PICTURE "application/vnd.iccmatch-picture"
#define TYPE_HEIC "image/heic"
#define ADDED_IMAGE_TYPES "image/avif " TYPE_HEIC " image/heif image/jp2 image/jpx image/jxl image/webp"
/* cups-filters 2 may have this one program in place of all others. */
#define UNIVERSAL_FILTER "universal"

/* The filters that lead from one type of file to the printer. */
typedef struct FilterRoute {
    FilterRules steps; /* empty if the type cannot be printed; otherwise the last is one of the PPD's */
    uint64_t cost;
} FilterRoute;

/* Returns the rules of CUPS's .convs files, but for those whose program is not installed. */
FilterRules filter_rules_installed(Arena *arena);
/* Returns the path at which cupsd looks for a rule's program. */
const char *filter_path(Arena *arena, const char *program);

/* Returns the cheapest route from a type to the printer, through the installed rules and then one of the PPD's
 * own. If a destination is given, only routes that end in that type count. */
FilterRoute route_find(Arena *arena, const FilterRules *installed, const FilterRules *own, const char *type,
                       const char *destination);
/* Returns the step that makes raster from a document, or NULL if there is none. */
const FilterRule *route_renderer(const FilterRoute *route);

bool type_is_raster(const char *type);
/* Returns whether the type is that of a picture file, as opposed to a printer's raster. */
bool type_is_image(const char *type);
/* Returns whether only iccmatch gives a queue a filter for this type. */
bool type_is_added(const char *type);
