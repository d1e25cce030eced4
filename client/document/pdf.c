#include "client/document/pdf.h"

#include "client/document/pdf-contents.h"
#include "client/document/pdf-intents.h"
#include "client/document/readers.h"

int pdf_read_colour_spaces(Pdf *pdf, const DocumentFile *input, Error *err) {
    int r = pdf_read_intents(pdf, err);
    if (r < 0)
        return r;

    if (input->flags & READ_CONTENTS)
        return pdf_read_contents(pdf, input->size, /* tags_jpegs= */ true, err);
    return 0;
}

int read_pdf(const DocumentFile *input, Document *document, Error *err) {
    _cleanup_(pdf_close) Pdf pdf;
    int r = pdf_open(input, document, &pdf, err);
    if (r < 0)
        return r;

    return pdf_read_colour_spaces(&pdf, input, err);
}
