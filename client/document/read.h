/* From a file to its colour spaces. */
#pragma once

#include "client/document/input.h"

/* The document must stay where it is, and be released with document_done() even after a failure. Fails with
 * -ENOEXEC for a file of no known format, and with -ENOTSUP for a known one that is not read. */
int document_read(const char *path, ReadFlags flags, Document *document, Error *err);

/* Its two steps, for those who read more than colour from the file. status is the first step's result. */
int document_read_statements(const Input *input, Document *document, Error *err);
int document_finish_reading(const Input *input, int status, Document *document, Error *err);
