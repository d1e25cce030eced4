/* The commands for printing, in a build without CUPS. */
#include "client/cli/cli.h"

int command_printer(Cli *cli, Error *err) {
    (void)cli;
    return error_set(err, -ENOTSUP, "this iccmatch was built without CUPS");
}

int command_install(Cli *cli, Error *err) {
    return command_printer(cli, err);
}

int command_uninstall(Cli *cli, Error *err) {
    return command_printer(cli, err);
}

void printer_follow_change(Cli *cli) {
    (void)cli;
}

int select_for_printer(Cli *cli, const Pairs *further, Error *err) {
    (void)further;
    return command_printer(cli, err);
}

int printer_check_facts(Cli *cli, const Value **ret, Error *err) {
    (void)cli, (void)err;
    *ret = NULL;
    return 0;
}
