/* Runs PDF content streams, and the forms, patterns and fonts that they draw, to find the colour spaces that
 * they paint with. It keeps only as much of the graphics state as that needs. */
#pragma once

#include "client/document/pdf-spaces.h"

/* The resource dictionary in which content looks up its names. */
typedef struct PdfResourceScope {
    qpdf_oh resources;
    int id;       /* a number that is the same only for the same resources */
    size_t depth; /* how deep the content is nested in forms, patterns and fonts */
} PdfResourceScope;

typedef struct PdfInterpreter {
    Pdf *pdf;
    PdfSpaces spaces;
    uint64_t work_left; /* the work that this file may still cause, counted in bytes of content */

    /* Each object is read once for each scope, and its usage is cached. That also ends cycles. */
    Map usage_by_object;
    LIST(PdfUsage) usages;
} PdfInterpreter;

/* The interpreter's memory belongs to the Pdf. The work that it allows grows with the file's size. */
PdfInterpreter pdf_interpreter_new(Pdf *pdf, uint64_t file_size);

/* Counts the work of looking at one object. Returns false once the allowed work or the memory is used up. */
bool pdf_interpreter_count_object(PdfInterpreter *interpreter);

/* Adds the spaces of a page's content streams and of its transparency group to the usage. */
void pdf_interpret_page(PdfInterpreter *interpreter, qpdf_oh page, PdfResourceScope scope, PdfUsage *usage);
/* Adds the spaces of an annotation's appearance, which is a form or a dictionary of forms, to the usage. */
void pdf_interpret_appearance(PdfInterpreter *interpreter, qpdf_oh appearance, PdfResourceScope scope,
                              PdfUsage *usage);
