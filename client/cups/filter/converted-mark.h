/* Tells an iccmatch on a print server that the client's has converted a job's raster.
 *
 * The backend has its options before the filter has decided, so only the data can say that. The mark is eight
 * bytes of the first page's header that describe nothing: PWG raster's vendor data, or Apple raster's padding.
 */
#pragma once

#include <stdbool.h>

/* Copies the standard input to the standard output, with the mark. Returns an exit status. */
int converted_mark_add(void);
/* The file may be compressed. */
bool converted_mark_is_in(const char *path);
