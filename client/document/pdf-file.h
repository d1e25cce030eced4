/* An open PDF file and its objects, within limits on memory. */
#pragma once

#include <qpdf/qpdf-c.h>
#include <sys/resource.h>

#include "base/buffer.h"
#include "client/document/input.h"

typedef struct Pdf {
    qpdf_data qpdf;
    qpdf_oh catalog;
    Document *document;
    Arena arena;
    LIST(qpdf_oh) held; /* handles pile up in the library until they are released */
    struct rlimit memory_before;
    uint64_t memory_used_before;
} Pdf;

/* Sets the page count. Release it with pdf_close() even after a failure. */
int pdf_open(const Input *input, Document *document, Pdf *pdf, Error *err);
void pdf_close(Pdf *pdf);

/* These hold the handle that they return, until pdf_release() goes back to an earlier held.count. */
qpdf_oh pdf_hold(Pdf *pdf, qpdf_oh object);
qpdf_oh pdf_key(Pdf *pdf, qpdf_oh dictionary, const char *key);
qpdf_oh pdf_item(Pdf *pdf, qpdf_oh array, int position);
void pdf_release(Pdf *pdf, size_t mark);

/* 0 for what is no array. */
int pdf_length(Pdf *pdf, qpdf_oh array);
/* A string, or a name without its slash; else NULL. */
const char *pdf_text(Pdf *pdf, Arena *arena, qpdf_oh object);
int pdf_check(Pdf *pdf, Error *err);
/* Appends the decoded data. */
int pdf_read_stream(Pdf *pdf, qpdf_oh stream, Buffer *out, Error *err);
