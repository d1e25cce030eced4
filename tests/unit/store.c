/* Checks the index's postings against a plain table, over many changes that are drawn from a fixed seed. */
#include "daemon/store/index.h"
#include "tests/unit/unit.h"

#define TERMS 12
/* So many files lie in three blocks of the term table. */
#define FILES 40000
/* Half of the terms are given to only so many files, so that they often have none. */
#define RARE_TERM_FILES 3
/* Multiplying by a prime spreads those few files over the blocks. */
#define SPREAD 7919

#define CHANGES 120000
#define CHANGES_PER_CHECK 10000
#define CHANGES_PER_FLUSH 40000
#define CHANGES_BEFORE_CACHING 50000

static bool has_term[TERMS][FILES];

/* The terms come in pairs that start with the same bits, and so share a bucket. */
static Hash term_at(size_t position) {
    return hash_number(HASH_SEED, position / 2) + position % 2;
}

static void assert_files_of_term(FileSet set, size_t term) {
    FOREACH (chunk, &set)
        assert_true(chunk->bits != 0);

    _cleanup_(arena_done) Arena arena = {0};
    FileNumbers numbers = file_set_numbers(&arena, &set);
    size_t count = 0;
    for (FileNumber number = 0; number < FILES; number++) {
        if (!has_term[term][number])
            continue;

        assert_true(count < numbers.count && numbers.items[count] == number);
        count++;
    }
    assert_int_equal(count, numbers.count);
}

/* Gives a random file a random term, or takes the term away if the file has it. */
static void toggle_random_term(Postings *postings, Hash dice) {
    size_t term = (dice >> 48) % TERMS;
    uint64_t file_choices = term < TERMS / 2 ? FILES : RARE_TERM_FILES;
    IndexRecord record = {.number = (FileNumber)((dice >> 16) % file_choices * SPREAD % FILES)};

    Hashes with_term = {.items = &(Hash){term_at(term)}, .count = 1, .capacity = 1};
    Hashes without_term = {0};
    bool had_term = has_term[term][record.number];
    if (had_term)
        postings_replace(postings, &record, &with_term, &without_term);
    else
        postings_replace(postings, &record, &without_term, &with_term);
    has_term[term][record.number] = !had_term;
}

/* Taking a term's files out of a set also brings the term into the cache. */
static void assert_all_files_are_taken(Postings *postings, Arena *arena, size_t term) {
    Hashes terms = {.items = &(Hash){term_at(term)}, .count = 1, .capacity = 1};
    FileSet set = postings_find(postings, arena, term_at(term));

    assert_files_of_term(postings_take(postings, arena, &set, &terms), term);
    assert_int_equal(set.count, 0);
}

/* This holds before and after the changes are written, and while a term is cached. */
static void terms_find_exactly_the_files_that_have_them(void **state) {
    (void)state;
    _cleanup_(arena_done) Arena arena = {0};
    _cleanup_(index_close) Index index = {0};
    assert_int_equal(index_open(&index, NULL, &(Registry){0}, 0, &(Error){0}), 0);

    Hash dice = HASH_SEED;
    for (uint64_t change = 1; change <= CHANGES; change++) {
        dice = hash_number(dice, change);
        toggle_random_term(&index.postings, dice);

        if (change == CHANGES_BEFORE_CACHING)
            assert_all_files_are_taken(&index.postings, &arena, 0);
        if (change % CHANGES_PER_FLUSH == 0)
            term_table_flush(&index.postings.table);
        if (change % CHANGES_PER_CHECK == 0)
            for (size_t term = 0; term < TERMS; term++)
                assert_files_of_term(postings_find(&index.postings, &arena, term_at(term)), term);
    }
    assert_int_equal(index.database.status, SQLITE_OK);
}

int run_store_tests(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(terms_find_exactly_the_files_that_have_them),
    };
    return cmocka_run_group_tests_name("store", tests, NULL, NULL);
}
