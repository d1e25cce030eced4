/* The commands list and values, which print what the service gives page by page. */
#include "client/cli/output.h"
#include "client/cli/session.h"

typedef void (*AddRow)(TextTable *table, const Value *item);

/* Prints all pages, as a JSON list or as rows below those that the table has. */
static int print_pages(Cli *cli, Pager *pager, TextTable *table, AddRow add_row, Error *err) {
    bool json = cli_has(cli, OPTION_JSON);
    const Value *item;
    int r;
    while ((r = pager_next(pager, &item, err)) > 0) {
        if (json)
            print_json_piece(pager->given == 1 ? "[" : ",\n ", item);
        else
            add_row(table, item);
    }
    if (r < 0)
        return r;
    if (json)
        puts(pager->given > 0 ? "]" : "[]");
    else if (pager->given > 0)
        table_flush(table, stdout);
    else
        say(stderr, "nothing found");
    return EXIT_ANSWER;
}

static void add_profile_row(TextTable *table, const Value *profile) {
    _cleanup_(arena_done) Arena arena = {0};
    TABLE_ROW(table, value_get_string(profile, "class"), value_get_string(profile, "colorspace"),
              value_get_string(profile, "description"),
              value_get_integer(profile, "damaged") ? "(damaged)" : facts_summary(&arena, profile),
              value_get_string(profile, "path"));
}

int command_list(Cli *cli, Error *err) {
    _cleanup_(table_done) TextTable table = {0};
    Pairs conditions = {0};
    int r = cli_pairs(cli, 0, &conditions, err);
    if (r < 0)
        return r;
    _cleanup_(pager_done) Pager pager = {0};
    int connected = cli_pager(cli, cli_request(cli, ICCMATCH_LIST, &conditions), &pager, err);
    if (connected < 0)
        return connected;
    TABLE_ROW(&table, "CLASS", "SPACE", "DESCRIPTION", "FACTS (? inferred)", "PATH");
    return print_pages(cli, &pager, &table, add_profile_row, err);
}

static void add_value_row(TextTable *table, const Value *offer) {
    TABLE_ROW(table, value_get_string(offer, "value"), value_get_string(offer, "display"),
              value_to_text(&table->arena, value_get(offer, "count")));
}

int command_values(Cli *cli, Error *err) {
    _cleanup_(table_done) TextTable table = {0};
    Pairs conditions = {0};
    int r = cli_pairs(cli, 1, &conditions, err);
    if (r < 0)
        return r;
    _cleanup_(pager_done) Pager pager = {0};
    int connected = cli_pager(cli, cli_request(cli, ICCMATCH_VALUES, &conditions), &pager, err);
    if (connected < 0)
        return connected;
    iccmatch_request_add_text(pager.request, cli->words.items[0]);
    TABLE_ROW(&table, "VALUE", "DISPLAY", "PROFILES");
    return print_pages(cli, &pager, &table, add_value_row, err);
}
