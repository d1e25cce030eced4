/* Reads the colour spaces of a file of any supported format. */
#pragma once

#include "client/document/input.h"

/* The document must not be moved, and must be released with document_done() even after a failure. Fails with
 * -ENOEXEC for a file of no known format, and with -ENOTSUP for a known format that is not read. */
int document_read(const char *path, ReadFlags flags, Document *document, Error *err);

/* The two steps of document_read() follow, for callers that read more than colour from the file. */

/* Runs the reader of the document's format. */
int document_read_statements(const DocumentFile *input, Document *document, Error *err);
/* Decides which source governs, and puts the path in front of any error. status is the reader's result. */
int document_finish_reading(const DocumentFile *input, int status, Document *document, Error *err);
