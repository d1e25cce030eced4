/* The command line's way to the service. */
#pragma once

#include "client/cli/cli.h"

int cli_connect(Cli *cli, Error *err);
/* Waits until the service has looked at every file, and gives its status. ret may be NULL. */
int cli_await(Cli *cli, const Value **ret, Error *err);
/* Whether an option asks for another service than the system's. */
bool cli_names_service(const Cli *cli);
/* A second session, with a private daemon on these files and folders alone. Release it with cli_end_private().
 */
int cli_begin_private(const Cli *cli, const Strings *paths, Cli *ret, Error *err);
void cli_end_private(Cli *cli);

/* The words from first on, which must be NAME=VALUE. */
int cli_pairs(Cli *cli, size_t first, Pairs *ret, Error *err);
QueryOptions cli_query_options(const Cli *cli);
/* A request with the locale and the query options of the command line. pairs may be NULL. */
IccmatchRequest *cli_request(const Cli *cli, IccmatchMethod method, const Pairs *pairs);
/* Waits for as long as a scan takes, showing its progress on a terminal. */
int cli_call(Cli *cli, const IccmatchRequest *request, const Value **ret, Error *err);
/* A call that changes the assignments. Tells where the change has gone, if that is not where printing looks. */
int cli_change(Cli *cli, const IccmatchRequest *request, bool names_queue, const Value **ret, Error *err);
void cli_mark_stored(Cli *cli);
/* How advice starts a command, so that it reaches the same service. */
const char *cli_program(const Cli *cli);
/* The same, with the options of a private daemon. */
const char *cli_program_again(Cli *cli);
/* A method that takes one text. */
int cli_ask(Cli *cli, IccmatchMethod method, const char *text, const Value **ret, Error *err);
/* Select or FindLinks, with all pages of a long tie. It takes the request over. */
int cli_answer(Cli *cli, IccmatchRequest *request, const Value **ret, Error *err);

/* Starts a pager over a request, which it takes over. */
int cli_pager(Cli *cli, IccmatchRequest *owned, Pager *ret, Error *err);

/* The installed profile that a word names. An existing file is found by its path or else by its computed ID. */
int cli_find_installed(Cli *cli, const char *word, const Value **ret, Error *err);
/* The same, but a file that is not installed is read by a private daemon. */
int cli_find_any(Cli *cli, const char *word, const Value **ret, Error *err);
Exit exit_of_verdict(AnswerVerdict verdict);
Exit exit_of_answer(const Value *answer);
