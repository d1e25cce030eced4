/* Finds the colour spaces that each page of a PDF really uses, in its contents and its annotations. */
#pragma once

#include "client/document/pdf-file.h"

/* Content that cannot be read is no failure: it gets a warning, and leaves contents_known false. If tags_jpegs
 * is set and the PDF states no colour space at all, its JPEGs get their own, as pdf-jpegs.h describes. */
int pdf_read_contents(Pdf *pdf, uint64_t file_size, bool tags_jpegs, Error *err);
