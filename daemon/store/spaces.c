#include "daemon/store/spaces.h"

#include "base/file.h"

/* Returns an empty signature if the column has the wrong size. */
static IccSpaceSignature read_space_column(const SqlRows *rows, int column) {
    IccSpaceSignature space = {0};
    Span bytes = rows_blob(rows, column);
    if (bytes.size == sizeof space)
        memcpy(&space, bytes.data, sizeof space);
    return space;
}

static bool load_space(Index *index, IccId id, IccSpaceSignature *ret) {
    _cleanup_(rows_done) SqlRows rows =
        SQL_QUERY(&index->database, "SELECT signature FROM space WHERE id = ?", sql_id(&id));
    if (!rows_next(&rows))
        return false;

    *ret = read_space_column(&rows, 0);
    return true;
}

/* A lack of memory fails the arena. */
static bool compute_space(Arena *arena, const IndexRecord *record, IccSpaceSignature *ret) {
    _cleanup_(arena_done) Arena scratch = {0};
    IccProfile profile;
    _cleanup_(closep) int fd = record_open(record, &scratch, &profile);

    int r = fd;
    if (fd >= 0)
        r = icc_space_signature(&profile, ret, &(Error){0});
    if (r == -ENOMEM)
        arena->failed = true;
    return r >= 0;
}

IccSpaceSignature spaces_of_record(Index *index, Arena *arena, const IndexRecord *record) {
    IccSpaceSignature space = {0};
    if (!load_space(index, record->identity.id, &space))
        compute_space(arena, record, &space);
    return space;
}

void spaces_remember(Index *index, Arena *arena, const IndexRecord *source) {
    IccSpaceSignature space = {0};
    if (load_space(index, source->identity.id, &space))
        return;
    if (!compute_space(arena, source, &space))
        return;

    index->uncommitted++;
    Span signature = {(const uint8_t *)&space, sizeof space};
    SQL_RUN(&index->database, "INSERT INTO space VALUES (?, ?, ?)", sql_id(&source->identity.id),
            sql_int(icc_space_bucket(&space)), sql_blob(signature));
}

bool spaces_exist(Index *index) {
    return sql_number(&index->database, "SELECT 1 FROM space LIMIT 1");
}

IccIds spaces_find(Index *index, Arena *arena, const IccSpaceSignature *space) {
    IccIds ids = {0};
    if (space->colorspace == 0)
        return ids;

    _cleanup_(rows_done) SqlRows rows =
        SQL_QUERY(&index->database, "SELECT id, signature FROM space WHERE bucket BETWEEN ?1 - 1 AND ?1 + 1",
                  sql_int(icc_space_bucket(space)));
    while (rows_next(&rows)) {
        IccSpaceSignature other = read_space_column(&rows, 1);
        if (icc_same_space(space, &other))
            LIST_PUSH(arena, &ids, icc_id_at(rows_blob(&rows, 0), 0));
    }
    return ids;
}
