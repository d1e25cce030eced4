/* The lines by which a PPD leads its jobs to the filter. */
#pragma once

#include "client/cups/ppd/filter-route.h"

#define FILTER_NAME "iccmatch-cups"

typedef struct HookSettings {
    const char *filter;
    bool force_raster; /* also where the printer could take PDF */
    bool strict;       /* a job without a sure profile is held */
    const char *menu;  /* further lines */
} HookSettings;

/* Appends the PPD with those lines. notes gets what else changes for the queue. */
int hook_add(Arena *arena, Span ppd, HookSettings hook, Buffer *out, Strings *notes, Error *err);
/* Undoes that, byte for byte. */
void hook_remove(Span ppd, Buffer *out);
/* The PPD as the stock filters are to see it: it does not lead to the filter, nor round the renderer. */
void hook_hide(Span ppd, Buffer *out);

bool hook_is_present(Span ppd);
bool hook_forces_raster(Span ppd);
bool hook_is_strict(Span ppd);
/* The lines that it was given as the menu; NULL if there are none. */
const char *hook_menu(Arena *arena, Span ppd);
/* Whether PDF jobs reach the filter. They no longer may, when cups-filters has changed its layout. */
bool hook_is_in_force(Arena *arena, Span ppd);
/* Whether files of this type do, by the PPD's own lines. */
bool route_leads_to_filter(Arena *arena, const FilterRules *installed, const FilterRules *own,
                           const char *type);
