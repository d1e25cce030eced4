/* The command select, which chooses a profile. */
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
