#include "client/cli/output.h"

#include <wchar.h>

#include "base/json.h"
#include "base/text.h"

#define COLUMN_WIDTH_MAX 64

void say(FILE *stream, const char *format, ...) {
    _cleanup_(arena_done) Arena arena = {0};
    va_list ap;
    va_start(ap, format);
    if (stream == stderr)
        fflush(stdout);
    fprintf(stream, "%s\n", text_printable(&arena, arena_vprintf(&arena, format, ap)));
    va_end(ap);
}

void print_json_piece(const char *text, const Value *value) {
    _cleanup_(buffer_done) Buffer json = {0};
    json_format(&json, value);
    if (json.failed) {
        say(stderr, "iccmatch: out of memory");
        exit(2);
    }
    fputs(text, stdout);
    fputs(buffer_text(&json), stdout);
}

void print_json(const Value *value) {
    print_json_piece("", value);
    putchar('\n');
}

void print_path(const char *path) {
    if (isatty(STDOUT_FILENO))
        say(stdout, "%s", path);
    else
        puts(path);
}

static size_t text_width(const char *text) {
    size_t width = 0;
    while (*text) {
        int columns = wcwidth((wchar_t)utf8_next(&text));
        width += columns < 0 ? 1 : (size_t)columns;
    }
    return width;
}

void table_add(TextTable *table, const char *const cells[], size_t count) {
    if (table->cells.count == 0)
        table->columns = count;
    for (size_t i = 0; i < table->columns; i++)
        LIST_PUSH(&table->arena, &table->cells,
                  text_printable(&table->arena, i < count ? text_or(cells[i], "-") : ""));
}

void table_flush(TextTable *table, FILE *stream) {
    _cleanup_(buffer_done) Buffer line = {0};
    size_t *widths = arena_alloc(&table->arena, table->columns, sizeof *widths), owed = table->indent;
    for (size_t i = 0; widths && i < table->cells.count; i++) {
        size_t width = text_width(table->cells.items[i]);
        /* One very long cell pushes its own row aside, not every row. */
        if (width <= COLUMN_WIDTH_MAX)
            widths[i % table->columns] = MAX(widths[i % table->columns], width);
    }
    for (size_t i = 0; widths && i < table->cells.count; i++) {
        const char *cell = table->cells.items[i];
        size_t width = text_width(cell), column = i % table->columns;
        if (*cell)
            buffer_printf(&line, "%*s%s", (int)owed, "", cell);
        owed = (*cell ? 0 : owed) + 2 + widths[column] - MIN(width, widths[column]);
        if (column + 1 < table->columns)
            continue;
        fprintf(stream, "%s\n", buffer_text(&line));
        buffer_clear(&line);
        owed = table->indent;
    }
    table_done(table);
}

void table_done(TextTable *table) {
    arena_done(&table->arena);
    table->cells = (Strings){0};
}

bool print_problems(FILE *stream, const char *prefix, const Value *problems, bool all) {
    bool error = false;
    VALUE_FOREACH (problem, problems) {
        const char *severity = value_get_string(problem->value, "severity");
        error |= streq(severity, "error");
        if (stream && (all || !streq(severity, "info")))
            say(stream, "%s%s: %s", prefix, severity, value_get_string(problem->value, "message"));
    }
    return error;
}
