/* Tells which CUPS server this program talks to, as CUPS_SERVER or a client.conf has chosen it. */
#pragma once

#include "base/error.h"

/* Returns the server's address for messages. It is valid until this thread's next call. */
const char *server_address(void);
/* Returns whether the server is reached through a socket's file, and not over a network. */
bool server_is_socket(void);
/* Returns whether the server runs on this machine, and so uses this machine's profiles and papers. */
bool server_is_local(void);
/* Returns whether it is the server that a program would reach without CUPS_SERVER or a client.conf. */
bool server_is_default(void);
/* Fails with -EREMOTE unless the server runs on this machine. */
int server_require_local(Error *err);
/* Makes libcups talk to this machine's usual server, whatever has been chosen. */
void server_use_default(void);

/* Returns whether a queue's device is itself a queue on a CUPS server, judging by its address. */
bool device_is_print_server(const char *uri);
