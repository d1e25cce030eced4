#include "daemon/store/index.h"
#include "tests/unit/unit.h"

#define TERMS 12
/* They lie in three blocks. */
#define FILES 40000

static bool filed[TERMS][FILES];

/* In pairs that start with the same bits. */
static Hash term_at(size_t position) {
    return hash_number(HASH_SEED, position / 2) + position % 2;
}

static void assert_filed(FileSet set, size_t term) {
    _cleanup_(arena_done) Arena arena = {0};
    FileNumbers numbers = file_set_numbers(&arena, &set);
    size_t count = 0;
    FOREACH (chunk, &set)
        assert_true(chunk->bits != 0);
    for (FileNumber number = 0; number < FILES; number++)
        if (filed[term][number])
            assert_true(count < numbers.count && numbers.items[count++] == number);
    assert_int_equal(count, numbers.count);
}

/* Before and after they are written, and while they are kept in memory. */
static void terms_find_exactly_the_files_that_have_them(void **state) {
    _cleanup_(arena_done) Arena arena = {0};
    _cleanup_(index_close) Index index = {0};
    Hash dice = HASH_SEED;
    (void)state;
    assert_int_equal(index_open(&index, NULL, &(Registry){0}, 0, &(Error){0}), 0);
    for (uint64_t round = 1; round <= 120000; round++) {
        dice = hash_number(dice, round);
        size_t term = (dice >> 48) % TERMS;
        /* The later terms have few files, and often none. */
        IndexRecord record = {.number =
                                  (FileNumber)((dice >> 16) % (term < TERMS / 2 ? FILES : 3) * 7919 % FILES)};
        Hashes one = {&(Hash){term_at(term)}, 1, 1}, none = {0};
        bool had = filed[term][record.number];
        postings_replace(&index.postings, &record, had ? &one : &none, had ? &none : &one);
        filed[term][record.number] = !had;
        if (round == 50000) {
            FileSet all = postings_find(&index.postings, &arena, term_at(0));
            assert_filed(postings_take(&index.postings, &arena, &all, &(Hashes){&(Hash){term_at(0)}, 1, 1}), 0);
            assert_int_equal(all.count, 0);
        }
        if (round % 40000 == 0)
            term_table_flush(&index.postings.table);
        for (size_t i = 0; i < TERMS && round % 10000 == 0; i++)
            assert_filed(postings_find(&index.postings, &arena, term_at(i)), i);
    }
    assert_int_equal(index.database.status, SQLITE_OK);
}

int run_store_tests(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(terms_find_exactly_the_files_that_have_them),
    };
    return cmocka_run_group_tests_name("store", tests, NULL, NULL);
}
