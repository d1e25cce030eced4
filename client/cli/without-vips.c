/* The command convert, in a build without libvips. */
#include "client/cli/cli.h"

int command_convert(Cli *cli, Error *err) {
    (void)cli;
    return error_set(err, -ENOTSUP, "this iccmatch was built without libvips");
}
