/* Finds the colour spaces that each page of a PDF really uses, in its contents and its annotations. */
#pragma once

#include "client/document/pdf-file.h"

/* Content that cannot be read is no failure: it gets a warning, and leaves contents_known false. */
int pdf_read_contents(Pdf *pdf, uint64_t file_size, Error *err);
