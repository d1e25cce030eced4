/* The words of a PDF content stream, as far as colour needs them. */
#pragma once

#include "base/span.h"

#define PDF_NAME_SIZE 256

typedef enum PdfTokenType {
    PDF_TOKEN_END,
    PDF_TOKEN_NAME,
    PDF_TOKEN_NUMBER,
    PDF_TOKEN_OPERATOR,
    PDF_TOKEN_OTHER, /* a string or a bracket */
} PdfTokenType;

typedef struct PdfToken {
    PdfTokenType type;
    Span text;
} PdfToken;

/* Each takes from the front of rest. */
PdfToken pdf_next_token(Span *rest);
/* From after an inline image's ID to after its EI. */
void pdf_skip_image_data(Span *rest);

static inline bool pdf_token_is(PdfToken token, const char *text) {
    return token.text.size == strlen(text) && span_matches(token.text, 0, text, token.text.size);
}

/* With its slash, and without escapes. */
void pdf_token_name(PdfToken token, char out[static PDF_NAME_SIZE]);
