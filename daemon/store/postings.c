#include "daemon/store/postings.h"

static void clear_cache(Postings *postings) {
    for (size_t i = 0; i < postings->cached_count; i++)
        free(TAKE(postings->cached[i].words));
    postings->cached_count = 0;
}

void postings_done(Postings *postings) {
    term_table_flush(&postings->table);
    clear_cache(postings);
    buffer_done(&postings->path_hashes);
}

/* Makes room for the word at this position, and for an eighth more. Returns false for lack of memory. */
static bool grow_posting(Posting *posting, size_t position) {
    size_t count = position + position / 8 + 1;
    uint64_t *words = reallocarray(posting->words, count, sizeof *words);
    if (!words)
        return false;

    memset(words + posting->word_count, 0, (count - posting->word_count) * sizeof *words);
    posting->words = words;
    posting->word_count = count;
    return true;
}

/* Returns false for lack of memory. */
static bool update_posting(Posting *posting, FileNumber number, bool present) {
    FileChunk file = file_chunk_of(number);
    if (file.position >= posting->word_count && !grow_posting(posting, file.position))
        return false;

    if (present)
        posting->words[file.position] |= file.bits;
    else
        posting->words[file.position] &= ~file.bits;
    return true;
}

static void set_path_hash(Buffer *path_hashes, FileNumber number, const char *path) {
    uint32_t path_hash = (uint32_t)(hash_text(HASH_SEED, path) >> 16);
    size_t offset = (size_t)number * sizeof path_hash;
    size_t end = offset + sizeof path_hash;

    if (end > path_hashes->size && !buffer_extend(path_hashes, end - path_hashes->size))
        return;
    memcpy(path_hashes->data + offset, &path_hash, sizeof path_hash);
}

static uint32_t path_hash_of(const Postings *postings, FileNumber number) {
    uint32_t path_hash = 0;
    if ((size_t)number < postings->path_hashes.size / sizeof path_hash)
        memcpy(&path_hash, postings->path_hashes.data + (size_t)number * sizeof path_hash, sizeof path_hash);
    return path_hash;
}

static Posting *find_cached(Postings *postings, Hash term) {
    for (size_t i = 0; i < postings->cached_count; i++)
        if (postings->cached_terms[i] == term)
            return &postings->cached[i];
    return NULL;
}

static void update_term(Postings *postings, Hash term, FileNumber number, bool present) {
    term_table_put(&postings->table, term, number, present);

    /* A cache that cannot follow the change would give wrong answers. */
    Posting *posting = find_cached(postings, term);
    if (posting && !update_posting(posting, number, present))
        clear_cache(postings);
}

void postings_replace(Postings *postings, const IndexRecord *record, const Hashes *before,
                      const Hashes *after) {
    if (postings->path_hashes.size > 0)
        set_path_hash(&postings->path_hashes, record->number, record->path);

    size_t i = 0;
    size_t j = 0;
    while (i < before->count && j < after->count) {
        if (before->items[i] < after->items[j]) {
            update_term(postings, before->items[i], record->number, /* present= */ false);
            i++;
        } else if (before->items[i] > after->items[j]) {
            update_term(postings, after->items[j], record->number, /* present= */ true);
            j++;
        } else {
            i++;
            j++;
        }
    }

    for (; i < before->count; i++)
        update_term(postings, before->items[i], record->number, /* present= */ false);
    for (; j < after->count; j++)
        update_term(postings, after->items[j], record->number, /* present= */ true);
}

static size_t least_recently_used_slot(const Postings *postings) {
    size_t slot = 0;
    for (size_t i = 1; i < postings->cached_count; i++)
        if (postings->cached[i].last_used < postings->cached[slot].last_used)
            slot = i;
    return slot;
}

/* The cache takes over the posting's memory. */
static Posting *add_to_cache(Postings *postings, Hash term, Posting posting) {
    size_t slot = postings->cached_count;
    if (slot < POSTINGS_CACHED_MAX)
        postings->cached_count++;
    else
        slot = least_recently_used_slot(postings);

    free(postings->cached[slot].words);
    postings->cached_terms[slot] = term;
    postings->cached[slot] = posting;
    return &postings->cached[slot];
}

/* Returns NULL for lack of memory. */
static Posting *load_into_cache(Postings *postings, Hash term) {
    _cleanup_(arena_done) Arena arena = {0};
    FileSet set = term_table_read(&postings->table, &arena, term);
    if (arena.failed)
        return NULL;

    Posting posting = {0};
    FOREACH (chunk, &set)
        posting.word_count = MAX(posting.word_count, chunk->position + 1);

    posting.words = calloc(MAX(posting.word_count, 1), sizeof *posting.words);
    if (!posting.words)
        return NULL;

    FOREACH (chunk, &set)
        posting.words[chunk->position] = chunk->bits;
    return add_to_cache(postings, term, posting);
}

/* For lack of memory, this fails the arena and returns an empty posting. */
static const Posting *use_posting(Postings *postings, Arena *arena, Hash term) {
    static const Posting empty;

    Posting *posting = find_cached(postings, term);
    if (!posting)
        posting = load_into_cache(postings, term);
    if (!posting) {
        arena->failed = true;
        return &empty;
    }

    postings->use_count++;
    posting->last_used = postings->use_count;
    return posting;
}

FileSet postings_find(Postings *postings, Arena *arena, Hash term) {
    const Posting *posting = find_cached(postings, term);
    if (!posting)
        return term_table_read(&postings->table, arena, term);

    FileSet set = {0};
    LIST_RESERVE(arena, &set, posting->word_count);

    /* To avoid a branch, each chunk is written, and the next one overwrites it if it is empty. */
    for (size_t i = 0; i < set.capacity; i++) {
        set.items[set.count] = (FileChunk){i, posting->words[i]};
        set.count += posting->words[i] != 0;
    }
    return set;
}

/* Takes the posting's files out of the set, and returns them. */
static FileSet take_files(const Posting *posting, Arena *arena, FileSet *set) {
    size_t word_count = posting->word_count;
    size_t chunk_count = set->count;

    FileSet taken = {0};
    if (word_count > 0)
        LIST_RESERVE(arena, &taken, chunk_count);
    if (taken.capacity == 0)
        return taken;

    /* To avoid branches, each chunk is written to both sets, and the next one overwrites it if it is empty. */
    size_t taken_count = 0;
    size_t left_count = 0;
    for (size_t i = 0; i < chunk_count; i++) {
        FileChunk chunk = set->items[i];
        uint64_t common = chunk.position < word_count ? chunk.bits & posting->words[chunk.position] : 0;

        taken.items[taken_count] = (FileChunk){chunk.position, common};
        set->items[left_count] = (FileChunk){chunk.position, chunk.bits ^ common};
        taken_count += common != 0;
        left_count += common != chunk.bits;
    }

    taken.count = taken_count;
    set->count = left_count;
    return taken;
}

FileSet postings_take(Postings *postings, Arena *arena, FileSet *set, const Hashes *terms) {
    FileSet taken = {0};

    for (size_t i = 0; i < terms->count && set->count > 0; i++) {
        const Posting *posting = use_posting(postings, arena, terms->items[i]);
        FileSet more = take_files(posting, arena, set);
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

/* The sample keeps the files with the lowest path hashes, in ascending order. It must have room for limit. */
static void add_to_sample(const Postings *postings, FileNumbers *sample, size_t limit, FileNumber number) {
    uint32_t path_hash = path_hash_of(postings, number);
    if (sample->count < limit)
        sample->count++;
    else if (path_hash >= path_hash_of(postings, sample->items[limit - 1]))
        return;

    size_t position = sample->count - 1;
    while (position > 0 && path_hash_of(postings, sample->items[position - 1]) > path_hash) {
        sample->items[position] = sample->items[position - 1];
        position--;
    }
    sample->items[position] = number;
}

FileNumbers postings_sample(Postings *postings, Arena *arena, const FileSet *set, size_t count) {
    /* Each chunk has at least one file, so the files need not be counted if the chunks are too many. */
    bool all_fit = count == SIZE_MAX || (set->count <= count && file_set_count(set) <= count);
    if (all_fit)
        return file_set_numbers(arena, set);

    if (postings->path_hashes.size == 0)
        load_path_hashes(postings);

    FileNumbers sample = {0};
    LIST_RESERVE(arena, &sample, count);
    if (sample.capacity == 0)
        return sample;

    FOREACH (chunk, set) {
        FileChunk rest = *chunk;
        while (rest.bits != 0)
            add_to_sample(postings, &sample, count, file_chunk_pop(&rest));
    }
    return sample;
}
