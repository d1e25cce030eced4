/* Runs PDF content streams to find the colour spaces that they paint with. */
#pragma once

#include "client/document/pdf-spaces.h"

/* The work allowed is counted in bytes of content, and a look at an object as this many. */
#define WORK_BASE (256 * MIB)
#define WORK_PER_BYTE 256
#define WORK_PER_OBJECT 256

/* The device spaces that painting would use. */
typedef struct GraphicsState {
    unsigned fill, stroke;
    unsigned glyphs; /* of a Type 3 font */
    unsigned text_mode;
    bool type3;
} GraphicsState;

/* Where names are looked up, and a number that is the same only for the same resources. */
typedef struct PdfResourceScope {
    qpdf_oh resources;
    int id;
    size_t depth;
} PdfResourceScope;

typedef struct PdfInterpreter {
    Pdf *pdf;
    PdfSpaces spaces;
    Map seen; /* objects -> positions among the usages: each is read once, which also ends cycles */
    LIST(PdfUsage) usages;
    uint64_t work_left;
} PdfInterpreter;

typedef PdfUsage (*Reader)(PdfInterpreter *interpreter, qpdf_oh object, PdfResourceScope scope);

extern const GraphicsState page_state;

bool spend(PdfInterpreter *interpreter, uint64_t work);
void add_drawn(PdfUsage *usage, PdfUsage drawn, const GraphicsState *state);
bool has_name(Pdf *pdf, qpdf_oh owner, const char *key, const char *name);
long long integer_of(Pdf *pdf, qpdf_oh owner, const char *key);
PdfUsage visit(PdfInterpreter *interpreter, char kind, Reader read, qpdf_oh object, PdfResourceScope scope);
void add_group(PdfInterpreter *interpreter, qpdf_oh owner, PdfResourceScope scope, PdfUsage *usage);
PdfUsage read_form(PdfInterpreter *interpreter, qpdf_oh form, PdfResourceScope scope);
PdfUsage read_forms(PdfInterpreter *interpreter, qpdf_oh forms, PdfResourceScope scope);
PdfUsage run_streams(PdfInterpreter *interpreter, qpdf_oh contents, PdfResourceScope scope);
