#include "client/cli/text-table.h"

#include <sys/ioctl.h>
#include <wchar.h>

#include "base/buffer.h"
#include "base/text.h"

#define COLUMN_SPACING 2
#define PIPED_WIDTH_MAX 64
#define USUAL_TERMINAL_WIDTH 80
/* A column must have room for one wide character. */
#define COLUMN_WIDTH_MIN 2
/* The widest column gives up this fraction of the excess at a time, so that others of like width share the
 * loss.
 */
#define NARROWING_DIVISOR 8

/* Returns the width of the text's first character, and moves the text past it. */
static size_t next_character_width(const char **text) {
    int width = wcwidth((wchar_t)utf8_next(text));
    return width < 0 ? 1 : (size_t)width;
}

static size_t text_width(const char *text) {
    size_t width = 0;
    while (*text)
        width += next_character_width(&text);
    return width;
}

/* Returns 0 if the stream is no terminal. */
static size_t terminal_width(FILE *stream) {
    if (!isatty(fileno(stream)))
        return 0;

    struct winsize size = {0};
    ioctl(fileno(stream), TIOCGWINSZ, &size);
    if (size.ws_col > 0)
        return size.ws_col;

    uint32_t columns = 0;
    text_to_unsigned(getenv("COLUMNS"), &columns);
    return columns > 0 ? columns : USUAL_TERMINAL_WIDTH;
}

void table_add(TextTable *table, const char *const cells[], size_t count) {
    if (table->cells.count == 0)
        table->columns = count;

    for (size_t i = 0; i < table->columns; i++) {
        const char *cell = i < count ? text_or(cells[i], "-") : "";
        LIST_PUSH(&table->arena, &table->cells, text_printable(&table->arena, cell));
    }
}

/* Returns where a line of this width ends: if possible after a word, or after a part of a path. */
static const char *find_line_end(const char *start, size_t width) {
    const char *end = start;
    const char *line_break = NULL;
    size_t used = 0;

    while (*end) {
        const char *next = end;
        used += next_character_width(&next);
        if (*end == ' ')
            line_break = end;
        if (used > width && end > start)
            break;

        /* In the line's second half, a slash or an underscore will do, unless that half has a blank. */
        bool is_late_separator = (*end == '/' || *end == '_') && 2 * used > width;
        bool has_late_blank = line_break && *line_break == ' ' && 2 * (size_t)(line_break - start) >= width;
        if (is_late_separator && !has_late_blank)
            line_break = next;
        end = next;
    }

    if (*end && line_break && line_break > start)
        return line_break;
    return end;
}

/* Returns the text's first line, and moves the text to the next. */
static const char *split_off_line(Arena *arena, const char **text, size_t width) {
    const char *start = *text;
    const char *end = find_line_end(start, width);

    *text = end + strspn(end, " ");
    return arena_strndup(arena, start, (size_t)(end - start));
}

static void narrow_columns(size_t widths[], size_t count, size_t room) {
    for (;;) {
        size_t total = COLUMN_SPACING * (count - 1);
        size_t widest = 0;
        for (size_t i = 0; i < count; i++) {
            total += widths[i];
            if (widths[i] > widths[widest])
                widest = i;
        }
        if (total <= room || widths[widest] <= COLUMN_WIDTH_MIN)
            return;

        size_t excess = MIN(total - room, widths[widest] - COLUMN_WIDTH_MIN);
        widths[widest] -= MAX(excess / NARROWING_DIVISOR, 1U);
    }
}

/* Returns the width of each column, or NULL if memory runs out. The room is 0 for a pipe. */
static const size_t *measure_columns(TextTable *table, size_t room) {
    size_t *widths = arena_alloc(&table->arena, table->columns, sizeof *widths);
    if (!widths)
        return NULL;

    for (size_t i = 0; i < table->cells.count; i++) {
        size_t column = i % table->columns;
        size_t width = text_width(table->cells.items[i]);

        /* In a pipe, one very long cell pushes its own row aside, not every row. */
        if (room > 0 || width <= PIPED_WIDTH_MAX)
            widths[column] = MAX(widths[column], width);
    }

    if (room > 0)
        narrow_columns(widths, table->columns, room - MIN(table->indent, room));
    return widths;
}

/* Prints one line of a row. When it wraps, it leaves the rest in the cells, and returns whether there is any.
 */
static bool print_row_line(const TextTable *table, const char *cells[], const size_t widths[], bool wrap,
                           FILE *stream) {
    _cleanup_(buffer_done) Buffer line = {0};
    _cleanup_(arena_done) Arena scratch = {0};
    bool has_more = false;
    /* Blanks are held back until a text follows them, so that no line ends in blanks. */
    size_t pending_blanks = table->indent;

    for (size_t i = 0; i < table->columns; i++) {
        const char *text = cells[i];
        if (wrap) {
            text = split_off_line(&scratch, &cells[i], widths[i]);
            has_more |= *cells[i] != '\0';
        }

        if (*text) {
            buffer_printf(&line, "%*s%s", (int)pending_blanks, "", text);
            pending_blanks = 0;
        }
        pending_blanks += widths[i] - MIN(text_width(text), widths[i]) + COLUMN_SPACING;
    }

    fprintf(stream, "%s\n", buffer_text(&line));
    return has_more;
}

static bool is_empty_below_heading(const TextTable *table, size_t column) {
    for (size_t i = table->columns + column; i < table->cells.count; i += table->columns) {
        const char *cell = table->cells.items[i];
        if (*cell && !streq(cell, "-"))
            return false;
    }
    return true;
}

static void remove_column(TextTable *table, size_t column) {
    size_t kept = 0;
    for (size_t i = 0; i < table->cells.count; i++)
        if (i % table->columns != column)
            table->cells.items[kept++] = table->cells.items[i];

    table->cells.count = kept;
    table->columns--;
}

/* A column of nothing but dashes gives its room to the others. The first column always stays. */
static void remove_empty_columns(TextTable *table) {
    bool has_only_heading = table->cells.count <= table->columns;
    if (has_only_heading)
        return;

    for (size_t column = table->columns - 1; column > 0; column--)
        if (is_empty_below_heading(table, column))
            remove_column(table, column);
}

static void print_rows(TextTable *table, FILE *stream) {
    size_t room = terminal_width(stream);
    bool is_terminal = room > 0;
    if (table->headed && is_terminal)
        remove_empty_columns(table);

    const size_t *widths = measure_columns(table, room);
    if (!widths)
        return;

    for (size_t first = 0; first + table->columns <= table->cells.count; first += table->columns) {
        bool has_more = true;
        while (has_more)
            has_more = print_row_line(table, &table->cells.items[first], widths, is_terminal, stream);
    }
}

void table_flush(TextTable *table, FILE *stream) {
    if (stream == stderr)
        fflush(stdout);
    if (table->columns > 0 && table->cells.count > 0)
        print_rows(table, stream);

    table_done(table);
}

void table_done(TextTable *table) {
    arena_done(&table->arena);
    table->cells = (Strings){0};
    table->headed = false;
}

void print_wrapped(FILE *stream, const char *text) {
    TextTable table = {0};
    TABLE_ROW(&table, text);
    table_flush(&table, stream);
}
