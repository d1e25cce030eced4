/* The edits of a queue's PPD: the hook and the menus. libcups reads the results back. */
#include "base/file.h"
#include "base/text.h"
#include "client/cups/ppd/hook.h"
#include "client/cups/ppd/menu.h"
#include "client/cups/queue/queue-edit.h"
#include "tests/unit/unit.h"

#define OUR_FILTER "/usr/lib/cups/filter/" FILTER_NAME
/* libcups keeps this many bytes of a label. */
#define LABEL_MAX 80

#define PPD_HEADER                                                                                             \
    "*PPD-Adobe: \"4.3\"\n"                                                                                    \
    "*ModelName: \"Acme Photo\"\n"
#define PPD_MEDIA                                                                                              \
    "*OpenUI *MediaType/Media Type: PickOne\n"                                                                 \
    "*DefaultMediaType: Plain\n"                                                                               \
    "*MediaType Plain/Plain Paper: \"\"\n"                                                                     \
    "*CloseUI: *MediaType\n"
#define RASTER_DRIVER "*cupsFilter: \"application/vnd.cups-raster 50 rastertoacme\"\n"

#define RASTER_PPD PPD_HEADER RASTER_DRIVER PPD_MEDIA
#define LATIN1_PPD                                                                                             \
    PPD_HEADER                                                                                                 \
    "*LanguageEncoding: ISOLatin1\n*NickName: \"Acme f\xfcr B\xfcros \xa9\"\n" RASTER_DRIVER PPD_MEDIA
#define UTF8_PPD PPD_HEADER "*LanguageEncoding: UTF-8\n" RASTER_DRIVER PPD_MEDIA
#define MULTILINGUAL_PPD PPD_HEADER "*cupsLanguages: \"de fr\"\n" RASTER_DRIVER PPD_MEDIA
/* The hook has to comment out lines of this one. */
#define DRIVERLESS_PPD                                                                                         \
    PPD_HEADER "*cupsCommands: \"Clean\"\n"                                                                    \
               "*cupsMaxCopies: 99\n"                                                                          \
               "*cupsFilter2: \"application/vnd.cups-pdf application/pdf 10 -\"\n"                             \
               "*cupsFilter2: \"image/jpeg image/jpeg 0 -\"\n"                                                 \
               "*cupsFilter2: \"image/pwg-raster image/pwg-raster 0 -\"\n" PPD_MEDIA

/* This stands in for CUPS's tables. A rule counts only if its program exists; none is run. */
#define STOCK_RULES                                                                                            \
    "application/pdf application/vnd.cups-pdf 66 /bin/sh\n"                                                    \
    "application/vnd.cups-pdf application/vnd.cups-raster 99 /bin/sh\n"                                        \
    "application/vnd.cups-pdf image/pwg-raster 99 /bin/sh\n"                                                   \
    "image/jpeg application/vnd.cups-pdf 65 /bin/sh\n"

typedef struct PpdFixture {
    Arena arena;
    const char *folder, *rules_path;
    ppd_file_t *parsed;
} PpdFixture;

static const char *const sample_ppds[] = {RASTER_PPD, LATIN1_PPD, MULTILINGUAL_PPD, DRIVERLESS_PPD};
static const char *const line_ends[] = {"\n", "\r\n", "\r"};

static int set_up(void **state) {
    PpdFixture *fixture = calloc(1, sizeof *fixture);
    if (!fixture)
        return -1;
    *state = fixture;

    char folder[] = "/tmp/iccmatch-ppd-XXXXXX";
    if (!mkdtemp(folder))
        return -1;
    fixture->folder = arena_strdup(&fixture->arena, folder);
    fixture->rules_path = path_join(&fixture->arena, folder, "stock.convs");

    setenv("CUPS_DATADIR", folder, /* overwrite= */ true);
    setenv("CUPS_SERVERROOT", folder, /* overwrite= */ true);
    return file_write_public(fixture->rules_path, span_of_text(STOCK_RULES), /* overwrite= */ false,
                             &(Error){0});
}

static int tear_down(void **state) {
    PpdFixture *fixture = *state;
    unsetenv("CUPS_DATADIR");
    unsetenv("CUPS_SERVERROOT");
    unlink(fixture->rules_path);
    rmdir(fixture->folder);

    ppdClose(fixture->parsed);
    arena_done(&fixture->arena);
    free(fixture);
    return 0;
}

static const char *with_line_ends(PpdFixture *fixture, const char *ppd, const char *line_end) {
    _cleanup_(buffer_done) Buffer out = {0};

    for (const char *byte = ppd; *byte; byte++) {
        if (*byte == '\n')
            buffer_add_text(&out, line_end);
        else
            buffer_add_char(&out, *byte);
    }
    return buffer_to_arena(&out, &fixture->arena);
}

static Menu menu_of_one_paper(PpdFixture *fixture, const char *keyword, const char *label) {
    Menu menu = {0};
    LIST_PUSH(&fixture->arena, &menu.papers, (MenuChoice){.keyword = keyword, .label = label});
    return menu;
}

static const char *add_hook(PpdFixture *fixture, const char *ppd, const Menu *menu) {
    Arena *arena = &fixture->arena;
    HookSettings hook = {
        .filter = OUR_FILTER,
        .force_raster = true,
        .strict = true,
        .menu = menu_lines(arena, span_of_text(ppd), menu),
    };

    _cleanup_(buffer_done) Buffer out = {0};
    assert_int_equal(hook_add(arena, span_of_text(ppd), hook, &out, &(Strings){0}, &(Error){0}), 0);
    return buffer_to_arena(&out, arena);
}

static const char *remove_hook(PpdFixture *fixture, const char *ppd) {
    _cleanup_(buffer_done) Buffer out = {0};
    hook_remove(span_of_text(ppd), &out);

    /* The callers compare texts, which would miss whatever follows a NUL. */
    assert_int_equal(strlen(buffer_text(&out)), out.size);
    return buffer_to_arena(&out, &fixture->arena);
}

/* Returns the PPD that enabling gives a queue which has this one, while no service answers. */
static const char *enable(PpdFixture *fixture, const char *ppd, EnableOptions how) {
    _cleanup_(queue_done) Queue queue = {.name = "studio"};
    buffer_add_text(&queue.text, ppd);
    assert_int_equal(ppd_parse(span_of_text(ppd), &queue.ppd, &(Error){0}), 0);

    _cleanup_(service_close) ServiceProxy no_service = {0};
    assert_int_equal(service_open(&no_service, ICCMATCH_SERVICE_PRIVATE, &(Error){0}), 0);
    const char *missing_daemon = path_join(&fixture->arena, fixture->folder, "iccmatchd");
    assert_int_equal(iccmatch_client_set(no_service.client, ICCMATCH_SETTING_DAEMON, missing_daemon), 0);
    how.service = &no_service;

    _cleanup_(queue_edit_done) QueueEdit edit = {0};
    assert_int_equal(queue_edit_to_enable(&queue, &how, &edit, &(Error){0}), 0);
    return buffer_to_arena(&edit.text, &fixture->arena);
}

/* The result is valid until the next call. */
static ppd_file_t *parse(PpdFixture *fixture, const char *ppd) {
    ppdClose(TAKE(fixture->parsed));
    assert_int_equal(ppd_parse(span_of_text(ppd), &fixture->parsed, &(Error){0}), 0);
    return fixture->parsed;
}

/* Returns the keywords of the Paper menu's choices, with blanks between them. */
static const char *paper_keywords(PpdFixture *fixture, ppd_file_t *ppd) {
    const ppd_option_t *option = ppdFindOption(ppd, OPTION_PAPER);
    assert_non_null(option);

    Strings keywords = {0};
    for (int i = 0; i < option->num_choices; i++)
        LIST_PUSH(&fixture->arena, &keywords, option->choices[i].choice);
    return strings_join(&fixture->arena, &keywords, " ");
}

/* Puts a paper into the PPD's menu, and returns its label as libcups reads it. Checks that the label has added
 * nothing else to the menu or the filters. The parsed PPD stays in the fixture. */
static const char *label_read_back(PpdFixture *fixture, const char *ppd, const char *label) {
    Menu harmless = menu_of_one_paper(fixture, "Mine", "Mine");
    int filter_count = parse(fixture, add_hook(fixture, ppd, &harmless))->num_filters;

    Menu menu = menu_of_one_paper(fixture, "Mine", label);
    const char *hooked = add_hook(fixture, ppd, &menu);
    assert_string_equal(remove_hook(fixture, hooked), ppd);

    ppd_file_t *parsed = parse(fixture, hooked);
    assert_int_equal(parsed->num_filters, filter_count);
    assert_string_equal(paper_keywords(fixture, parsed), "Auto Mine None");

    const ppd_choice_t *choice = ppdFindChoice(ppdFindOption(parsed, OPTION_PAPER), "Mine");
    assert_string_equal(choice->code, " ");
    return choice->text;
}

static void assert_hook_is_reversible(PpdFixture *fixture, const char *original) {
    Menu menu = menu_of_one_paper(fixture, "Baryta", "Baryta Brillanté");
    const char *hooked = add_hook(fixture, original, &menu);

    assert_false(hook_is_in_force(&fixture->arena, span_of_text(original)));
    assert_true(hook_is_in_force(&fixture->arena, span_of_text(hooked)));
    assert_string_equal(paper_keywords(fixture, parse(fixture, hooked)), "Auto Baryta None");

    assert_string_equal(remove_hook(fixture, hooked), original);
}

static void removing_the_hook_gives_the_original_bytes_back(void **state) {
    PpdFixture *fixture = *state;

    for (size_t i = 0; i < ELEMENTSOF(sample_ppds); i++)
        for (size_t j = 0; j < ELEMENTSOF(line_ends); j++) {
            const char *ppd = with_line_ends(fixture, sample_ppds[i], line_ends[j]);
            assert_hook_is_reversible(fixture, ppd);

            size_t without_last_line_end = strlen(ppd) - strlen(line_ends[j]);
            assert_hook_is_reversible(fixture, arena_strndup(&fixture->arena, ppd, without_last_line_end));
        }
}

static void lines_that_follow_the_hook_outlast_it(void **state) {
    PpdFixture *fixture = *state;
    const char *hooked = add_hook(fixture, RASTER_PPD "*% no line end", &(Menu){0});
    const char *extended = arena_printf(&fixture->arena, "%s*Added: True\n", hooked);

    assert_string_equal(remove_hook(fixture, extended), RASTER_PPD "*% no line end\n*Added: True\n");
}

static void the_hook_overrides_what_would_go_round_the_renderer(void **state) {
    PpdFixture *fixture = *state;
    const char *hooked = add_hook(fixture, DRIVERLESS_PPD, &(Menu){0});

    FilterRules installed = filter_rules_installed(&fixture->arena);
    FilterRules own = ppd_filters(&fixture->arena, span_of_text(hooked));
    assert_true(route_leads_to_filter(&fixture->arena, &installed, &own, "image/jpeg"));
    assert_true(hook_forces_raster(span_of_text(hooked)));

    ppd_file_t *parsed = parse(fixture, hooked);
    assert_string_equal(ppdFindAttr(parsed, "cupsCommands", NULL)->value, "none");
    assert_string_equal(ppdFindAttr(parsed, "cupsMaxCopies", NULL)->value, "1");
}

static void a_printer_that_takes_documents_is_refused(void **state) {
    PpdFixture *fixture = *state;
    const char *const refused[] = {PPD_HEADER PPD_MEDIA, DRIVERLESS_PPD};

    for (size_t i = 0; i < ELEMENTSOF(refused); i++) {
        _cleanup_(buffer_done) Buffer out = {0};
        HookSettings hook = {.filter = OUR_FILTER};
        int r = hook_add(&fixture->arena, span_of_text(refused[i]), hook, &out, &(Strings){0}, &(Error){0});

        assert_int_equal(r, -ENOTSUP);
        assert_int_equal(out.size, 0);
    }
}

static void enabling_twice_changes_nothing(void **state) {
    PpdFixture *fixture = *state;

    for (size_t i = 0; i < ELEMENTSOF(sample_ppds); i++)
        for (size_t j = 0; j < ELEMENTSOF(line_ends); j++) {
            const char *ppd = with_line_ends(fixture, sample_ppds[i], line_ends[j]);
            const char *once =
                enable(fixture, ppd, (EnableOptions){.force_raster = true, .strict = STRICT_YES});
            assert_true(hook_is_present(span_of_text(once)));

            /* The options of the first time need not be given again. */
            assert_string_equal(enable(fixture, once, (EnableOptions){0}), once);
        }
}

static void the_menus_are_written_with_their_defaults_and_settings(void **state) {
    PpdFixture *fixture = *state;
    Arena *arena = &fixture->arena;
    Menu menu = {.paper = "matte", .intent = "perceptual", .correction = "Correct=Off"};
    LIST_PUSH(arena, &menu.papers, (MenuChoice){"Luster", "Photo Luster", "MediaType=Plain", NULL});
    LIST_PUSH(arena, &menu.papers, (MenuChoice){"Matte", "Fine Matte", "Note=\"quoted\"", NULL});
    const char *hooked = add_hook(fixture, RASTER_PPD, &menu);

    ppd_file_t *parsed = parse(fixture, hooked);
    assert_string_equal(paper_keywords(fixture, parsed), "Auto Luster Matte None");
    assert_string_equal(ppdFindOption(parsed, OPTION_PAPER)->defchoice, "Matte");
    assert_string_equal(ppdFindOption(parsed, OPTION_INTENT)->defchoice, "perceptual");

    Span text = span_of_text(hooked);
    assert_string_equal(menu_correction(arena, text), "Correct=Off");
    assert_string_equal(menu_settings(arena, text, "Luster"), "MediaType=Plain");
    assert_null(menu_settings(arena, text, "Matte"));

    assert_string_equal(menu_chosen_paper(arena, text, ""), "Matte");
    assert_string_equal(menu_chosen_paper(arena, text, OPTION_PAPER "=Luster"), "Luster");
    assert_null(menu_chosen_paper(arena, text, OPTION_PAPER "=Auto"));
}

static void the_paper_menu_is_replaced_and_removed(void **state) {
    PpdFixture *fixture = *state;
    Menu first = menu_of_one_paper(fixture, "Luster", "Luster");
    first.paper = "Luster";
    const char *hooked = add_hook(fixture, RASTER_PPD, &first);

    /* The default is a paper that is gone. */
    Menu second = menu_of_one_paper(fixture, "Matte", "Matte");
    second.paper = menu_default(&fixture->arena, span_of_text(hooked), OPTION_PAPER);
    assert_string_equal(second.paper, "Luster");
    hooked = add_hook(fixture, remove_hook(fixture, hooked), &second);

    ppd_file_t *parsed = parse(fixture, hooked);
    assert_string_equal(paper_keywords(fixture, parsed), "Auto Matte None");
    assert_string_equal(ppdFindOption(parsed, OPTION_PAPER)->defchoice, CHOICE_AUTO);

    parsed = parse(fixture, remove_hook(fixture, hooked));
    assert_null(ppdFindOption(parsed, OPTION_PAPER));
    assert_null(ppdFindOption(parsed, OPTION_INTENT));
    assert_non_null(ppdFindOption(parsed, "MediaType"));
}

static void the_paper_menu_stays_while_no_service_answers(void **state) {
    PpdFixture *fixture = *state;
    Menu menu = menu_of_one_paper(fixture, "Luster", "Luster");
    const char *enabled = enable(fixture, add_hook(fixture, RASTER_PPD, &menu), (EnableOptions){0});

    assert_string_equal(paper_keywords(fixture, parse(fixture, enabled)), "Auto Luster None");
}

static void the_menus_can_follow_a_group_that_is_left_open(void **state) {
    PpdFixture *fixture = *state;
    const char *ppd = PPD_HEADER RASTER_DRIVER "*OpenGroup: General\n" PPD_MEDIA;

    assert_string_equal(label_read_back(fixture, ppd, "Luster"), "Luster");
}

static void punctuation_in_a_papers_name_stays_text(void **state) {
    PpdFixture *fixture = *state;
    const char *const labels[] = {
        "13\" x 19\" 'Pearl'", "Gloss 250 g/m2 \\ A4/A3",    "Canson: Rag",
        "<41> and <b>",        "x: \"code\" *cupsFilter: y", "*%iccmatch-begin 100%s",
    };

    for (size_t i = 0; i < ELEMENTSOF(sample_ppds); i++)
        for (size_t j = 0; j < ELEMENTSOF(labels); j++)
            assert_string_equal(label_read_back(fixture, sample_ppds[i], labels[j]), labels[j]);
}

static void line_ends_in_a_papers_name_become_blanks(void **state) {
    PpdFixture *fixture = *state;

    assert_string_equal(label_read_back(fixture, RASTER_PPD, "One\r\nTwo\tThree"), "One  Two Three");
    assert_string_equal(label_read_back(fixture, RASTER_PPD, "A\n*cupsFilter2: \"a/b a/b 0 c\""),
                        "A *cupsFilter2: \"a/b a/b 0 c\"");
    assert_string_equal(label_read_back(fixture, RASTER_PPD, "A\n*%iccmatch-end\nB"), "A *%iccmatch-end B");
}

static void a_papers_name_is_written_in_the_ppds_encoding(void **state) {
    PpdFixture *fixture = *state;

    assert_string_equal(label_read_back(fixture, LATIN1_PPD, "Hahnemühle 310 g/m²"), "Hahnemühle 310 g/m²");
    assert_string_equal(label_read_back(fixture, UTF8_PPD, "Hahnemühle 和紙"), "Hahnemühle 和紙");
    assert_string_equal(label_read_back(fixture, UTF8_PPD, "Not \xff UTF-8"), "Not   UTF-8");
}

static void a_name_that_the_encoding_lacks_is_kept_in_translations(void **state) {
    PpdFixture *fixture = *state;

    assert_string_equal(label_read_back(fixture, LATIN1_PPD, "Awagami 和紙"), "Awagami ??");
    const ppd_attr_t *translation = ppdFindAttr(fixture->parsed, "C." OPTION_PAPER, "Mine");
    assert_non_null(translation);
    assert_string_equal(translation->text, "Awagami 和紙");

    assert_string_equal(label_read_back(fixture, LATIN1_PPD, "Lesklý Třpyt"), "Lesklý T?pyt");
    assert_non_null(ppdFindAttr(fixture->parsed, "C." OPTION_PAPER, "Mine"));

    assert_string_equal(label_read_back(fixture, MULTILINGUAL_PPD, "Hahnemühle"), "Hahnemuhle");
}

static void a_long_name_loses_its_middle(void **state) {
    PpdFixture *fixture = *state;
    const char *const fillers[] = {"x", "ü", ":"};

    for (size_t i = 0; i < ELEMENTSOF(fillers); i++) {
        const char *name = "Start";
        for (size_t length = 0; length < LABEL_MAX; length++)
            name = arena_printf(&fixture->arena, "%s%s", name, fillers[i]);

        const char *label = label_read_back(fixture, UTF8_PPD, arena_printf(&fixture->arena, "%sEnd", name));
        assert_true(startswith(label, "Start") && strstr(label, "...") && text_has_suffix(label, "End"));
        assert_true(utf8_is_valid(label));
    }
}

#define PPD_TEST(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down)

int run_ppd_tests(void) {
    const struct CMUnitTest tests[] = {
        PPD_TEST(removing_the_hook_gives_the_original_bytes_back),
        PPD_TEST(lines_that_follow_the_hook_outlast_it),
        PPD_TEST(the_hook_overrides_what_would_go_round_the_renderer),
        PPD_TEST(a_printer_that_takes_documents_is_refused),
        PPD_TEST(enabling_twice_changes_nothing),
        PPD_TEST(the_menus_are_written_with_their_defaults_and_settings),
        PPD_TEST(the_paper_menu_is_replaced_and_removed),
        PPD_TEST(the_paper_menu_stays_while_no_service_answers),
        PPD_TEST(the_menus_can_follow_a_group_that_is_left_open),
        PPD_TEST(punctuation_in_a_papers_name_stays_text),
        PPD_TEST(line_ends_in_a_papers_name_become_blanks),
        PPD_TEST(a_papers_name_is_written_in_the_ppds_encoding),
        PPD_TEST(a_name_that_the_encoding_lacks_is_kept_in_translations),
        PPD_TEST(a_long_name_loses_its_middle),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
