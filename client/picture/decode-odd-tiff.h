/* Decodes a TIFF whose samples libvips does not know, such as the 16-bit floating point of raw converters or
 * the 12 bits of scanners. */
#pragma once

#include "client/picture/picture.h"

/* Sets the picture's image, with 16 bits. */
int odd_tiff_decode(const char *path, Picture *picture, Error *err);
