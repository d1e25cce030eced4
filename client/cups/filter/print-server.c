#include "client/cups/filter/print-server.h"

#include <cups/backend.h>

#include "base/text.h"
#include "client/cups/filter/cups-log.h"
#include "client/cups/queue.h"

#define FIRST_WITHOUT_COPIES "2.4.12"
#define TIMEOUT_SEC 10

bool device_is_print_server(void) {
    const char *uri = getenv("DEVICE_URI");
    const char *host = uri ? strstr(uri, "://") : NULL;
    const char *path = host ? strchr(host + strlen("://"), '/') : NULL;
    bool is_ipp = startswith(uri, "ipp") || startswith(uri, "http") || startswith(uri, "dnssd");
    /* That is how CUPS writes the address of a queue that it has found on the network. */
    bool is_discovered_queue = streq(path, "/cups") || startswith(path, "/cups?");
    return is_ipp && (is_discovered_queue || startswith(path, "/printers/") || startswith(path, "/classes/"));
}

/* NULL if it does not answer. */
static ipp_t *ask_version(void) {
    char scheme[32], user[HTTP_MAX_URI], host[HTTP_MAX_HOST], resource[HTTP_MAX_URI], uri[HTTP_MAX_URI];
    int port;
    const char *device = cupsBackendDeviceURI((char *[]){NULL});
    if (!device || httpSeparateURI(HTTP_URI_CODING_ALL, device, scheme, sizeof scheme, user, sizeof user, host,
                                   sizeof host, &port, resource, sizeof resource) < HTTP_URI_STATUS_OK)
        return NULL;

    /* What follows a question mark is for the backend. */
    *strchrnul(resource, '?') = '\0';
    httpAssembleURI(HTTP_URI_CODING_ALL, uri, sizeof uri, "ipp", NULL, host, port, resource);
    bool is_encrypted = text_in_list(scheme, "ipps https");
    http_t *http = httpConnect2(host, port, NULL, AF_UNSPEC,
                                is_encrypted ? HTTP_ENCRYPTION_ALWAYS : HTTP_ENCRYPTION_IF_REQUESTED,
                                /* blocking= */ 1, TIMEOUT_SEC * 1000, NULL);
    if (!http)
        return NULL;

    ipp_t *request = ippNewRequest(IPP_OP_GET_PRINTER_ATTRIBUTES);
    ippAddString(request, IPP_TAG_OPERATION, IPP_TAG_URI, "printer-uri", NULL, uri);
    ippAddString(request, IPP_TAG_OPERATION, IPP_TAG_KEYWORD, "requested-attributes", NULL, "cups-version");
    cups_never_prompt();
    httpSetTimeout(http, TIMEOUT_SEC, NULL, NULL);
    ipp_t *response = cupsDoRequest(http, request, resource);
    httpClose(http);
    return response;
}

bool print_server_copies_raster(void) {
    _cleanup_(ipp_deletep) ipp_t *response = ask_version();
    /* Too few sheets are the smaller harm than each copy copied again. */
    if (!response) {
        cups_log("WARNING", "the print server does not say whether it makes copies, so there may be only one");
        return true;
    }

    const char *version = ippGetString(ippFindAttribute(response, "cups-version", IPP_TAG_TEXT), 0, NULL);
    return version && strverscmp(version, FIRST_WITHOUT_COPIES) < 0;
}
