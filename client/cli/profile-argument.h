/* Finds the profile that a word on the command line names: a path, an ID, a file name or a description. These
 * functions connect as needed, and their results last as long as cli->arena. */
#pragma once

#include "client/cli/cli.h"

/* Asks the service for a profile by a reference as Get takes it, without looking at any file. */
int cli_get_profile(Cli *cli, const char *reference, ProfileInfo *ret, Error *err);

/* Finds an installed profile. An existing file is found by its path, or else by its computed ID. */
int cli_find_installed(Cli *cli, const char *word, ProfileInfo *ret, Error *err);
/* Finds an installed profile, or has a private daemon read a file that is not installed. */
int cli_find_any(Cli *cli, const char *word, ProfileInfo *ret, Error *err);

/* Has a private daemon read these absolute paths, and gives the profile at the first of them. */
int cli_read_privately(Cli *cli, const Strings *paths, ProfileInfo *ret, Error *err);
