/* Lists the commands of iccmatch, with what each takes and the texts of its help. */
#pragma once

#include "client/cli/cli.h"

#define OPTION_BIT(option) (UINT64_C(1) << (option))

typedef struct CommandInfo {
    const char *name;
    const char *arguments; /* as the usage line shows them */
    const char *summary;   /* starts with a small letter */
    const char *example;   /* the words after the command's name */
    CommandFunction run;
    size_t words_min;
    size_t words_max;
    uint64_t options; /* an OPTION_BIT() for each option that it takes beside the general ones */
} CommandInfo;

extern const CommandInfo command_infos[];
extern const size_t command_count;

/* Fails with a suggestion if no command has this name. */
int find_command(Arena *arena, const char *name, const CommandInfo **ret, Error *err);
/* Fails if the command line has an option or a number of words that the command does not take. */
int check_command_usage(const CommandInfo *command, const Cli *cli, Error *err);
