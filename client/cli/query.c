/* select, list, show and values. */
#include "client/cli/colours.h"
#include "client/cli/hints.h"
#include "client/cli/output.h"
#include "client/cli/session.h"

static const Value *with_recipe(Arena *arena, const Value *answer, const Value *recipe) {
    Value *whole = value_object(arena);
    VALUE_FOREACH (member, answer)
        value_set(whole, member->key, member->value);
    if (recipe)
        value_set(whole, "recipe", recipe);
    return whole;
}

int command_select(Cli *cli, Error *err) {
    _cleanup_(iccmatch_request_freep) IccmatchRequest *request = NULL;
    Pairs given = {0};
    const Value *answer, *recipe = NULL;
    bool for_queue = cli_has(cli, OPTION_PRINTER);
    int r = cli_pairs(cli, 0, &given, err);
    if (r >= 0 && for_queue)
        r = printer_request(cli, &given, &request, &recipe, err);
    if (r < 0)
        return r;
    if (!for_queue && (cli_has(cli, OPTION_OUTPUT) || cli_has(cli, OPTION_FROM) || cli_has(cli, OPTION_PPD)))
        return error_set(err, -EINVAL, "-o, --from and --ppd describe a job, and need --printer QUEUE");
    if (!for_queue && given.count == 0)
        return error_set(err, -EINVAL, "select needs conditions, such as printer='Epson SC-P900' finish=matte");
    if (!for_queue)
        request = cli_request(cli, ICCMATCH_SELECT, &given);
    r = cli_answer(cli, TAKE(request), &answer, err);
    if (r < 0)
        return r;
    if (cli_has(cli, OPTION_JSON))
        print_json(with_recipe(&cli->arena, answer, recipe));
    else {
        if (exit_of_answer(answer) == EXIT_ANSWER)
            print_path(value_get_path(value_at(value_get(answer, "matches"), 0)));
        print_reasons(stderr, answer, cli_program(cli));
        if (exit_of_answer(answer) == EXIT_NONE && !for_queue)
            hint_at_conditions(cli, &given, answer);
        VALUE_FOREACH (warning, value_get(recipe, "warnings"))
            say(stderr, "warning: %s", value_as_string(warning->value));
        if (recipe && exit_of_answer(answer) == EXIT_ANSWER)
            say(stderr, "recipe: %s", value_get_string(recipe, "text"));
    }
    return (int)exit_of_answer(answer);
}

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

int command_show(Cli *cli, Error *err) {
    const Value *profile, *colours = NULL;
    int r = cli_find_any(cli, cli->words.items[0], &profile, err);
    if (r >= 0 && cli_has(cli, OPTION_COLORS))
        r = colours_of_file(&cli->arena, value_get_path(profile), &colours, err);
    if (r < 0)
        return r;
    if (cli_has(cli, OPTION_JSON)) {
        Value *all = value_object(&cli->arena);
        VALUE_FOREACH (member, profile)
            value_set(all, member->key, member->value);
        if (colours)
            value_set(all, "colors", colours);
        print_json(all);
        return EXIT_ANSWER;
    }
    print_profile(profile);
    if (colours)
        print_colours(colours);
    return EXIT_ANSWER;
}
