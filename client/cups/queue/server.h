/* Which CUPS server this program talks to, as CUPS_SERVER or a client.conf has chosen it. */
#pragma once

#include "base/error.h"

/* For messages. It holds until this thread's next call. */
const char *server_address(void);
/* It is reached through a socket's file, and not over a network. */
bool server_is_socket(void);
/* It runs on this machine, and so uses this machine's profiles and papers. */
bool server_is_local(void);
/* It is the one that a program without those settings would reach. */
bool server_is_default(void);
/* Fails unless it is local. */
int server_require_local(Error *err);
/* Sets the choice aside. */
void server_use_default(void);

/* Whether a queue's device is itself a queue on a CUPS server, by its address. */
bool device_is_print_server(const char *uri);
