/* Lists the options of iccmatch, and parses the command line. */
#pragma once

#include "client/cli/cli.h"

typedef struct OptionInfo {
    const char *name;
    const char *argument; /* what the help calls its value; NULL for a flag */
    const char *help;
} OptionInfo;

extern const OptionInfo option_infos[N_OPTIONS];

/* Fills cli->options and cli->words. The words then still start with the command's name. */
int cli_parse_arguments(Cli *cli, int argc, char *argv[], Error *err);
/* Removes the first of the words, and returns it. Returns NULL if there is none. */
const char *cli_shift_word(Cli *cli);
