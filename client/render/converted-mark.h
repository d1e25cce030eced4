/* The mark by which a client's iccmatch tells one on a print server that it has converted a job's raster.
 *
 * The backend has its options before the filter has decided, so only the data can say that. The mark is eight
 * bytes of the first page's header that describe nothing: PWG raster's vendor data, or Apple raster's padding.
 */
#pragma once

#include "base/span.h"

/* The mark lies within so many bytes from the start of the stream. */
#define CONVERTED_MARK_WITHIN 528

/* Does nothing for a stream that has no place for the mark. */
void converted_mark_add(uint8_t start[], size_t size);
bool converted_mark_is_in(Span start);
