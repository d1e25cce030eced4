/* Decodes JPEG XL. A lossy file with a profile is stored in a space of the format's own, and libvips would give
 * it as linear sRGB of 8 bits, with all other colours cut off. */
#pragma once

#include "client/picture/picture.h"

/* Sets the picture's image. That is upright and in the original's space, and has the file's Exif and XMP. */
int jxl_decode(Span file, Picture *picture, Error *err);
