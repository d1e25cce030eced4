/* The commands for printing, in a build without CUPS. */
#include "client/cli/cli.h"
#include "client/cli/queue-facts.h"

int command_printer(Cli *cli, Error *err) {
    (void)cli;
    return error_set(err, -ENOTSUP, "this iccmatch was built without CUPS");
}

int command_jobs(Cli *cli, Error *err) {
    return command_printer(cli, err);
}

int command_paper(Cli *cli, Error *err) {
    return command_printer(cli, err);
}

int command_install(Cli *cli, Error *err) {
    return command_printer(cli, err);
}

int command_uninstall(Cli *cli, Error *err) {
    return command_printer(cli, err);
}

int export_with_profiles(Cli *cli, Error *err) {
    return command_printer(cli, err);
}

void printer_follow_change(Cli *cli) {
    (void)cli;
}

int select_for_printer(Cli *cli, const Pairs *further, Error *err) {
    (void)further;
    return command_printer(cli, err);
}

int check_queue_facts(Cli *cli, const Strings *only, QueueWarnings *ret, Error *err) {
    (void)cli;
    (void)only;
    (void)err;

    *ret = (QueueWarnings){0};
    return 0;
}
