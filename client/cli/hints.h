/* Guesses what a person may have meant, after a command has found nothing or has failed. */
#pragma once

#include "client/cli/cli.h"

/* Prints advice on the conditions after the verdict none. The service must be connected. */
void hint_at_conditions(Cli *cli, const Pairs *conditions, const Answer *answer);
/* Returns an ending for an error message, which names the command that takes this kind of file. It is "" if
 * there is nothing to advise. */
const char *hint_at_command(Arena *arena, const char *command, const char *path);
