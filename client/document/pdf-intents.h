/* Reads the output intents of a PDF's catalog and pages. */
#pragma once

#include "client/document/pdf-file.h"

/* Adds the intents to the document's sources, and counts the pages that are isolated transparency groups. */
int pdf_read_intents(Pdf *pdf, Error *err);
