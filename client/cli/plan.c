/* The command plan, which chooses for each part of a document. */
#include "client/cli/pair-arguments.h"
#include "client/cli/plan-output.h"
#include "client/cli/session.h"

/* A part without a profile outweighs one with a tie. */
static Exit exit_of_plan(const Plan *plan) {
    Exit worst = plan->parts.count > 0 ? EXIT_ANSWER : EXIT_NONE;

    FOREACH (part, &plan->answers) {
        Exit own = exit_of_verdict(part->answer.verdict);
        if (worst != EXIT_NONE && own != EXIT_ANSWER)
            worst = own;
    }
    return worst;
}

int command_plan(Cli *cli, Error *err) {
    PlanRequest request = {
        .path = cli->words.items[0],
        .rules = cli_option(cli, OPTION_RULES),
        .config = cli_option(cli, OPTION_CONFIG),
        .options = cli_query_options(cli),
    };
    int r = cli_pairs(cli, 1, &request.given, err);
    if (r < 0)
        return r;

    r = cli_connect(cli, err);
    if (r < 0)
        return r;

    _cleanup_(plan_done) Plan plan = {0};
    r = plan_make(&cli->service, &cli->arena, &request, &plan, err);
    if (r < 0)
        return r;

    if (cli_has(cli, OPTION_JSON))
        plan_print_json(cli, &plan);
    else
        plan_print_table(cli, &plan);
    return (int)exit_of_plan(&plan);
}
