/* Turns the profiles that people have put on devices in colord into a table of assignments. */
#pragma once

#include "client/cli/cli.h"

/* Reads colord's mapping.db at this path. It tells the user of each mapping that it has to skip. */
int colord_mappings_as_csv(Cli *cli, const char *path, const char **ret, Error *err);
