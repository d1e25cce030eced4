/* The command select, which chooses a profile. */
#include "client/cli/hints.h"
#include "client/cli/output.h"
#include "client/cli/pair-arguments.h"
#include "client/cli/reasons.h"
#include "client/cli/session.h"

static void print_selection(Cli *cli, const Pairs *conditions, const Answer *answer) {
    const Match *best = answer_best(answer);
    if (best)
        print_path(best->profile.exact_path);

    print_reasons(stderr, answer, cli_program(cli));
    if (answer->verdict == ANSWER_NONE)
        hint_at_conditions(cli, conditions, answer);
}

int command_select(Cli *cli, Error *err) {
    Pairs conditions = {0};
    int r = cli_pairs(cli, 0, &conditions, err);
    if (r < 0)
        return r;

    if (cli_has(cli, OPTION_PRINTER))
        return select_for_printer(cli, &conditions, err);

    if (cli_has(cli, OPTION_OUTPUT) || cli_has(cli, OPTION_FROM) || cli_has(cli, OPTION_PPD))
        return error_set(err, -EINVAL, "-o, --from and --ppd describe a job, and need --printer QUEUE");
    if (conditions.count == 0)
        return error_set(err, -EINVAL, "select needs conditions, such as printer='Epson SC-P900' finish=matte");

    r = cli_connect(cli, err);
    if (r < 0)
        return r;

    Answer answer;
    IccmatchRequest *request = cli_request(cli, ICCMATCH_SELECT, &conditions);
    r = service_answer(&cli->service, &cli->arena, request, cli_query_options(cli).limit, &answer, err);
    if (r < 0)
        return r;

    if (cli_has(cli, OPTION_JSON))
        print_json(answer_to_value(&cli->arena, &answer));
    else
        print_selection(cli, &conditions, &answer);
    return (int)exit_of_verdict(answer.verdict);
}
