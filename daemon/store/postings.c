#include "daemon/store/postings.h"

static void clear_cache(Postings *postings) {
    for (size_t i = 0; i < postings->count; i++)
        free(TAKE(postings->cached[i].bits));
    postings->count = 0;
}

void postings_done(Postings *postings) {
    term_table_flush(&postings->table);
    clear_cache(postings);
    buffer_done(&postings->path_hashes);
}

static bool set_bit(Posting *posting, FileNumber number, bool present) {
    size_t word = (size_t)number / FILES_PER_CHUNK;
    uint64_t bit = UINT64_C(1) << (uint64_t)number % FILES_PER_CHUNK;
    if (word >= posting->count) {
        size_t count = word + word / 8 + 1;
        uint64_t *bits = reallocarray(posting->bits, count, sizeof *bits);
        if (!bits)
            return false;
        memset(bits + posting->count, 0, (count - posting->count) * sizeof *bits);
        posting->bits = bits;
        posting->count = count;
    }
    posting->bits[word] = present ? posting->bits[word] | bit : posting->bits[word] & ~bit;
    return true;
}

static void set_path_hash(Buffer *path_hashes, FileNumber number, const char *path) {
    size_t offset = (size_t)number * sizeof(uint32_t), end = offset + sizeof(uint32_t);
    uint32_t path_hash = (uint32_t)(hash_text(HASH_SEED, path) >> 16);
    if (end <= path_hashes->size || buffer_extend(path_hashes, end - path_hashes->size))
        memcpy(path_hashes->data + offset, &path_hash, sizeof path_hash);
}

static uint32_t path_hash_of(const Postings *postings, FileNumber number) {
    uint32_t path_hash = 0;
    if ((size_t)number < postings->path_hashes.size / sizeof path_hash)
        memcpy(&path_hash, postings->path_hashes.data + (size_t)number * sizeof path_hash, sizeof path_hash);
    return path_hash;
}

static Posting *find_cached(Postings *postings, Hash term) {
    for (size_t i = 0; i < postings->count; i++)
        if (postings->terms[i] == term)
            return &postings->cached[i];
    return NULL;
}

static void put(Postings *postings, Hash term, FileNumber number, bool present) {
    Posting *posting = find_cached(postings, term);
    term_table_put(&postings->table, term, number, present);
    if (posting && !set_bit(posting, number, present))
        clear_cache(postings);
}

void postings_replace(Postings *postings, const IndexRecord *record, const Hashes *before,
                      const Hashes *after) {
    if (postings->path_hashes.size > 0)
        set_path_hash(&postings->path_hashes, record->number, record->path);
    for (size_t i = 0, j = 0; i < before->count || j < after->count;) {
        int order = i == before->count ? 1 : j == after->count ? -1 : CMP(before->items[i], after->items[j]);
        if (order != 0)
            put(postings, order < 0 ? before->items[i] : after->items[j], record->number, order > 0);
        i += order <= 0;
        j += order >= 0;
    }
}

/* In the place of the one that has gone unused for longest. */
static Posting *keep(Postings *postings, Hash term, Posting fresh) {
    size_t slot = postings->count < POSTINGS_CACHED_MAX ? postings->count : 0;
    if (postings->count < POSTINGS_CACHED_MAX)
        postings->count++;
    else
        for (size_t i = 1; i < postings->count; i++)
            slot = postings->cached[i].used < postings->cached[slot].used ? i : slot;
    free(postings->cached[slot].bits);
    postings->terms[slot] = term;
    postings->cached[slot] = fresh;
    return &postings->cached[slot];
}

static Posting *load(Postings *postings, Hash term) {
    _cleanup_(arena_done) Arena arena = {0};
    FileSet set = term_table_read(&postings->table, &arena, term);
    Posting fresh = {0};
    FOREACH (chunk, &set)
        fresh.count = MAX(fresh.count, chunk->position + 1);
    fresh.bits = arena.failed ? NULL : calloc(MAX(fresh.count, 1), sizeof *fresh.bits);
    if (!fresh.bits)
        return NULL;
    FOREACH (chunk, &set)
        fresh.bits[chunk->position] = chunk->bits;
    return keep(postings, term, fresh);
}

static const Posting *posting_of(Postings *postings, Arena *arena, Hash term) {
    static const Posting none;
    Posting *posting = find_cached(postings, term);
    posting = posting ? posting : load(postings, term);
    arena->failed |= !posting;
    if (!posting)
        return &none;
    posting->used = ++postings->clock;
    return posting;
}

FileSet postings_find(Postings *postings, Arena *arena, Hash term) {
    const Posting *posting = find_cached(postings, term);
    FileSet set = {0};
    if (!posting)
        return term_table_read(&postings->table, arena, term);
    LIST_RESERVE(arena, &set, posting->count);
    for (size_t i = 0; i < set.capacity; i++) {
        set.items[set.count] = (FileChunk){i, posting->bits[i]};
        set.count += posting->bits[i] != 0;
    }
    return set;
}

static FileSet take(const Posting *posting, Arena *arena, FileSet *set) {
    FileSet taken = {0};
    size_t left = 0, found = 0;
    LIST_RESERVE(arena, &taken, posting->count > 0 ? set->count : 0);
    if (taken.capacity == 0)
        return taken;
    for (size_t i = 0, count = set->count, words = posting->count; i < count; i++) {
        FileChunk chunk = set->items[i];
        uint64_t common = chunk.position < words ? chunk.bits & posting->bits[chunk.position] : 0;
        taken.items[found] = (FileChunk){chunk.position, common};
        set->items[left] = (FileChunk){chunk.position, chunk.bits ^ common};
        found += common != 0;
        left += common != chunk.bits;
    }
    taken.count = found;
    set->count = left;
    return taken;
}

FileSet postings_take(Postings *postings, Arena *arena, FileSet *set, const Hashes *terms) {
    FileSet taken = {0};
    for (size_t i = 0; i < terms->count && set->count > 0; i++) {
        FileSet more = take(posting_of(postings, arena, terms->items[i]), arena, set);
        taken = file_set_union(arena, &taken, &more);
    }
    return taken;
}

static void load_path_hashes(Postings *postings) {
    _cleanup_(rows_done) SqlRows rows =
        sql_query(postings->table.database, "SELECT number, path FROM file", NULL, 0);
    while (rows_next(&rows))
        set_path_hash(&postings->path_hashes, rows_int(&rows, 0), rows_text(&rows, 1));
}

FileNumbers postings_sample(Postings *postings, Arena *arena, const FileSet *set, size_t count) {
    FileNumbers drawn = {0};
    if (count == SIZE_MAX || (set->count <= count && file_set_count(set) <= count))
        return file_set_numbers(arena, set);
    if (postings->path_hashes.size == 0)
        load_path_hashes(postings);
    LIST_RESERVE(arena, &drawn, count);
    for (size_t c = 0; c < set->count && drawn.capacity > 0; c++)
        for (uint64_t bits = set->items[c].bits; bits; bits &= bits - 1) {
            FileNumber number = (FileNumber)(set->items[c].position * FILES_PER_CHUNK) + __builtin_ctzll(bits);
            uint32_t path_hash = path_hash_of(postings, number);
            if (drawn.count < count)
                drawn.count++;
            else if (path_hash >= path_hash_of(postings, drawn.items[count - 1]))
                continue;
            /* They are kept in order, with the highest hash last. */
            size_t i = drawn.count - 1;
            for (; i > 0 && path_hash_of(postings, drawn.items[i - 1]) > path_hash; i--)
                drawn.items[i] = drawn.items[i - 1];
            drawn.items[i] = number;
        }
    return drawn;
}
