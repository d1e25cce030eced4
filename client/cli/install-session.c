#include "client/cli/install-session.h"

#include "client/cli/output.h"
#include "client/cli/session.h"

int cli_connect_to_target(Cli *cli, InstallTarget *ret, Error *err) {
    if (cli_has(cli, OPTION_PPD) && !cli_has(cli, OPTION_QUEUE))
        return error_set(err, -EINVAL, "--ppd needs --queue, the name that the queue is to have");

    /* Jobs print with the system's profiles, and not with a user's. */
    cli->prefer_system |= cli_has(cli, OPTION_QUEUE) || geteuid() == 0;
    cli->quiet = !cli_has(cli, OPTION_QUEUE) || cli_has(cli, OPTION_PPD);
    int r = cli_await(cli, NULL, err);

    *ret = (InstallTarget){
        .arena = &cli->arena,
        .service = {.client = cli->service.client},
        .queue = cli_option(cli, OPTION_QUEUE),
        .ppd = cli_option(cli, OPTION_PPD),
    };
    return r;
}

void print_target_notes(Cli *cli, const InstallTarget *target) {
    if (cli_has(cli, OPTION_JSON))
        return;

    FOREACH (note, &target->notes)
        print_wrapped(stderr, arena_printf(&cli->arena, "note: %s", *note));
}
