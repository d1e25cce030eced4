#include "daemon/store/term-table.h"

#define CHANGES_MAX 32768
#define BUCKET_BITS 13
/* A row has the chunks of one block, each as a byte for its place in the block and eight of bits. */
#define CHUNKS_PER_BLOCK 256
#define PACKED_CHUNK_SIZE (1 + sizeof(uint64_t))
/* Only a damaged index has more. */
#define BLOCKS_MAX (UINT32_MAX / FILES_PER_CHUNK / CHUNKS_PER_BLOCK)

typedef struct TermChange {
    Hash term;
    uint32_t number;
    uint16_t next; /* in its bucket; 0 at the end */
    bool present, written;
} TermChange;

/* The changes to terms that start with the same bits, oldest first. */
typedef struct TermBucket {
    uint16_t first, last;
} TermBucket;

struct TermChanges {
    size_t count;
    TermBucket buckets[1 << BUCKET_BITS];
    TermChange items[1 + CHANGES_MAX];
};

static TermBucket *bucket_of(TermChanges *changes, Hash term) {
    return &changes->buckets[term >> (64 - BUCKET_BITS)];
}

static int64_t block_of(const TermChange *change) {
    return change->number / FILES_PER_CHUNK / CHUNKS_PER_BLOCK;
}

static FileSet unpack(Arena *arena, SqlRows query) {
    _cleanup_(rows_done) SqlRows rows = query;
    FileSet set = {0};
    while (rows_next(&rows)) {
        uint64_t block = (uint64_t)rows_int(&rows, 0);
        Span packed = rows_blob(&rows, 1);
        size_t count = block <= BLOCKS_MAX ? packed.size / PACKED_CHUNK_SIZE : 0;
        LIST_RESERVE(arena, &set, count);
        for (size_t i = 0; i < count && set.count < set.capacity; i++) {
            const uint8_t *bytes = packed.data + i * PACKED_CHUNK_SIZE;
            FileChunk *chunk = &set.items[set.count++];
            chunk->position = (size_t)block * CHUNKS_PER_BLOCK + bytes[0];
            memcpy(&chunk->bits, bytes + 1, sizeof chunk->bits);
        }
    }
    return set;
}

static void write_row(Database *database, Hash term, int64_t block, const FileSet *set) {
    uint8_t packed[CHUNKS_PER_BLOCK * PACKED_CHUNK_SIZE];
    size_t size = 0;
    for (size_t i = 0; i < set->count && size < sizeof packed; i++, size += PACKED_CHUNK_SIZE) {
        packed[size] = (uint8_t)(set->items[i].position % CHUNKS_PER_BLOCK);
        memcpy(packed + size + 1, &set->items[i].bits, sizeof set->items[i].bits);
    }
    if (size > 0)
        SQL_RUN(database, "INSERT OR REPLACE INTO term VALUES (?, ?, ?)", sql_hash(term), sql_int(block),
                sql_blob((Span){packed, size}));
    else
        SQL_RUN(database, "DELETE FROM term WHERE key = ? AND block = ?", sql_hash(term), sql_int(block));
}

/* Writes the change, and the later ones to the same row. */
static void write_changes(TermTable *table, size_t first) {
    _cleanup_(arena_done) Arena arena = {0};
    TermChange *items = table->unwritten->items;
    Hash term = items[first].term;
    int64_t block = block_of(&items[first]);
    FileSet set =
        unpack(&arena, SQL_QUERY(table->database, "SELECT block, files FROM term WHERE key = ? AND block = ?",
                                 sql_hash(term), sql_int(block)));
    for (size_t i = first; i != 0; i = items[i].next)
        if (items[i].term == term && block_of(&items[i]) == block) {
            file_set_put(&arena, &set, items[i].number, items[i].present);
            items[i].written = true;
        }
    sql_adopt_failure(table->database, arena.failed);
    write_row(table->database, term, block, &set);
}

void term_table_flush(TermTable *table) {
    const TermChanges *changes = table->unwritten;
    for (size_t bucket = 0; changes && bucket < ELEMENTSOF(changes->buckets); bucket++)
        for (size_t i = changes->buckets[bucket].first; i != 0; i = changes->items[i].next)
            if (!changes->items[i].written)
                write_changes(table, i);
    free(TAKE(table->unwritten));
}

void term_table_put(TermTable *table, Hash term, FileNumber number, bool present) {
    if (table->unwritten && table->unwritten->count == CHANGES_MAX)
        term_table_flush(table);
    if (!table->unwritten)
        table->unwritten = calloc(1, sizeof *table->unwritten);
    TermChanges *changes = table->unwritten;
    sql_adopt_failure(table->database, !changes);
    if (!changes)
        return;
    TermBucket *bucket = bucket_of(changes, term);
    uint16_t position = (uint16_t)++changes->count;
    changes->items[position] = (TermChange){.term = term, .number = (uint32_t)number, .present = present};
    *(bucket->first ? &changes->items[bucket->last].next : &bucket->first) = position;
    bucket->last = position;
}

FileSet term_table_read(TermTable *table, Arena *arena, Hash term) {
    TermChanges *changes = table->unwritten;
    FileSet set =
        unpack(arena, SQL_QUERY(table->database, "SELECT block, files FROM term WHERE key = ? ORDER BY block",
                                sql_hash(term)));
    for (size_t i = changes ? bucket_of(changes, term)->first : 0; i != 0; i = changes->items[i].next)
        if (changes->items[i].term == term)
            file_set_put(arena, &set, changes->items[i].number, changes->items[i].present);
    return set;
}
