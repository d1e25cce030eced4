#include "daemon/store/csv-table.h"

#include "base/csv.h"
#include "base/text.h"
#include "base/watchdog.h"
#include "daemon/facts/gather.h"
#include "daemon/facts/statement.h"
#include "icc/colour-sum.h"

/* In a cell: the profile states nothing under this name, whatever is inferred. */
#define CELL_NOTHING "(none)"
#define CELL_NOT_INHERITED "(not inherited)"
/* After a value: the registry does not allow it, and it is meant all the same. */
#define CELL_FORCED " (forced)"
#define HEADER_SEARCH_ROWS 50
/* Far more than a cell is meant to hold; it only bounds the work. */
#define ROW_VALUES_MAX 65536

typedef enum ColumnKind {
    COLUMN_ID,
    COLUMN_FILE,
    COLUMN_DESCRIPTION,
    COLUMN_COLOUR_SUM,
    COLUMN_REMARK,
    COLUMN_UNNAMED,
    COLUMN_FACT,
} ColumnKind;

typedef struct TableColumn {
    ColumnKind kind;
    const char *name;
} TableColumn;

typedef struct TableParser {
    const Registry *registry;
    Arena *arena; /* while a row is read, one that ends with it */
    Arena *lasting;
    bool force;
    CsvReader csv;
    LIST(TableColumn) columns;
    AssignmentTable table;
} TableParser;

/* What a spreadsheet saves in place of a formula that failed, such as #N/A, #REF! or Err:502. */
static bool is_formula_error(const char *cell) {
    if (startswith(cell, "Err:"))
        return cell[4] && !cell[4 + strspn(cell + 4, "0123456789")];
    if (*cell != '#' || strchr(cell, ' '))
        return false;
    return text_in_list(cell, "#N/A #NV #N/D #N/B") || text_has_suffix(cell, "!") || text_has_suffix(cell, "?");
}

static ColumnKind column_kind(Arena *arena, const char *heading) {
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
    return *heading == '#' || text_in_list(word, "alsoknown note notes comment comments remark remarks")
               ? COLUMN_REMARK
               : COLUMN_FACT;
}

/* How much a row looks like the header: 0 unless a column names the profile and another a fact. */
static size_t header_score(const TableParser *p, Arena *arena, const Strings *cells) {
    size_t references = 0, others = 0;
    FOREACH (cell, cells) {
        ColumnKind kind = column_kind(arena, *cell);
        references += kind <= COLUMN_DESCRIPTION;
        others += kind == COLUMN_FACT ? 1U + (registry_resolve(p->registry, arena, *cell) != NULL) : 0;
    }
    return references > 0 && others > 0 ? references + others : 0;
}

/* The separator is the one under which a row near the top reads best as a header. */
static int find_header(TableParser *p, const char *text, Error *err) {
    size_t best = 0;
    for (const char *separator = ",;\t|"; *separator; separator++) {
        _cleanup_(arena_done) Arena scratch = {0};
        CsvReader reader = {.rest = text, .separator = *separator}, before = reader;
        Strings cells;
        for (; reader.row < HEADER_SEARCH_ROWS && csv_read_row(&reader, &scratch, &cells, err) > 0;
             before = reader) {
            size_t score = header_score(p, &scratch, &cells);
            if (score > best)
                p->csv = before;
            best = MAX(best, score);
            if (score > 0)
                break;
        }
        if (scratch.failed)
            return error_memory(err);
    }
    if (best == 0)
        return error_set(
            err, -EINVAL,
            "no header row was found; it needs a column 'id' or 'file' and one such as 'printer' or 'paper'");
    return 0;
}

static int read_header(TableParser *p, Error *err) {
    Strings cells;
    int r = csv_read_row(&p->csv, p->arena, &cells, err);
    if (r <= 0)
        return r;
    FOREACH (cell, &cells) {
        TableColumn column = {.kind = column_kind(p->arena, *cell)};
        if (column.kind == COLUMN_FACT) {
            /* Export marks a name that the registry does not have, so that it comes back. */
            const char *marked = startswith(*cell, "meta:");
            const RegistryEntry *entry = marked ? NULL : registry_resolve(p->registry, p->arena, *cell);
            Statement statement = {.name = NAME_PREFER};
            if (!strcaseeq(*cell, NAME_PREFER))
                r = statement_check(p->registry, p->arena, entry ? entry->name : text_or(marked, *cell), "",
                                    p->force || marked, &statement, err);
            if (r < 0)
                return error_set(err, r, "row %u: %s (a heading that starts with '#' is ignored)", p->csv.row,
                                 err->message);
            if (strings_contain(&p->table.names, statement.name))
                return error_set(err, -EINVAL, "row %u: the column '%s' occurs twice", p->csv.row, *cell);
            column.name = statement.name;
            LIST_PUSH(p->arena, &p->table.names, column.name);
        }
        LIST_PUSH(p->arena, &p->columns, column);
    }
    return 0;
}

/* Spreadsheets write 90,5 for 90.5, and 1,440 or 1.440 for 1440. */
static int read_number(Arena *arena, const char **text, Error *err) {
    size_t whole = strspn(*text, "0123456789");
    const char *mark = *text + whole;
    if (whole == 0 || (*mark != ',' && *mark != '.'))
        return 0;
    size_t decimals = strspn(mark + 1, "0123456789");
    if (decimals == 3 && whole <= 3 && **text != '0')
        return error_set(err, -EINVAL, "'%s' may be a fraction or thousands; write it without a separator",
                         text_excerpt(arena, *text));
    *text = arena_printf(arena, "%.*s.%s", (int)whole, *text, mark + 1);
    return 0;
}

static int add_value(TableParser *p, AssignmentRow *row, const char *name, const char *value, Error *err) {
    const RegistryEntry *entry = registry_find(p->registry, p->arena, name);
    bool forced = entry && text_has_suffix(value, CELL_FORCED) &&
                  !entry_permits(entry, entry_parse_value(p->registry, p->arena, entry, value).value);
    Statement statement;
    watchdog_feed();
    if (row->statements.count == ROW_VALUES_MAX)
        return error_set(err, -E2BIG, "it is far over the limit of 256 values for a name");
    if (forced)
        value = arena_strndup(p->arena, value, strlen(value) - strlen(CELL_FORCED));
    int r = !forced && entry && entry->comparison == COMPARE_NUMBER ? read_number(p->arena, &value, err) : 0;
    if (r >= 0)
        r = statement_check(p->registry, p->arena, name, value, p->force || forced || !entry, &statement, err);
    if (r >= 0)
        LIST_PUSH(p->arena, &row->statements, (Statement){.name = name, .value = statement.value});
    return r;
}

/* Values are separated by '|' or lines; a backslash makes a following '|', '\', '(', '#' or 'E' plain, and in
 * front of a cell whatever a spreadsheet would not take for text. */
static int read_values(TableParser *p, AssignmentRow *row, const char *name, const char *cell, Error *err) {
    _cleanup_(buffer_done) Buffer value = {0};
    if (strcaseeq(cell, CELL_NOTHING))
        return add_value(p, row, name, "", err);
    if (strcaseeq(cell, CELL_NOT_INHERITED)) {
        LIST_PUSH(p->arena, &row->not_inherited, name);
        return 0;
    }
    for (const char *c = cell + (*cell == '\\' && csv_is_more_than_text(cell + 1));; c++) {
        if (*c && *c != '|' && *c != '\n') {
            c += *c == '\\' && c[1] && strchr("|\\(#E", c[1]);
            buffer_add_char(&value, *c);
            continue;
        }
        const char *text = text_trim(p->arena, buffer_to_arena(&value, p->arena));
        int r = *text ? add_value(p, row, name, text, err) : 0;
        if (r < 0 || !*c)
            return r;
        buffer_clear(&value);
    }
}

static int read_cell(TableParser *p, AssignmentRow *row, size_t position, const char *cell, Error *err) {
    TableColumn column =
        position < p->columns.count ? p->columns.items[position] : (TableColumn){.kind = COLUMN_UNNAMED};
    if ((column.kind == COLUMN_ID || column.kind == COLUMN_FACT) && is_formula_error(cell))
        return error_set(err, -EINVAL, "'%s' is what a failed formula leaves; mend or empty the cell",
                         text_excerpt(p->arena, cell));
    switch (column.kind) {
    case COLUMN_ID:
        if (icc_id_parse(cell, &row->id))
            return 0;
        return error_set(
            err, -EINVAL,
            "'%s' is no profile ID of 32 hex digits; if a spreadsheet took it for a number, export again",
            text_excerpt(p->arena, cell));
    case COLUMN_FILE:
        if (!icc_id_parse(cell, &row->id))
            row->reference = row->file = cell;
        return 0;
    case COLUMN_DESCRIPTION:
        row->description = cell;
        row->reference = text_or(row->reference, cell);
        return 0;
    case COLUMN_COLOUR_SUM:
        row->colour_sum = text_fold(p->arena, cell);
        return icc_colour_sum_is_valid(row->colour_sum)
                   ? 0
                   : error_set(err, -EINVAL, "'%s' is no colour sum; empty the cell, or export again",
                               text_excerpt(p->arena, cell));
    case COLUMN_REMARK:
        return 0;
    case COLUMN_UNNAMED:
        return error_set(err, -EINVAL, "'%s' stands in column %zu, which has no heading",
                         text_excerpt(p->arena, cell), position + 1);
    default:
        return read_values(p, row, column.name, cell, err);
    }
}

static void keep_row(TableParser *p, const AssignmentRow *row) {
    AssignmentRow kept = {.number = row->number,
                          .id = row->id,
                          .reference = arena_strdup(p->lasting, row->reference),
                          .file = arena_strdup(p->lasting, row->file),
                          .description = arena_strdup(p->lasting, row->description),
                          .colour_sum = arena_strdup(p->lasting, row->colour_sum)};
    LIST_RESERVE(p->lasting, &kept.statements, row->statements.count);
    FOREACH (statement, &row->statements)
        LIST_PUSH(p->lasting, &kept.statements,
                  (Statement){.name = statement->name, .value = arena_strdup(p->lasting, statement->value)});
    FOREACH (name, &row->not_inherited)
        LIST_PUSH(p->lasting, &kept.not_inherited, *name);
    LIST_PUSH(p->lasting, &p->table.rows, kept);
}

static int read_row(TableParser *p, const Strings *cells, Error *err) {
    AssignmentRow row = {.number = p->csv.row};
    if (cells->count > 0 && *cells->items[0] == '#' && !is_formula_error(cells->items[0]) &&
        p->columns.items[0].kind != COLUMN_FILE)
        return 0;
    for (size_t i = 0; i < cells->count; i++) {
        int r = *cells->items[i] ? read_cell(p, &row, i, cells->items[i], err) : 0;
        if (r < 0)
            return r;
    }
    if (icc_id_is_set(row.id) || row.reference)
        keep_row(p, &row);
    else if (row.statements.count + row.not_inherited.count > 0)
        return error_set(err, -EINVAL, "it names no profile; fill in its id or file");
    return 0;
}

/* Returns 0 at the end. */
static int next_row(TableParser *p, Error *err) {
    _cleanup_(arena_done) Arena scratch = {.limit = p->lasting->limit};
    Strings cells;
    p->arena = &scratch;
    int r = csv_read_row(&p->csv, &scratch, &cells, err), status = r > 0 ? read_row(p, &cells, err) : 0;
    p->arena = p->lasting;
    p->lasting->failed |= scratch.failed;
    return status < 0 ? error_set(err, status, "row %u: %s", p->csv.row, err->message) : r;
}

int assignment_table_parse(const Registry *registry, Arena *arena, const char *text, bool force,
                           AssignmentTable *ret, Error *err) {
    TableParser p = {.registry = registry, .arena = arena, .lasting = arena, .force = force};
    int r = find_header(&p, text, err);
    if (r >= 0)
        r = read_header(&p, err);
    for (bool more = p.columns.count > 0; r >= 0 && more && !arena->failed; more = r > 0)
        r = next_row(&p, err);
    *ret = p.table;
    return r < 0 ? r : arena_check(arena, err);
}

Strings assignment_table_columns(const Registry *registry, Arena *arena, const Strings *assigned_names) {
    Strings names = {0};
    for (uint32_t rank = 1; rank < RANK_LAST; rank++)
        FOREACH (entry, &registry->entries)
            if (entry->rank == rank)
                LIST_PUSH(arena, &names, entry->name);
    FOREACH (name, assigned_names)
        if (!streq(*name, NAME_PREFER))
            strings_add(arena, &names, *name);
    LIST_PUSH(arena, &names, NAME_PREFER);
    return names;
}

void assignment_table_write_header(const Registry *registry, Arena *arena, const Strings *names, Buffer *out) {
    buffer_add_text(out, "id,file,description,");
    FOREACH (name, names) {
        const RegistryEntry *entry = registry_find(registry, arena, *name);
        /* A site's own name must restore where its drop-in is not yet in place. */
        csv_add_cell(out,
                     entry && !value_get(entry->data, "local") ? entry->short_name
                     : streq(*name, NAME_PREFER)               ? *name
                                                               : arena_printf(arena, "meta:%s", *name),
                     false);
    }
    buffer_add_text(out, "also known,colour sum\r\n");
}

static void write_values(const RegistryEntry *entry, const AssignmentRow *row, const char *name, Buffer *cell) {
    if (strings_contain(&row->not_inherited, name))
        buffer_add_text(cell, CELL_NOT_INHERITED);
    FOREACH (statement, &row->statements) {
        if (!streq(statement->name, name))
            continue;
        buffer_add_text(cell, cell->size > 0 ? " | " : "");
        if (!*statement->value)
            buffer_add_text(cell, CELL_NOTHING);
        else if (strcaseeq(statement->value, CELL_NOTHING) || strcaseeq(statement->value, CELL_NOT_INHERITED) ||
                 is_formula_error(statement->value))
            buffer_add_char(cell, '\\');
        for (const char *c = statement->value; *c; c++) {
            if (*c == '|' || *c == '\\')
                buffer_add_char(cell, '\\');
            buffer_add_char(cell, *c);
        }
        if (entry && *statement->value && !entry_permits(entry, statement->value))
            buffer_add_text(cell, CELL_FORCED);
    }
}

void assignment_table_write_row(const Registry *registry, Arena *arena, const Strings *names,
                                const AssignmentRow *row, const Facts *other, Buffer *out) {
    _cleanup_(buffer_done) Buffer cell = {0};
    buffer_printf(out, "id:%s,", icc_id_digits(arena, row->id));
    csv_add_cell(out, text_printable(arena, text_or(row->file, "")), false);
    csv_add_cell(out, text_printable(arena, text_trim(arena, text_or(row->description, ""))), false);
    FOREACH (name, names) {
        write_values(registry_find(registry, arena, *name), row, *name, &cell);
        /* Not the usual apostrophe, which spreadsheets drop when they save. */
        csv_add_cell(out,
                     arena_printf(arena, "%s%s", csv_is_more_than_text(buffer_text(&cell)) ? "\\" : "",
                                  buffer_text(&cell)),
                     false);
        buffer_clear(&cell);
    }
    FOREACH (fact, other)
        buffer_printf(&cell, "%s%s=%s (%s)", cell.size > 0 ? "; " : "",
                      registry_entry_for(registry, arena, fact->name).short_name, fact->value,
                      origin_name(fact->origin));
    csv_add_cell(out, text_printable(arena, buffer_text(&cell)), false);
    csv_add_cell(out, text_or(row->colour_sum, ""), true);
    out->failed |= cell.failed;
}
