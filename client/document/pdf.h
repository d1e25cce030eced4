/* Reads the colour spaces of a PDF: its output intents and, on request, what its pages use. */
#pragma once

#include "client/document/pdf-file.h"

/* Does what read_pdf() does, for a caller that has the file open already. */
int pdf_read_colour_spaces(Pdf *pdf, const DocumentFile *input, Error *err);
