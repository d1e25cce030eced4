#include "daemon/store/lookup.h"

#include "base/file.h"
#include "base/text.h"
#include "daemon/store/packing.h"

#define SELECT_RECORDS "SELECT number, pending_task, id, record FROM file f "

/* A cached statement serves one query at a time, and is found by the address of its text. These two are
 * separate arrays, so that a record can be loaded while a cursor is open. */
static const char cursor_by_number_sql[] = SELECT_RECORDS "WHERE number = ?";
static const char load_by_number_sql[] = SELECT_RECORDS "WHERE number = ?";

/* The columns of SELECT_RECORDS. */
typedef enum RecordColumn {
    RECORD_COLUMN_NUMBER,
    RECORD_COLUMN_PENDING_TASK,
    RECORD_COLUMN_ID,
    RECORD_COLUMN_PACKED,
} RecordColumn;

typedef struct NumberedPath {
    FileNumber number;
    const char *path;
} NumberedPath;

static Span copy_bytes(Arena *arena, Span bytes) {
    if (!bytes.data)
        return bytes;

    const char *copy = arena_strndup(arena, (const char *)bytes.data, bytes.size);
    return (Span){(const uint8_t *)copy, arena->failed ? 0 : bytes.size};
}

/* Without copy, the record borrows from the row. The record's list of facts is used again. */
static void read_record(const SqlRows *rows, Arena *arena, bool copy, IndexRecord *record) {
    Span packed = rows_blob(rows, RECORD_COLUMN_PACKED);
    if (copy)
        packed = copy_bytes(arena, packed);
    record_unpack(arena, packed, record);

    record->number = rows_int(rows, RECORD_COLUMN_NUMBER);
    record->pending_task = (BackgroundTask)rows_int(rows, RECORD_COLUMN_PENDING_TASK);
    record->identity.id = icc_id_at(rows_blob(rows, RECORD_COLUMN_ID), 0);
}

RecordCursor index_by_number(Index *index, FileNumber number) {
    return (RecordCursor){.rows = SQL_QUERY(&index->database, cursor_by_number_sql, sql_int(number))};
}

RecordCursor index_by_path(Index *index, const char *after, bool distinct) {
    static const char sql[] = SELECT_RECORDS
        "WHERE path > coalesce(?, x'') AND flags & ? AND "
        "NOT (? AND EXISTS (SELECT 1 FROM file WHERE id = f.id AND path < f.path)) ORDER BY path";

    SqlRows rows = SQL_QUERY(&index->database, sql, sql_blob(span_of_text(after)), sql_int(RECORD_PROFILE),
                             sql_int(distinct));
    return (RecordCursor){.rows = rows};
}

const IndexRecord *cursor_next(RecordCursor *cursor) {
    if (!rows_next(&cursor->rows))
        return NULL;

    read_record(&cursor->rows, &cursor->arena, /* copy= */ false, &cursor->record);
    sql_adopt_failure(cursor->rows.database, cursor->arena.failed);
    return cursor->arena.failed ? NULL : &cursor->record;
}

void cursor_done(RecordCursor *cursor) {
    rows_done(&cursor->rows);
    arena_done(&cursor->arena);
}

void index_load_steps(Index *index, Arena *arena, IndexRecord *record) {
    if (!(record->flags & RECORD_STEPS))
        return;

    _cleanup_(rows_done) SqlRows rows =
        SQL_QUERY(&index->database,
                  "SELECT from_pseq, id, description, manufacturer, model, resolution, candidates FROM step "
                  "WHERE file = ? ORDER BY from_pseq, position",
                  sql_int(record->number));

    while (rows_next(&rows)) {
        bool from_pseq = rows_int(&rows, 0);
        uint64_t resolution = (uint64_t)rows_int(&rows, 5);
        SequenceStep step = {
            .id = icc_id_at(rows_blob(&rows, 1), 0),
            .description = arena_strdup(arena, rows_text(&rows, 2)),
            .manufacturer = arena_strdup(arena, rows_text(&rows, 3)),
            .model = arena_strdup(arena, rows_text(&rows, 4)),
            .resolution = (StepResolution)MIN(resolution, UNRESOLVED),
            .candidates = ids_unpack(arena, rows_blob(&rows, 6)),
        };

        SequenceSteps *steps = from_pseq ? &record->pseq : &record->psid;
        LIST_PUSH(arena, steps, step);
    }
}

static bool load_first_record(Index *index, Arena *arena, SqlRows *rows, IndexRecord *ret) {
    if (!rows_next(rows))
        return false;

    *ret = (IndexRecord){0};
    read_record(rows, arena, /* copy= */ true, ret);
    index_load_steps(index, arena, ret);
    return true;
}

bool index_load(Index *index, Arena *arena, FileNumber number, IndexRecord *ret) {
    if (number == 0)
        return false;

    _cleanup_(rows_done) SqlRows rows = SQL_QUERY(&index->database, load_by_number_sql, sql_int(number));
    return load_first_record(index, arena, &rows, ret);
}

bool index_load_path(Index *index, Arena *arena, const char *path, IndexRecord *ret) {
    _cleanup_(rows_done) SqlRows rows =
        SQL_QUERY(&index->database, SELECT_RECORDS "WHERE path = ?", sql_blob(span_of_text(path)));
    return load_first_record(index, arena, &rows, ret);
}

bool index_load_id(Index *index, Arena *arena, IccId id, IndexRecord *ret) {
    _cleanup_(rows_done) SqlRows rows =
        SQL_QUERY(&index->database, SELECT_RECORDS "WHERE id = ? ORDER BY path LIMIT 1", sql_id(&id));
    return load_first_record(index, arena, &rows, ret);
}

static IccDict load_meta(Index *index, Arena *arena, FileNumber number) {
    _cleanup_(rows_done) SqlRows rows =
        SQL_QUERY(&index->database, "SELECT name, value, hidden FROM meta WHERE file = ? ORDER BY position",
                  sql_int(number));

    IccDict meta = {0};
    while (rows_next(&rows)) {
        const char *name = arena_strdup(arena, text_or(rows_text(&rows, 0), ""));
        int64_t hidden = rows_int(&rows, 2);
        IccDictEntry entry = {
            .name = text_escape_invalid(arena, name),
            .value = arena_strdup(arena, rows_text(&rows, 1)),
            .display_name.hidden = hidden & META_NAME_HIDDEN,
            .display_value.hidden = hidden & META_VALUE_HIDDEN,
        };
        LIST_PUSH(arena, &meta.entries, entry);
    }
    return meta;
}

/* Returns the text that an item of the table 'translation' stands for, or NULL if the details lack it. */
static IccText *translated_text(RecordDetails *details, int64_t item) {
    if (item <= TRANSLATION_OF_DESCRIPTION)
        return &details->description;

    size_t position = (size_t)item / 2;
    if (position >= details->meta.entries.count)
        return NULL;

    IccDictEntry *entry = &details->meta.entries.items[position];
    bool is_value = item % 2 == 1;
    return is_value ? &entry->display_value.text : &entry->display_name.text;
}

static void load_translations(Index *index, Arena *arena, FileNumber number, RecordDetails *details) {
    _cleanup_(rows_done) SqlRows rows = SQL_QUERY(
        &index->database, "SELECT item, locale, text FROM translation WHERE file = ? ORDER BY item, position",
        sql_int(number));

    while (rows_next(&rows)) {
        IccText *text = translated_text(details, rows_int(&rows, 0));
        if (!text)
            continue;

        const char *translation = arena_strdup(arena, text_or(rows_text(&rows, 2), ""));
        icc_text_add(arena, text, rows_text(&rows, 1), translation);
    }
}

static Problems load_problems(Index *index, Arena *arena, FileNumber number) {
    _cleanup_(rows_done) SqlRows rows =
        SQL_QUERY(&index->database,
                  "SELECT severity, message, code, arguments FROM problem WHERE file = ? ORDER BY position",
                  sql_int(number));

    Problems problems = {0};
    while (rows_next(&rows)) {
        Explanation explanation = {
            .text = arena_strdup(arena, text_or(rows_text(&rows, 1), "")),
            .code = arena_strdup(arena, text_or(rows_text(&rows, 2), "")),
            .arguments = pairs_unpack(arena, rows_blob(&rows, 3)),
        };
        LIST_PUSH(arena, &problems, (Problem){(Severity)rows_int(&rows, 0), explanation});
    }
    return problems;
}

RecordDetails index_load_details(Index *index, Arena *arena, const IndexRecord *record) {
    RecordDetails details = {0};
    if (record->flags & RECORD_HAS_TEXTS) {
        details.meta = load_meta(index, arena, record->number);
        load_translations(index, arena, record->number, &details);
    }
    if (details.description.count == 0 && record->identity.description)
        icc_text_add(arena, &details.description, NULL, record->identity.description);

    if (record->flags & RECORD_HAS_PROBLEMS)
        details.problems = load_problems(index, arena, record->number);
    return details;
}

const char *index_value_of_display(Index *index, Arena *arena, const char *name, const char *display) {
    _cleanup_(rows_done) SqlRows rows = SQL_QUERY(
        &index->database,
        "SELECT min(value) FROM translation t CROSS JOIN meta m ON m.file = t.file AND m.position = t.item / 2 "
        "WHERE t.item % 2 = 1 AND t.text = ? COLLATE NOCASE AND m.name = ? COLLATE NOCASE "
        "GROUP BY NULL HAVING min(value) = max(value)",
        sql_text(display), sql_text(name));
    return rows_next(&rows) ? arena_strdup(arena, rows_text(&rows, 0)) : NULL;
}

FileNumber index_find_path(Index *index, const char *path, Hash *ret_stamp) {
    _cleanup_(rows_done) SqlRows rows = SQL_QUERY(
        &index->database, "SELECT number, stamp FROM file WHERE path = ?", sql_blob(span_of_text(path)));
    if (!rows_next(&rows))
        return 0;

    if (ret_stamp)
        *ret_stamp = (Hash)rows_int(&rows, 1);
    return rows_int(&rows, 0);
}

FileNumber index_find_id(Index *index, IccId id) {
    return SQL_RUN(&index->database, "SELECT number FROM file WHERE id = ? LIMIT 1", sql_id(&id));
}

FileNumber index_next_task(Index *index) {
    return sql_number(&index->database,
                      "SELECT number FROM file WHERE pending_task != 0 ORDER BY pending_task LIMIT 1");
}

bool index_has_term(Index *index, Hash key) {
    _cleanup_(arena_done) Arena arena = {0};
    FileSet set = postings_find(&index->postings, &arena, key);
    sql_adopt_failure(&index->database, arena.failed);
    return set.count > 0;
}

/* Returns the first column of each row, and ends the query. */
static FileNumbers collect_numbers(Arena *arena, SqlRows rows) {
    FileNumbers numbers = {0};
    while (rows_next(&rows))
        LIST_PUSH(arena, &numbers, rows_int(&rows, 0));

    rows_done(&rows);
    return numbers;
}

FileNumbers index_numbers_by_id(Index *index, Arena *arena, IccId id) {
    static const char sql[] = "SELECT number FROM file WHERE id = ? ORDER BY path";
    return collect_numbers(arena, SQL_QUERY(&index->database, sql, sql_id(&id)));
}

static int compare_paths(const void *first, const void *second) {
    const NumberedPath *a = first;
    const NumberedPath *b = second;
    return strcmp(a->path, b->path);
}

FileNumbers index_numbers_by_term(Index *index, Arena *arena, Hash term) {
    FileSet set = postings_find(&index->postings, arena, term);
    FileNumbers numbers = file_set_numbers(arena, &set);
    if (numbers.count < 2)
        return numbers;

    LIST(NumberedPath) files = {0};
    FOREACH (number, &numbers) {
        _cleanup_(rows_done) SqlRows rows =
            SQL_QUERY(&index->database, "SELECT path FROM file WHERE number = ?", sql_int(*number));
        const char *path = rows_next(&rows) ? rows_text(&rows, 0) : NULL;
        if (path)
            LIST_PUSH(arena, &files, (NumberedPath){*number, arena_strdup(arena, path)});
    }
    LIST_SORT(&files, compare_paths);

    numbers.count = 0;
    FOREACH (file, &files)
        LIST_PUSH(arena, &numbers, file->number);
    return numbers;
}

FileNumbers index_numbers_assigned(Index *index, Arena *arena) {
    static const char sql[] = "SELECT number FROM file WHERE assignments_hash != 0";
    return collect_numbers(arena, sql_query(&index->database, sql, NULL, 0));
}

FileNumbers index_numbers_faulty(Index *index, Arena *arena) {
    _Static_assert(RECORD_PROFILE == 1 && RECORD_DAMAGED == 2,
                   "the index file_unusable has these numbers in it");
    static const char sql[] = "SELECT number FROM file WHERE flags & 3 != 1 AND "
                              "EXISTS (SELECT 1 FROM problem WHERE file = number) ORDER BY path";

    return collect_numbers(arena, sql_query(&index->database, sql, NULL, 0));
}

FileNumbers index_numbers_after(Index *index, Arena *arena, FileNumber after) {
    static const char sql[] = "SELECT number FROM file WHERE number > ? ORDER BY number LIMIT 256";
    return collect_numbers(arena, SQL_QUERY(&index->database, sql, sql_int(after)));
}

FileNumbers index_numbers_to_check(Index *index, Arena *arena, int64_t offset, int64_t limit) {
    static const char sql[] = "SELECT number FROM file WHERE flags & ? OR number IN (SELECT file FROM problem) "
                              "ORDER BY path LIMIT ? OFFSET ?";

    return collect_numbers(
        arena, SQL_QUERY(&index->database, sql, sql_int(RECORD_PROFILE), sql_int(limit), sql_int(offset)));
}

FileNumbers index_numbers_with_facts_hash(Index *index, Arena *arena, Hash facts_hash) {
    _Static_assert(RECORD_PREFER == 4, "the index file_by_facts_hash has this number in it");
    static const char sql[] =
        "SELECT number FROM file WHERE facts_hash = ? ORDER BY flags & 4 DESC, path LIMIT 20";

    return collect_numbers(arena, SQL_QUERY(&index->database, sql, sql_hash(facts_hash)));
}

int64_t index_count_tasks(Index *index) {
    return sql_number(&index->database, "SELECT count(*) FROM file WHERE pending_task != 0");
}

int64_t index_count_profiles(Index *index) {
    /* This adds up the distinct IDs, the damaged profiles without an ID, and the profiles that await hashing.
     * Each part is worded so that it can use one of the table's partial indexes. */
    static const char sql[] =
        "SELECT (SELECT count(DISTINCT id) FROM file WHERE id IS NOT NULL) + "
        "(SELECT count(*) FROM file WHERE flags & 3 != 1 AND flags & 1 AND id IS NULL) + "
        "(SELECT count(*) FROM file WHERE pending_task != 0 AND flags & 3 = 1 AND id IS NULL)";

    if (index->profile_count_revision != index->revision) {
        index->profile_count = sql_number(&index->database, sql);
        index->profile_count_revision = index->revision;
    }
    return index->profile_count;
}
