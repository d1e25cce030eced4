/* Applies the palette of a JPEG 2000 file. */
#pragma once

#include "client/picture/picture.h"

/* Replaces the picture's indices by the palette's columns, at 8 or 16 bits. */
int jp2_apply_palette(Picture *picture, const Document *document, Error *err);
