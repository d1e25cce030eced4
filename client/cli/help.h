/* Prints the text of --help. */
#pragma once

#include "client/cli/commands.h"

/* Prints the help for a command, or for the whole program if the command is NULL. */
void print_help(const CommandInfo *command);
