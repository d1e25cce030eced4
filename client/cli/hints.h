/* What a person may have meant. */
#pragma once

#include "client/cli/cli.h"

/* After the verdict none. */
void hint_at_conditions(Cli *cli, const Pairs *conditions, const Answer *answer);
/* For the end of an error: the command that takes this kind of file, unless that is the one that failed. */
const char *hint_at_command(Arena *arena, const char *command, const char *path);
