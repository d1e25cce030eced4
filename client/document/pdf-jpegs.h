/* Picture viewers print a JPEG by putting the file into a PDF as it is, and call its colours device colours.
 * The JPEG still has its profile, which renderers do not look for. */
#pragma once

#include "client/document/pdf-file.h"

typedef struct UntaggedJpeg {
    int number, generation;
    ColourModel model; /* of the device space that the PDF gives it */
} UntaggedJpeg;

typedef LIST(UntaggedJpeg) UntaggedJpegs;

/* Gives each image the space that its JPEG states, unless that is sRGB, which device colours mean anyway. Only
 * the open Pdf changes, not its file. Returns whether any has got one. */
bool pdf_tag_jpegs(Pdf *pdf, const UntaggedJpegs *jpegs);
