/* Asked for its CMYK values, cups-filters 1.28 to 2.1 turns a CMYK TIFF black. It reads those of a JPEG right,
 * so such a file is rewritten as one. */
#pragma once

#include "base/error.h"

/* If the file is a CMYK TIFF, this writes a JPEG of the highest quality and sets *ret_written. */
int cmyk_tiff_to_jpeg(const char *path, const char *jpeg_path, bool *ret_written, Error *err);
