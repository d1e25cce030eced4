#include "client/cli/text-table.h"

#include <sys/ioctl.h>
#include <wchar.h>

#include "base/buffer.h"
#include "base/text.h"

#define GAP 2
#define PIPED_WIDTH_MAX 64
#define USUAL_TERMINAL_WIDTH 80

static size_t character_width(const char **text) {
    int columns = wcwidth((wchar_t)utf8_next(text));
    return columns < 0 ? 1 : (size_t)columns;
}

static size_t text_width(const char *text) {
    size_t width = 0;
    while (*text)
        width += character_width(&text);
    return width;
}

/* 0 for what is no terminal. */
static size_t terminal_width(FILE *stream) {
    struct winsize size = {0};
    uint32_t columns = 0;
    if (!isatty(fileno(stream)))
        return 0;
    ioctl(fileno(stream), TIOCGWINSZ, &size);
    text_to_unsigned(getenv("COLUMNS"), &columns);
    return size.ws_col > 0 ? size.ws_col : columns > 0 ? columns : USUAL_TERMINAL_WIDTH;
}

void table_add(TextTable *table, const char *const cells[], size_t count) {
    if (table->cells.count == 0)
        table->columns = count;
    for (size_t i = 0; i < table->columns; i++)
        LIST_PUSH(&table->arena, &table->cells,
                  text_printable(&table->arena, i < count ? text_or(cells[i], "-") : ""));
}

/* Takes as much off the text as fits, if possible up to the end of a word or of a part of a path. */
static const char *take_line(Arena *arena, const char **text, size_t width) {
    const char *start = *text, *end = start, *pause = NULL;
    for (size_t used = 0; *end;) {
        const char *next = end;
        used += character_width(&next);
        if (*end == ' ')
            pause = end;
        if (used > width && end > start)
            break;
        if (strchr("/_", *end) && 2 * used > width &&
            (!pause || *pause != ' ' || 2 * (size_t)(pause - start) < width))
            pause = next;
        end = next;
    }
    if (*end && pause && pause > start)
        end = pause;
    *text = end + strspn(end, " ");
    return arena_strndup(arena, start, (size_t)(end - start));
}

static void narrow(size_t widths[], size_t count, size_t room) {
    for (;;) {
        size_t total = 0, widest = 0;
        for (size_t i = 0; i < count; i++) {
            total += widths[i] + (i > 0 ? GAP : 0);
            widest = widths[i] > widths[widest] ? i : widest;
        }
        /* A wide character takes two. */
        if (total <= room || widths[widest] <= 2)
            return;
        widths[widest] -= MAX((MIN(total - room, widths[widest] - 2) / 8), 1U);
    }
}

/* Returns whether some of the row is left. */
static bool print_line(TextTable *table, const char *cells[], const size_t widths[], bool wrap, FILE *stream) {
    _cleanup_(buffer_done) Buffer line = {0};
    _cleanup_(arena_done) Arena scratch = {0};
    size_t owed = table->indent;
    bool more = false;
    for (size_t i = 0; i < table->columns; i++) {
        const char *text = wrap ? take_line(&scratch, &cells[i], widths[i]) : cells[i];
        if (*text)
            buffer_printf(&line, "%*s%s", (int)owed, "", text);
        owed = (*text ? 0 : owed) + GAP + widths[i] - MIN(text_width(text), widths[i]);
        more |= wrap && *cells[i];
    }
    fprintf(stream, "%s\n", buffer_text(&line));
    return more;
}

/* Below a heading, a column of nothing but dashes gives its room to the others. */
static void drop_empty_columns(TextTable *table) {
    for (size_t column = table->columns; table->cells.count > table->columns && column-- > 1;) {
        bool empty = true;
        size_t kept = 0;
        for (size_t i = column + table->columns; i < table->cells.count; i += table->columns)
            empty &= !*table->cells.items[i] || streq(table->cells.items[i], "-");
        for (size_t i = 0; empty && i < table->cells.count; i++)
            if (i % table->columns != column)
                table->cells.items[kept++] = table->cells.items[i];
        table->cells.count = empty ? kept : table->cells.count;
        table->columns -= empty;
    }
}

void table_flush(TextTable *table, FILE *stream) {
    if (table->headed && terminal_width(stream) > 0)
        drop_empty_columns(table);
    size_t *widths = arena_alloc(&table->arena, table->columns, sizeof *widths), room = terminal_width(stream);
    if (stream == stderr)
        fflush(stdout);
    for (size_t i = 0; widths && i < table->cells.count; i++) {
        size_t width = text_width(table->cells.items[i]);
        /* In a pipe, one very long cell pushes its own row aside, not every row. */
        if (room > 0 || width <= PIPED_WIDTH_MAX)
            widths[i % table->columns] = MAX(widths[i % table->columns], width);
    }
    if (widths && table->cells.count > 0 && room > 0)
        narrow(widths, table->columns, room - MIN(table->indent, room));
    for (size_t i = 0; widths && table->columns > 0 && i + table->columns <= table->cells.count;
         i += table->columns)
        while (print_line(table, &table->cells.items[i], widths, room > 0, stream))
            continue;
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
