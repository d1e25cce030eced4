/* Checks that papers come back from the database as they were written, and which of several layers wins. */
#include "base/file.h"
#include "daemon/store/assignments-db.h"
#include "daemon/store/paper-store.h"
#include "tests/unit/unit.h"

static PaperRecord sample_paper(Arena *arena, const char *keyword, const char *name) {
    PaperRecord paper = {.queue = "studio", .keyword = keyword, .name = name};
    LIST_PUSH(arena, &paper.profiles,
              (StoredProfile){.id = "00112233445566778899aabbccddeeff", .file = "a.icc"});
    LIST_PUSH(arena, &paper.settings, (Statement){.name = NAME_INK, .value = "MK"});
    LIST_PUSH(arena, &paper.settings, (Statement){.name = NAME_QUALITY, .value = ""});
    return paper;
}

static AssignmentsData write_and_read(Arena *arena, const char *path, const AssignmentsData *changes) {
    Error err;
    AssignmentsData data;
    assert_int_equal(assignments_db_write(path, changes, &err), 0);
    assert_int_equal(assignments_db_read(path, arena, &data, &err), ASSIGNMENTS_DB_OK);
    return data;
}

static void papers_are_stored_whole(void **state) {
    (void)state;
    _cleanup_(arena_done) Arena arena = {0};
    char folder[] = "/tmp/iccmatch-unit-XXXXXX";
    assert_non_null(mkdtemp(folder));
    const char *path = path_join(&arena, folder, "assignments.db");

    AssignmentsData changes = {0};
    LIST_PUSH(&arena, &changes.papers, sample_paper(&arena, "Heavy", "Heavy"));
    LIST_PUSH(&arena, &changes.papers, sample_paper(&arena, "Rag", "Jo's \"Rag\"; --"));
    LIST_PUSH(&arena, &changes.loadings, (PaperLoading){.id = "studio/Rag", .loaded = true});
    AssignmentsData data = write_and_read(&arena, path, &changes);
    assert_int_equal(data.papers.count, 2);
    assert_true(paper_record_hash(0, &data.papers.items[1]) == paper_record_hash(0, &changes.papers.items[1]));
    assert_string_equal(data.loadings.items[0].id, "studio/Rag");

    /* The profile's row must outlast one of its two papers. */
    changes = (AssignmentsData){0};
    LIST_PUSH(&arena, &changes.papers, (PaperRecord){.queue = "STUDIO", .keyword = "rag", .erased = true});
    LIST_PUSH(&arena, &changes.loadings, (PaperLoading){.id = "studio/Rag", .loaded = false});
    data = write_and_read(&arena, path, &changes);
    assert_int_equal(assignments_data_count(&data), 1);
    assert_string_equal(data.papers.items[0].profiles.items[0].file, "a.icc");

    assert_int_equal(unlink(path), 0);
    assert_int_equal(rmdir(folder), 0);
}

static void the_highest_layer_wins(void **state) {
    (void)state;
    _cleanup_(arena_done) Arena arena = {0};
    PaperStore store = {0};
    static const char *const names[] = {"Lowest", "Highest", "Middle"};
    static const uint32_t layers[] = {0, 2, 1};
    for (size_t i = 0; i < ELEMENTSOF(names); i++) {
        PaperRecord paper = sample_paper(&arena, "Rag", names[i]);
        paper.layer = layers[i];
        LIST_PUSH(&arena, &store.records, paper);
    }

    paper_store_index(&store, &arena);
    const PaperRecord *winner = paper_store_find(&store, &arena, "Studio/RAG");
    assert_string_equal(winner->name, "Highest");
    assert_true(winner->hides_other);
    assert_int_equal(paper_store_uses(&store, winner->profiles.items[0].id).count, 1);
}

int run_paper_record_tests(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(papers_are_stored_whole),
        cmocka_unit_test(the_highest_layer_wins),
    };
    return cmocka_run_group_tests_name("paper records", tests, NULL, NULL);
}
