/* What a driver's options say of the medium, the ink and the quality, whatever its maker calls them. */
#pragma once

#include "base/pairs.h"
#include "client/render/raster-format.h"

/* Each is NULL if the PPD has no such option. */
ppd_option_t *medium_option(ppd_file_t *ppd);
ppd_option_t *quality_option(ppd_file_t *ppd);
ppd_option_t *ink_option(ppd_file_t *ppd);

/* The codes and labels of its media. ppd may be NULL. */
Pairs driver_media(Arena *arena, ppd_file_t *ppd);

/* It tells what the printer has, which no job can change. */
bool option_is_equipment(const ppd_file_t *ppd, const ppd_option_t *option);

/* With it, the driver converts through an ICC profile of its own. choice may be NULL. */
bool choice_applies_profile(const ppd_choice_t *choice);

/* "PK", "MK", or NULL for a choice that names neither black. */
const char *ink_of_choice(const ppd_choice_t *choice);
/* By the marked choices. */
const char *driver_resolution(Arena *arena, ppd_file_t *ppd, const RasterFormat *form);
/* Every option of the driver's with its marked choice. */
Pairs driver_settings(Arena *arena, ppd_file_t *ppd);
