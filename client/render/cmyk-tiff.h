/* Asked for its CMYK values, cups-filters 1.28 to 2.1 turns a CMYK TIFF black. It reads those of a JPEG right.
 */
#pragma once

#include "base/error.h"

/* Returns 1 if the file is a CMYK TIFF, of which a JPEG of the highest quality is now at the other path. */
int cmyk_tiff_to_jpeg(const char *path, const char *jpeg_path, Error *err);
