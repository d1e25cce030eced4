#include "client/cli/output.h"

#include "base/json.h"
#include "client/cli/cli.h"

void say(FILE *stream, const char *format, ...) {
    _cleanup_(arena_done) Arena arena = {0};
    va_list ap;
    va_start(ap, format);
    const char *line = arena_vprintf(&arena, format, ap);
    va_end(ap);

    /* This keeps the lines in order where both streams go to one file. */
    if (stream == stderr)
        fflush(stdout);
    fprintf(stream, "%s\n", text_printable(&arena, line));
}

void print_path(const char *path) {
    if (isatty(STDOUT_FILENO))
        say(stdout, "%s", path);
    else
        puts(path);
}

void print_problems(FILE *stream, const char *prefix, const Problems *problems, Severity least) {
    FOREACH (problem, problems)
        if (problem->severity >= least)
            say(stream, "%s%s: %s", prefix, severity_name(problem->severity), problem->explanation.text);
}

void print_json_piece(const char *text, const Value *value) {
    _cleanup_(buffer_done) Buffer json = {0};
    json_format(&json, value);
    if (json.failed) {
        say(stderr, "iccmatch: out of memory");
        exit(EXIT_TROUBLE);
    }

    fputs(text, stdout);
    fputs(buffer_text(&json), stdout);
}

void print_json(const Value *value) {
    print_json_piece("", value);
    putchar('\n');
}

void print_json_list_item(size_t position, const Value *item) {
    print_json_piece(position == 0 ? "[" : ",\n ", item);
}

void print_json_list_end(size_t count) {
    puts(count > 0 ? "]" : "[]");
}
