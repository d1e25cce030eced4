/* The commands list and values, which print what the service gives page by page. */
#include "client/cli/output.h"
#include "client/cli/pair-arguments.h"
#include "client/cli/profile-text.h"
#include "client/cli/session.h"

/* Decodes one item of a page, and adds its row to the table. */
typedef void (*AddRowFunction)(TextTable *table, const Value *item);

static int print_pages_as_json(Pager *pager, Error *err) {
    const Value *item;
    int r;
    while ((r = pager_next(pager, &item, err)) > 0)
        print_json_list_item(pager->given - 1, item);
    if (r < 0)
        return r;

    print_json_list_end(pager->given);
    return EXIT_ANSWER;
}

/* The table has its heading already. */
static int print_pages_as_table(Pager *pager, TextTable *table, AddRowFunction add_row, Error *err) {
    const Value *item;
    int r;
    while ((r = pager_next(pager, &item, err)) > 0)
        add_row(table, item);
    if (r < 0)
        return r;

    if (pager->given > 0)
        table_flush(table, stdout);
    else
        say(stderr, "nothing found");
    return EXIT_ANSWER;
}

static void add_profile_row(TextTable *table, const Value *item) {
    _cleanup_(arena_done) Arena scratch = {0};
    ProfileInfo profile = profile_info_from_value(&scratch, item);
    const ProfileSummary *summary = &profile.summary;

    const char *facts = profile.damaged ? "(damaged)" : facts_summary(&scratch, &profile);
    TABLE_ROW(table, summary->class_name, summary->colorspace, summary->description, facts, summary->path);
}

int command_list(Cli *cli, Error *err) {
    Pairs conditions = {0};
    int r = cli_pairs(cli, 0, &conditions, err);
    if (r < 0)
        return r;

    _cleanup_(pager_done) Pager pager = {0};
    r = cli_pager(cli, cli_request(cli, ICCMATCH_LIST, &conditions), &pager, err);
    if (r < 0)
        return r;

    if (cli_has(cli, OPTION_JSON))
        return print_pages_as_json(&pager, err);

    _cleanup_(table_done) TextTable table = {0};
    TABLE_ROW(&table, "CLASS", "SPACE", "DESCRIPTION", "FACTS (? inferred)", "PATH");
    return print_pages_as_table(&pager, &table, add_profile_row, err);
}

static void add_value_row(TextTable *table, const Value *item) {
    OfferedValueInfo offer = offered_value_from_value(item);
    TABLE_ROW(table, offer.value, offer.display,
              arena_printf(&table->arena, "%jd", (intmax_t)offer.profile_count));
}

int command_values(Cli *cli, Error *err) {
    Pairs conditions = {0};
    int r = cli_pairs(cli, 1, &conditions, err);
    if (r < 0)
        return r;

    IccmatchRequest *request = cli_request(cli, ICCMATCH_VALUES, &conditions);
    iccmatch_request_add_text(request, cli->words.items[0]);

    _cleanup_(pager_done) Pager pager = {0};
    r = cli_pager(cli, request, &pager, err);
    if (r < 0)
        return r;

    if (cli_has(cli, OPTION_JSON))
        return print_pages_as_json(&pager, err);

    _cleanup_(table_done) TextTable table = {0};
    TABLE_ROW(&table, "VALUE", "DISPLAY", "PROFILES");
    return print_pages_as_table(&pager, &table, add_value_row, err);
}
