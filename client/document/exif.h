/* Reads the TIFF fields that state a colour space without a profile, from a TIFF file or an Exif block. */
#pragma once

#include "client/document/document.h"

/* Adds the sources and the resolution that the readable fields state. The bytes may begin with "Exif\0\0". */
void exif_add_sources(Document *document, Span bytes);
/* Adds only the resolution, from a block without a label. */
void exif_add_resolution(Document *document, Span bytes);
