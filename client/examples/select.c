/* Prints the profile for a printer and a paper. Build it with:
 *
 *     cc select.c $(pkg-config --cflags --libs libiccmatch) */
#include <iccmatch.h>
#include <stdio.h>

int main(int argc, char *argv[]) {
    IccmatchClient *client = NULL;
    if (argc != 3 || iccmatch_client_new(ICCMATCH_SERVICE_ANY, &client) < 0) {
        fputs("Usage: select PRINTER PAPER\n", stderr);
        return 2;
    }

    IccmatchRequest *request = iccmatch_request_new(ICCMATCH_SELECT);
    iccmatch_request_add_pair(request, "printer", argv[1]);
    iccmatch_request_add_pair(request, "paper", argv[2]);

    IccmatchReply *reply = NULL;
    if (iccmatch_call(client, request, &reply) < 0)
        fprintf(stderr, "%s\n", iccmatch_client_error(client));
    const char *path = iccmatch_reply_path(reply); /* NULL for a tie or none */
    bool printed = path && puts(path) >= 0;

    iccmatch_reply_free(reply);
    iccmatch_request_free(request);
    iccmatch_client_free(client);
    return printed ? 0 : 1;
}
