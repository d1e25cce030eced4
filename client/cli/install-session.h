/* What `install`, `uninstall` and `export --with-profiles` have in common. */
#pragma once

#include "client/cli/cli.h"
#include "client/install/install-target.h"

/* Connects to the service that the command is for, and waits until it is ready. */
int cli_connect_to_target(Cli *cli, InstallTarget *ret, Error *err);
/* Prints nothing with --json, whose result holds the notes. */
void print_target_notes(Cli *cli, const InstallTarget *target);
