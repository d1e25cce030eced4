/* Reads the conditions and facts that a command is given as NAME=VALUE. */
#pragma once

#include "client/cli/cli.h"

/* Appends a pair for each of the command's words from position `first` on. It also checks --limit, which only
 * commands that take pairs have. */
int cli_pairs(Cli *cli, size_t first, Pairs *ret, Error *err);
