/* The hook is a block of lines at the end of a PPD, which leads the queue's jobs to our filter. Those of the
 * PPD's own lines that would conflict with it are turned into comments. */
#pragma once

#include "client/cups/ppd/filter-route.h"

#define FILTER_NAME "iccmatch-cups"

typedef struct HookSettings {
    const char *filter; /* the path of our filter */
    bool force_raster;  /* whether to send raster even if the printer could take PDF */
    bool strict;        /* whether a job without a sure profile is held */
    const char *menu;   /* the lines from menu_lines(), or NULL */
} HookSettings;

/* Appends the PPD with the hook to `out`, and sentences on what else changes for the queue to `notes`. Fails
 * with -ENOTSUP if the PPD's jobs are not rendered to raster. */
int hook_add(Arena *arena, Span ppd, HookSettings hook, Buffer *out, Strings *notes, Error *err);
/* Appends the PPD as it was before hook_add(), byte for byte. */
void hook_remove(Span ppd, Buffer *out);
/* Appends the PPD as the stock filters are to see it: it leads neither to our filter nor round the renderer. */
void hook_hide(Span ppd, Buffer *out);

bool hook_is_present(Span ppd);
/* Returns whether the hook has raster sent to a printer that could take whole documents. */
bool hook_forces_raster(Span ppd);
bool hook_is_strict(Span ppd);
/* Returns the lines that hook_add() was given as the menu, or NULL if the PPD has no place for them. */
const char *hook_menu(Arena *arena, Span ppd);
/* Returns whether PDF jobs reach our filter. A hook can lose its effect when cups-filters changes its layout.
 */
bool hook_is_in_force(Arena *arena, Span ppd);
/* Returns whether files of this type reach our filter, if the PPD's filters are `own`. */
bool route_leads_to_filter(Arena *arena, const FilterRules *installed, const FilterRules *own,
                           const char *type);
