/* What the two halves of the PDF reader share. */
#pragma once

#include <qpdf/qpdf-c.h>
#include <sys/resource.h>

#include "client/document/document.h"

typedef struct Pdf {
    qpdf_data file;
    Document *document;
    Arena arena;
    LIST(qpdf_oh) held; /* handles pile up in the library until they are released */
    uint64_t budget;    /* metadata values that may still be read; shared objects multiply them */
    struct rlimit memory_before;
} Pdf;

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

int pdf_read_parts(Pdf *pdf, qpdf_oh catalog, Error *err);
