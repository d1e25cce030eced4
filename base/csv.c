#include "base/csv.h"

#include "base/text.h"

#define CSV_COLUMNS_MAX 16384
/* A spreadsheet may write a longer whole number in another way. */
#define PLAIN_NUMBER_DIGITS_MAX 9
#define MONTH_ABBREVIATION_LENGTH 3

static bool is_month(const char *word, size_t length) {
    static const char *const months[] = {"january", "february", "march",     "april",   "may",      "june",
                                         "july",    "august",   "september", "october", "november", "december"};
    if (length < MONTH_ABBREVIATION_LENGTH)
        return false;

    for (size_t i = 0; i < ELEMENTSOF(months); i++)
        if (strncasecmp(word, months[i], length) == 0)
            return true;

    return false;
}

/* Returns whether the word can be part of a number, a date or a time, as in "1e5", "Mar 5" or "5 pm". */
static bool is_numeric_word(const char *word, size_t length) {
    if (length == 1)
        return strchr("eatz", to_lower(*word)) != NULL;
    if (length == 2)
        return strncasecmp(word, "am", 2) == 0 || strncasecmp(word, "pm", 2) == 0;

    return is_month(word, length);
}

static bool has_only_numeric_words(const char *text) {
    while (*text) {
        size_t length = 0;
        while (is_ascii_letter(text[length]))
            length++;

        if (length > 0 && !is_numeric_word(text, length))
            return false;
        text += MAX(length, 1);
    }
    return true;
}

/* Plain numbers survive a spreadsheet; "007", "1e5" and "1/2" do not. */
static bool is_plain_number(const char *text) {
    size_t digits = strspn(text, DECIMAL_DIGITS);
    return *text != '0' && digits <= PLAIN_NUMBER_DIGITS_MAX && text[digits] == '\0';
}

bool csv_needs_apostrophe(const char *text) {
    if (*text == '\0')
        return false;

    bool starts_like_formula = strchr("=+-@'\t\r", *text) != NULL;
    if (starts_like_formula || text_in_list(text, "true false"))
        return true;

    if (is_plain_number(text) || !strpbrk(text, DECIMAL_DIGITS) || strpbrk(text, "\\|_"))
        return false;

    bool starts_with_single_letter = is_ascii_letter(text[0]) && !is_ascii_letter(text[1]);
    return !starts_with_single_letter && has_only_numeric_words(text);
}

/* Appends the text between quotation marks, given what follows the opening one. Returns what follows the
 * closing one, or NULL if there is none. */
static const char *read_quoted(const char *in, Buffer *cell) {
    for (; *in; in++) {
        if (*in == '"') {
            /* Two quotation marks stand for one. */
            in++;
            if (*in != '"')
                return in;
        }
        buffer_add_char(cell, *in);
    }
    return NULL;
}

static int read_cell(CsvReader *reader, Buffer *cell, Error *err) {
    const char *in = reader->rest + strspn(reader->rest, " ");

    /* Some programs write ="007" to keep a text as it is. */
    if (startswith(in, "=\""))
        in++;

    if (*in == '"') {
        in = read_quoted(in + 1, cell);
        if (!in)
            return error_set(err, -EINVAL, "row %u: a quotation mark is never closed", reader->row);
    }

    const char delimiters[] = {reader->separator, '\n', '\0'};
    size_t length = strcspn(in, delimiters);
    buffer_add(cell, in, length);
    reader->rest = in + length;
    return 0;
}

/* Drops an apostrophe that only keeps a spreadsheet from changing the text. */
static const char *without_apostrophe(const char *text) {
    bool is_protected = *text == '\'' && (csv_needs_apostrophe(text + 1) || is_digit(text[1]));
    return is_protected ? text + 1 : text;
}

int csv_read_row(CsvReader *reader, Arena *arena, Strings *ret, Error *err) {
    if (!*reader->rest)
        return 0;
    reader->row++;

    _cleanup_(buffer_done) Buffer cell = {0};
    Strings cells = {0};
    bool row_continues = true;
    while (row_continues && !arena->failed) {
        buffer_clear(&cell);
        int r = read_cell(reader, &cell, err);
        if (r < 0)
            return r;
        if (cells.count == CSV_COLUMNS_MAX)
            return error_set(err, -E2BIG, "row %u: over the limit of %d columns", reader->row, CSV_COLUMNS_MAX);

        const char *text = text_trim(arena, buffer_to_arena(&cell, arena));
        LIST_PUSH(arena, &cells, without_apostrophe(text));

        row_continues = *reader->rest == reader->separator;
        if (*reader->rest)
            reader->rest++;
    }

    *ret = cells;
    if (arena->failed)
        return error_memory(err);

    return 1;
}

void csv_add_cell(Buffer *out, const char *text, bool last) {
    text += strspn(text, " \n");

    /* Any separator needs quoting, since it is not known which one the reader's spreadsheet expects. */
    bool needs_quotes = strpbrk(text, "\",;\t\r\n") != NULL;
    if (needs_quotes)
        buffer_add_char(out, '"');
    if (csv_needs_apostrophe(text))
        buffer_add_char(out, '\'');

    for (; *text; text++) {
        if (*text == '"')
            buffer_add_char(out, '"');
        buffer_add_char(out, *text);
    }

    if (needs_quotes)
        buffer_add_char(out, '"');
    buffer_add_text(out, last ? "\r\n" : ",");
}
