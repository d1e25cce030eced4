#include "client/document/pdf-tokens.h"

#include <ctype.h>

#define LOOK_AHEAD 10

typedef enum Kind {
    REGULAR,
    BLANK,
    DELIMITER
} Kind;

static const uint8_t kinds[256] = {
    [0] = BLANK,       ['\t'] = BLANK,    ['\n'] = BLANK,    ['\f'] = BLANK,
    ['\r'] = BLANK,    [' '] = BLANK,     ['('] = DELIMITER, [')'] = DELIMITER,
    ['<'] = DELIMITER, ['>'] = DELIMITER, ['['] = DELIMITER, [']'] = DELIMITER,
    ['{'] = DELIMITER, ['}'] = DELIMITER, ['/'] = DELIMITER, ['%'] = DELIMITER,
};

static size_t blanks_size(Span text) {
    size_t size = 0;
    for (bool comment = false; size < text.size; size++) {
        uint8_t c = text.data[size];
        comment = c == '%' || (comment && c != '\n' && c != '\r');
        if (!comment && kinds[c] != BLANK)
            break;
    }
    return size;
}

static size_t string_size(Span text) {
    size_t size = 1;
    for (size_t open = 1; size < text.size && open > 0; size++)
        if (text.data[size] == '\\')
            size++;
        else
            open = open + (text.data[size] == '(') - (text.data[size] == ')');
    return MIN(size, text.size);
}

static bool is_numeric(uint8_t c) {
    return (c >= '0' && c <= '9') || c == '.' || c == '-' || c == '+';
}

PdfToken pdf_next_token(Span *rest) {
    Span text = span_from(*rest, blanks_size(*rest));
    if (text.size == 0) {
        *rest = text;
        return (PdfToken){PDF_TOKEN_END, text};
    }
    uint8_t first = text.data[0];
    PdfTokenType type = first == '/'                ? PDF_TOKEN_NAME
                        : kinds[first] == DELIMITER ? PDF_TOKEN_OTHER
                        : is_numeric(first)         ? PDF_TOKEN_NUMBER
                                                    : PDF_TOKEN_OPERATOR;
    size_t size = 1;
    if (first == '(')
        size = string_size(text);
    else if (first == '<' && span_u8(text, 1) == '<')
        size = 2;
    else if (first == '<')
        while (size < text.size && text.data[size - 1] != '>')
            size++;
    /* Some writers leave out the blank between a number and its operator. */
    while (type != PDF_TOKEN_OTHER && size < text.size &&
           (type == PDF_TOKEN_NUMBER ? is_numeric(text.data[size]) : kinds[text.data[size]] == REGULAR))
        size++;
    *rest = span_from(text, size);
    return (PdfToken){type, {text.data, size}};
}

static bool looks_like_operators(Span text) {
    for (size_t i = 0; i < text.size && text.data[i] != '('; i++)
        if (text.data[i] > '~' ||
            (text.data[i] < ' ' && (kinds[text.data[i]] != BLANK || (text.data[i] == 0 && i > 0))))
            return false;
    return true;
}

/* Only a decoder knows the data's length, so the end is an EI that text follows. */
void pdf_skip_image_data(Span *rest) {
    while (rest->size > 0) {
        const uint8_t *mark = memmem(rest->data, rest->size, "EI", 2);
        *rest = span_from(*rest, mark ? (size_t)(mark - rest->data) + 2 : rest->size);
        if (kinds[span_u8(*rest, 0)] == BLANK && looks_like_operators(span_slice(*rest, 0, LOOK_AHEAD)))
            return;
    }
}

void pdf_token_name(PdfToken token, char out[static PDF_NAME_SIZE]) {
    size_t size = 0;
    for (size_t i = 0; i < token.text.size && size < PDF_NAME_SIZE - 1; i++) {
        char digits[] = {(char)span_u8(token.text, i + 1), (char)span_u8(token.text, i + 2), 0};
        bool escaped =
            token.text.data[i] == '#' && isxdigit((uint8_t)digits[0]) && isxdigit((uint8_t)digits[1]);
        out[size++] = (char)(escaped ? strtol(digits, NULL, 16) : token.text.data[i]);
        i += escaped ? 2 : 0;
    }
    out[size] = '\0';
}
