/* Finds what a driver's options say of the medium, the ink and the quality, whatever its maker calls them. */
#pragma once

#include "base/pairs.h"
#include "client/cups/ppd/libcups.h"

/* Each of these returns NULL if the PPD has no such option. */
ppd_option_t *medium_option(ppd_file_t *ppd);
ppd_option_t *quality_option(ppd_file_t *ppd);
ppd_option_t *colour_mode_option(ppd_file_t *ppd);
/* Returns the option whose marked choice has the driver print in grey, or NULL. */
const ppd_option_t *option_set_to_grey(ppd_file_t *ppd);
ppd_option_t *ink_option(ppd_file_t *ppd);

/* Returns the codes and labels of the driver's media. The PPD may be NULL. */
Pairs driver_media(Arena *arena, ppd_file_t *ppd);

/* Returns whether the two keywords are one medium, whichever qualities they stand for. */
bool media_are_same(const char *first, const char *second);
/* Returns whether the first keyword is the second's medium in a higher quality. */
bool medium_is_finer(const char *first, const char *second);

/* Returns whether the option tells what the printer has, which no job can change. */
bool option_is_equipment(const ppd_file_t *ppd, const ppd_option_t *option);
/* Returns whether the option is the driver's, and seems to be about its colour management. */
bool option_is_about_colour(const ppd_option_t *option);

/* Returns whether this choice has the driver convert through an ICC profile of its own. It may be NULL. */
bool choice_applies_profile(const ppd_choice_t *choice);
/* Returns "PK" or "MK", or NULL for a choice that names neither black ink. The choice may be NULL. */
const char *ink_of_choice(const ppd_choice_t *choice);

/* These two go by the choices that are marked in the PPD. */

/* Returns the resolution at which the driver prints a raster that has this many dots to the inch. */
const char *driver_resolution(Arena *arena, ppd_file_t *ppd, const uint32_t raster_dpi[static 2]);
/* Returns each of the driver's options with its choice. */
Pairs driver_settings(Arena *arena, ppd_file_t *ppd);
