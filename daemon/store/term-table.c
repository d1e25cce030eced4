#include "daemon/store/term-table.h"

#define CHANGES_MAX 32768
#define BUCKET_BITS 13

/* A row has the chunks of one block. Each is a byte for its position in the block, and eight bytes of bits. */
#define CHUNKS_PER_BLOCK 256
#define PACKED_CHUNK_SIZE (1 + sizeof(uint64_t))
/* Only a damaged index has a block with a higher number. */
#define BLOCKS_MAX (UINT32_MAX / FILES_PER_CHUNK / CHUNKS_PER_BLOCK)

typedef struct TermChange {
    Hash term;
    uint32_t number;
    uint16_t next; /* the position of the next change in its bucket; 0 at the end */
    bool present, written;
} TermChange;

/* A linked list of the changes to the terms that start with the same bits, the oldest first. */
typedef struct TermBucket {
    uint16_t first, last;
} TermBucket;

struct TermChanges {
    size_t count;
    TermBucket buckets[1 << BUCKET_BITS];
    TermChange items[1 + CHANGES_MAX]; /* position 0 is unused, so that it can mean none */
};

static TermBucket *bucket_of(TermChanges *changes, Hash term) {
    return &changes->buckets[term >> (64 - BUCKET_BITS)];
}

static int64_t block_of(const TermChange *change) {
    return change->number / FILES_PER_CHUNK / CHUNKS_PER_BLOCK;
}

static void unpack_row(Arena *arena, uint64_t block, Span packed, FileSet *set) {
    if (block > BLOCKS_MAX)
        return;

    size_t count = packed.size / PACKED_CHUNK_SIZE;
    LIST_RESERVE(arena, set, count);
    count = MIN(count, set->capacity - set->count);

    FileChunk *chunks = set->items;
    size_t first = set->count;
    for (size_t i = 0; i < count; i++) {
        const uint8_t *bytes = packed.data + i * PACKED_CHUNK_SIZE;
        FileChunk *chunk = &chunks[first + i];
        chunk->position = (size_t)block * CHUNKS_PER_BLOCK + bytes[0];
        memcpy(&chunk->bits, bytes + 1, sizeof chunk->bits);
    }
    set->count += count;
}

/* Reads the rows of a query for the columns 'block' and 'files', and ends the query. */
static FileSet read_rows(Arena *arena, SqlRows query) {
    _cleanup_(rows_done) SqlRows rows = query;
    FileSet set = {0};

    while (rows_next(&rows))
        unpack_row(arena, (uint64_t)rows_int(&rows, 0), rows_blob(&rows, 1), &set);
    return set;
}

static void write_row(Database *database, Hash term, int64_t block, const FileSet *set) {
    if (set->count == 0) {
        SQL_RUN(database, "DELETE FROM term WHERE key = ? AND block = ?", sql_hash(term), sql_int(block));
        return;
    }

    uint8_t packed[CHUNKS_PER_BLOCK * PACKED_CHUNK_SIZE];
    size_t count = MIN(set->count, CHUNKS_PER_BLOCK);
    for (size_t i = 0; i < count; i++) {
        const FileChunk *chunk = &set->items[i];
        uint8_t *bytes = packed + i * PACKED_CHUNK_SIZE;
        bytes[0] = (uint8_t)(chunk->position % CHUNKS_PER_BLOCK);
        memcpy(bytes + 1, &chunk->bits, sizeof chunk->bits);
    }

    SQL_RUN(database, "INSERT OR REPLACE INTO term VALUES (?, ?, ?)", sql_hash(term), sql_int(block),
            sql_blob((Span){packed, count * PACKED_CHUNK_SIZE}));
}

/* Writes the change at this position, together with the later changes to the same row. */
static void write_changes_to_row(TermTable *table, size_t first) {
    static const char sql[] = "SELECT block, files FROM term WHERE key = ? AND block = ?";

    TermChange *changes = table->unwritten->items;
    Hash term = changes[first].term;
    int64_t block = block_of(&changes[first]);

    _cleanup_(arena_done) Arena arena = {0};
    FileSet set = read_rows(&arena, SQL_QUERY(table->database, sql, sql_hash(term), sql_int(block)));
    for (size_t i = first; i != 0; i = changes[i].next) {
        TermChange *change = &changes[i];
        if (change->term != term || block_of(change) != block)
            continue;

        file_set_put(&arena, &set, change->number, change->present);
        change->written = true;
    }

    sql_adopt_failure(table->database, arena.failed);
    write_row(table->database, term, block, &set);
}

void term_table_flush(TermTable *table) {
    const TermChanges *changes = table->unwritten;
    if (!changes)
        return;

    for (size_t bucket = 0; bucket < ELEMENTSOF(changes->buckets); bucket++)
        for (size_t i = changes->buckets[bucket].first; i != 0; i = changes->items[i].next)
            if (!changes->items[i].written)
                write_changes_to_row(table, i);

    free(TAKE(table->unwritten));
}

static void append_change(TermChanges *changes, TermChange change) {
    changes->count++;
    uint16_t position = (uint16_t)changes->count;
    changes->items[position] = change;

    TermBucket *bucket = bucket_of(changes, change.term);
    if (bucket->first == 0)
        bucket->first = position;
    else
        changes->items[bucket->last].next = position;
    bucket->last = position;
}

void term_table_put(TermTable *table, Hash term, FileNumber number, bool present) {
    if (table->unwritten && table->unwritten->count == CHANGES_MAX)
        term_table_flush(table);

    if (!table->unwritten)
        table->unwritten = calloc(1, sizeof *table->unwritten);
    if (!table->unwritten) {
        sql_adopt_failure(table->database, /* out_of_memory= */ true);
        return;
    }

    append_change(table->unwritten, (TermChange){.term = term, .number = (uint32_t)number, .present = present});
}

FileSet term_table_read(TermTable *table, Arena *arena, Hash term) {
    static const char sql[] = "SELECT block, files FROM term WHERE key = ? ORDER BY block";

    FileSet set = read_rows(arena, SQL_QUERY(table->database, sql, sql_hash(term)));
    TermChanges *changes = table->unwritten;
    if (!changes)
        return set;

    for (size_t i = bucket_of(changes, term)->first; i != 0; i = changes->items[i].next) {
        const TermChange *change = &changes->items[i];
        if (change->term == term)
            file_set_put(arena, &set, change->number, change->present);
    }
    return set;
}
