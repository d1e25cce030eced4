#include "daemon/store/csv-table.h"

#include "base/csv.h"
#include "base/text.h"
#include "base/watchdog.h"
#include "daemon/facts/gather.h"
#include "daemon/facts/statement.h"
#include "icc/colour-sum.h"

#define DIGITS "0123456789"
#define DIGITS_PER_THOUSAND 3
#define SEPARATORS ",;\t|"
#define HEADER_SEARCH_ROWS 50
/* This is far more than a row is meant to hold; it only bounds the work. */
#define ROW_VALUES_MAX 65536

typedef enum TableColumnKind {
    COLUMN_ID,
    COLUMN_FILE,
    COLUMN_DESCRIPTION,
    COLUMN_COLOUR_SUM,
    COLUMN_PAPER_ID,
    COLUMN_REMARK,
    COLUMN_UNNAMED,
    COLUMN_FACT,
} TableColumnKind;

typedef struct TableColumn {
    TableColumnKind kind;
    const char *name; /* the name of a COLUMN_FACT */
} TableColumn;

typedef struct TableParser {
    const Registry *registry;
    Arena *arena; /* the table's arena or, while a row is read, one that ends with the row */
    Arena *table_arena;
    bool force;
    CsvReader csv;
    LIST(TableColumn) columns;
    AssignmentTable table;
} TableParser;

bool cell_is_formula_error(const char *cell) {
    const char *number = startswith(cell, "Err:");
    if (number)
        return *number && strspn(number, DIGITS) == strlen(number);

    if (*cell != '#' || strchr(cell, ' '))
        return false;
    return text_in_list(cell, "#N/A #NV #N/D #N/B") || text_has_suffix(cell, "!") || text_has_suffix(cell, "?");
}

static TableColumnKind column_kind_of(Arena *arena, const char *heading) {
    const char *word = text_squash(arena, heading);

    if (!*heading)
        return COLUMN_UNNAMED;
    if (text_in_list(word, "id profileid"))
        return COLUMN_ID;
    if (text_in_list(word, "file filename path profile"))
        return COLUMN_FILE;
    if (streq(word, "description"))
        return COLUMN_DESCRIPTION;
    if (streq(word, "coloursum"))
        return COLUMN_COLOUR_SUM;
    if (*heading != '#' && streq(word, "paperid"))
        return COLUMN_PAPER_ID;
    if (*heading == '#' || text_in_list(word, "alsoknown note notes comment comments remark remarks"))
        return COLUMN_REMARK;
    return COLUMN_FACT;
}

/* Rates how much a row looks like the header. Returns 0 unless one cell names the profile and another a fact.
 */
static size_t header_score(const Registry *registry, Arena *arena, const Strings *cells) {
    size_t profile_score = 0;
    size_t fact_score = 0;

    FOREACH (cell, cells) {
        TableColumnKind kind = column_kind_of(arena, *cell);
        if (kind == COLUMN_ID || kind == COLUMN_FILE || kind == COLUMN_DESCRIPTION) {
            profile_score++;
        } else if (kind == COLUMN_FACT) {
            bool is_registered = registry_resolve(registry, arena, *cell) != NULL;
            fact_score += is_registered ? 2 : 1;
        }
    }

    if (profile_score == 0 || fact_score == 0)
        return 0;
    return profile_score + fact_score;
}

/* Moves the reader to just before the first row near the top that looks like a header. Returns that row's
 * score, or 0 if there is none. */
static size_t skip_to_header(const Registry *registry, Arena *arena, CsvReader *reader, Error *err) {
    while (reader->row < HEADER_SEARCH_ROWS) {
        CsvReader after = *reader;
        Strings cells;
        if (csv_read_row(&after, arena, &cells, err) <= 0)
            return 0;

        size_t score = header_score(registry, arena, &cells);
        if (score > 0)
            return score;
        *reader = after;
    }
    return 0;
}

/* Chooses the separator with which a row reads best as a header, and puts the parser before that row. */
static int find_header(TableParser *parser, const char *text, Error *err) {
    size_t best_score = 0;

    for (const char *separator = SEPARATORS; *separator; separator++) {
        _cleanup_(arena_done) Arena scratch = {0};
        CsvReader reader = {.rest = text, .separator = *separator};
        size_t score = skip_to_header(parser->registry, &scratch, &reader, err);
        if (scratch.failed)
            return error_memory(err);

        if (score > best_score) {
            best_score = score;
            parser->csv = reader;
        }
    }

    if (best_score == 0)
        return error_set(
            err, -EINVAL,
            "no header row was found; it needs a column 'id' or 'file' and one such as 'printer' or 'paper'");
    return 0;
}

/* Finds the name that the heading of a COLUMN_FACT stands for. */
static int resolve_heading(TableParser *parser, const char *heading, const char **ret_name, Error *err) {
    const char *name = startswith(heading, UNREGISTERED_PREFIX);
    bool has_prefix = name != NULL;
    if (!has_prefix) {
        const RegistryEntry *entry = registry_resolve(parser->registry, parser->arena, heading);
        name = entry ? entry->name : heading;
    }

    if (strcaseeq(heading, NAME_PREFER)) {
        *ret_name = NAME_PREFER;
        return 0;
    }

    Statement statement;
    int r = statement_check(parser->registry, parser->arena, name, "", parser->force || has_prefix, &statement,
                            err);
    if (r < 0)
        return r;

    *ret_name = statement.name;
    return 0;
}

static int add_column(TableParser *parser, const char *heading, Error *err) {
    TableColumn column = {.kind = column_kind_of(parser->arena, heading)};

    if (column.kind == COLUMN_FACT) {
        int r = resolve_heading(parser, heading, &column.name, err);
        if (r < 0)
            return error_set(err, r, "row %u: %s (a heading that starts with '#' is ignored)", parser->csv.row,
                             err->message);
        if (strings_contain(&parser->table.names, column.name))
            return error_set(err, -EINVAL, "row %u: the column '%s' occurs twice", parser->csv.row, heading);

        LIST_PUSH(parser->arena, &parser->table.names, column.name);
    }

    parser->table.has_paper_ids |= column.kind == COLUMN_PAPER_ID;
    LIST_PUSH(parser->arena, &parser->columns, column);
    return 0;
}

static int read_header(TableParser *parser, Error *err) {
    Strings headings;
    int r = csv_read_row(&parser->csv, parser->arena, &headings, err);
    if (r <= 0)
        return r;

    FOREACH (heading, &headings) {
        r = add_column(parser, *heading, err);
        if (r < 0)
            return r;
    }
    return 0;
}

/* Spreadsheets write 90,5 for 90.5, and 1,440 or 1.440 for 1440. This turns a decimal comma into a point, and
 * refuses a number that could be read in both ways. */
static int normalise_number(Arena *arena, const char **text, Error *err) {
    const char *number = *text;
    size_t whole_digits = strspn(number, DIGITS);
    char mark = number[whole_digits];
    if (whole_digits == 0 || (mark != ',' && mark != '.'))
        return 0;

    const char *fraction = number + whole_digits + 1;
    bool may_be_thousands = strspn(fraction, DIGITS) == DIGITS_PER_THOUSAND &&
                            whole_digits <= DIGITS_PER_THOUSAND && *number != '0';
    if (may_be_thousands)
        return error_set(err, -EINVAL, "'%s' may be a fraction or thousands; write it without a separator",
                         text_excerpt(arena, number));

    *text = arena_printf(arena, "%.*s.%s", (int)whole_digits, number, fraction);
    return 0;
}

/* Where the registry allows the value with the suffix, the suffix is part of the value. */
static bool is_marked_as_forced(TableParser *parser, const RegistryEntry *entry, const char *value) {
    if (!entry || !text_has_suffix(value, CELL_FORCED))
        return false;

    ParsedValue parsed = entry_parse_value(parser->registry, parser->arena, entry, value);
    return !entry_permits(entry, parsed.value);
}

/* A value that is marked as text is taken as it stands, even where a number is expected. */
static int add_value(TableParser *parser, AssignmentRow *row, const char *name, const char *value, bool is_text,
                     Error *err) {
    const RegistryEntry *entry = registry_find(parser->registry, parser->arena, name);
    bool is_forced = is_marked_as_forced(parser, entry, value);

    watchdog_feed();
    if (row->statements.count == ROW_VALUES_MAX)
        return error_set(err, -E2BIG, "it is far over the limit of 256 values for a name");

    if (is_forced) {
        value = arena_strndup(parser->arena, value, strlen(value) - strlen(CELL_FORCED));
    } else if (!is_text && entry && entry->comparison == COMPARE_NUMBER) {
        int r = normalise_number(parser->arena, &value, err);
        if (r < 0)
            return r;
    }

    bool force = parser->force || is_forced || !entry;
    Statement checked;
    int r = statement_check(parser->registry, parser->arena, name, value, force, &checked, err);
    if (r < 0)
        return r;

    LIST_PUSH(parser->arena, &row->statements, (Statement){.name = name, .value = checked.value});
    return 0;
}

/* Appends the value that starts at text, and returns its end. A value ends at a '|' or with its line. A
 * backslash makes a following '|', '\', '(', '#' or 'E' plain. */
static const char *unescape_value(const char *text, Buffer *value) {
    for (; *text && *text != '|' && *text != '\n'; text++) {
        bool is_escape = *text == '\\' && text[1] && strchr("|\\(#E", text[1]);
        if (is_escape)
            text++;
        buffer_add_char(value, *text);
    }
    return text;
}

static int read_values(TableParser *parser, AssignmentRow *row, const char *name, const char *cell,
                       Error *err) {
    if (strcaseeq(cell, CELL_NOTHING))
        return add_value(parser, row, name, "", /* is_text= */ true, err);
    if (strcaseeq(cell, CELL_NOT_INHERITED)) {
        LIST_PUSH(parser->arena, &row->not_inherited, name);
        return 0;
    }

    /* A backslash in front of a cell protects whatever a spreadsheet would not take for text. */
    bool is_text = *cell == '\\' && csv_needs_apostrophe(cell + 1);
    if (is_text)
        cell++;

    _cleanup_(buffer_done) Buffer unescaped = {0};
    for (;;) {
        const char *end = unescape_value(cell, &unescaped);
        const char *value = text_trim(parser->arena, buffer_to_arena(&unescaped, parser->arena));
        if (*value) {
            int r = add_value(parser, row, name, value, is_text, err);
            if (r < 0)
                return r;
        }
        if (!*end)
            return 0;

        cell = end + 1;
        buffer_clear(&unescaped);
    }
}

static int read_id_cell(Arena *arena, AssignmentRow *row, const char *cell, Error *err) {
    if (!icc_id_parse(cell, &row->id))
        return error_set(
            err, -EINVAL,
            "'%s' is not a profile ID of 32 hex digits; if a spreadsheet took it for a number, export again",
            text_excerpt(arena, cell));
    return 0;
}

static int read_colour_sum_cell(Arena *arena, AssignmentRow *row, const char *cell, Error *err) {
    row->colour_sum = text_fold(arena, cell);
    if (!icc_colour_sum_is_valid(row->colour_sum))
        return error_set(err, -EINVAL, "'%s' is not a colour sum; empty the cell, or export again",
                         text_excerpt(arena, cell));
    return 0;
}

static int read_cell(TableParser *parser, AssignmentRow *row, size_t position, const char *cell, Error *err) {
    TableColumn column = {.kind = COLUMN_UNNAMED};
    if (position < parser->columns.count)
        column = parser->columns.items[position];

    if ((column.kind == COLUMN_ID || column.kind == COLUMN_FACT) && cell_is_formula_error(cell))
        return error_set(err, -EINVAL, "'%s' is what a failed formula leaves; mend or empty the cell",
                         text_excerpt(parser->arena, cell));

    switch (column.kind) {
    case COLUMN_ID:
        return read_id_cell(parser->arena, row, cell, err);

    case COLUMN_FILE:
        if (!icc_id_parse(cell, &row->id)) {
            row->file = cell;
            row->reference = cell;
        }
        return 0;

    case COLUMN_DESCRIPTION:
        row->description = cell;
        row->reference = text_or(row->reference, cell);
        return 0;

    case COLUMN_COLOUR_SUM:
        return read_colour_sum_cell(parser->arena, row, cell, err);

    case COLUMN_PAPER_ID:
        row->paper_id = cell;
        return 0;

    case COLUMN_REMARK:
        return 0;

    case COLUMN_UNNAMED:
        return error_set(err, -EINVAL, "'%s' stands in column %zu, which has no heading",
                         text_excerpt(parser->arena, cell), position + 1);

    default:
        return read_values(parser, row, column.name, cell, err);
    }
}

/* Copies the row into the table's arena. Its names are there already, since they come from the header. */
static void add_row(TableParser *parser, const AssignmentRow *row) {
    Arena *arena = parser->table_arena;
    AssignmentRow copy = {
        .number = row->number,
        .id = row->id,
        .reference = arena_strdup(arena, row->reference),
        .file = arena_strdup(arena, row->file),
        .description = arena_strdup(arena, row->description),
        .colour_sum = arena_strdup(arena, row->colour_sum),
        .paper_id = arena_strdup(arena, row->paper_id),
    };

    LIST_RESERVE(arena, &copy.statements, row->statements.count);
    FOREACH (statement, &row->statements)
        LIST_PUSH(arena, &copy.statements,
                  (Statement){.name = statement->name, .value = arena_strdup(arena, statement->value)});
    FOREACH (name, &row->not_inherited)
        LIST_PUSH(arena, &copy.not_inherited, *name);

    LIST_PUSH(arena, &parser->table.rows, copy);
}

/* A row that starts with '#' is a comment, unless that starts a formula's error or a file's name. */
static bool is_comment_row(const TableParser *parser, const Strings *cells) {
    if (cells->count == 0 || *cells->items[0] != '#')
        return false;
    return !cell_is_formula_error(cells->items[0]) && parser->columns.items[0].kind != COLUMN_FILE;
}

static int read_row(TableParser *parser, const Strings *cells, Error *err) {
    if (is_comment_row(parser, cells))
        return 0;

    AssignmentRow row = {.number = parser->csv.row};
    for (size_t i = 0; i < cells->count; i++) {
        if (!*cells->items[i])
            continue;

        int r = read_cell(parser, &row, i, cells->items[i], err);
        if (r < 0)
            return r;
    }

    bool names_profile = icc_id_is_set(row.id) || row.reference;
    bool has_values = row.statements.count > 0 || row.not_inherited.count > 0 || row.paper_id;
    if (has_values && !names_profile)
        return error_set(err, -EINVAL, "it names no profile; fill in its id or file");

    if (names_profile)
        add_row(parser, &row);
    return 0;
}

/* Returns 1 if there was another row, and 0 at the end. */
static int read_next_row(TableParser *parser, Error *err) {
    Strings cells;
    int r = csv_read_row(&parser->csv, parser->arena, &cells, err);
    if (r <= 0)
        return r;

    r = read_row(parser, &cells, err);
    if (r < 0)
        return error_set(err, r, "row %u: %s", parser->csv.row, err->message);
    return 1;
}

static int read_table(TableParser *parser, const char *text, Error *err) {
    int r = find_header(parser, text, err);
    if (r < 0)
        return r;

    r = read_header(parser, err);
    if (r < 0 || parser->columns.count == 0)
        return r;

    while (!parser->table_arena->failed) {
        _cleanup_(arena_done) Arena row_arena = {.limit = parser->table_arena->limit};
        parser->arena = &row_arena;
        r = read_next_row(parser, err);
        parser->arena = parser->table_arena;

        if (row_arena.failed)
            parser->table_arena->failed = true;
        if (r <= 0)
            return r;
    }
    return 0;
}

int assignment_table_parse(const Registry *registry, Arena *arena, const char *text, bool force,
                           AssignmentTable *ret, Error *err) {
    TableParser parser = {.registry = registry, .arena = arena, .table_arena = arena, .force = force};
    int r = read_table(&parser, text, err);
    *ret = parser.table;
    if (r < 0)
        return r;

    return arena_check(arena, err);
}
