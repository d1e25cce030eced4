/* Connects the command line to the service that its options name, and makes requests with those options. The
 * calls themselves are those of client/common/service.h, on cli->service. */
#pragma once

#include "client/cli/cli.h"

/* Sets up cli->service, unless that is done already. Its calls wait for as long as a scan takes, and show the
 * progress on a terminal. */
int cli_connect(Cli *cli, Error *err);
/* Connects, waits until the service has looked at every file, and gives its status. ret may be NULL. */
int cli_await(Cli *cli, ServiceStatus *ret, Error *err);
/* Returns whether an option asks for another service than the system's. */
bool cli_names_service(const Cli *cli);

/* Starts a second session, with a private daemon on these files and folders alone. Release it with
 * cli_end_private(), even after a failure. */
int cli_begin_private(const Cli *cli, const Strings *paths, Cli *ret, Error *err);
void cli_end_private(Cli *cli);

/* Returns the words with which advice starts a command, so that it reaches the system's service if this one
 * did. */
const char *cli_program(const Cli *cli);
/* Returns what cli_program() does, with --user and the options of a private daemon if they were given. */
const char *cli_program_again(Cli *cli);

QueryOptions cli_query_options(const Cli *cli);
/* Returns a request with the locale and the options of the command line. pairs may be NULL. */
IccmatchRequest *cli_request(const Cli *cli, IccmatchMethod method, const Pairs *pairs);
/* Returns a request like cli_request()'s, for a method that takes a text. */
IccmatchRequest *cli_request_with_text(const Cli *cli, IccmatchMethod method, const char *text);

/* Connects, and starts a pager over the request, which it takes over even if it fails. */
int cli_pager(Cli *cli, IccmatchRequest *owned, Pager *ret, Error *err);

/* Connects, and makes a call that changes the assignments. It tells the user if the change has gone to a
 * service that printing does not ask. ret may be NULL. */
int cli_change(Cli *cli, const IccmatchRequest *request, bool names_queue, const Value **ret, Error *err);
/* Records that a change is made, so that a failure to print the report cannot end in a failing status. */
void cli_mark_stored(Cli *cli);

/* Notes that the menus of the profile's queues are to follow a change. */
void cli_touch_queues_of(Cli *cli, const ProfileInfo *profile);

Exit exit_of_verdict(AnswerVerdict verdict);
