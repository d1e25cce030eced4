#include "client/cups/queue/cups-helpers.h"

#include <fcntl.h>
#include <sys/mman.h>

#include "base/file.h"

ipp_t *queue_request(ipp_op_t operation, const char *name) {
    char uri[HTTP_MAX_URI];
    httpAssembleURIf(HTTP_URI_CODING_ALL, uri, sizeof uri, "ipp", NULL, "localhost", 0, "/printers/%s", name);

    ipp_t *request = ippNewRequest(operation);
    ippAddString(request, IPP_TAG_OPERATION, IPP_TAG_URI, "printer-uri", NULL, uri);
    ippAddString(request, IPP_TAG_OPERATION, IPP_TAG_NAME, "requesting-user-name", NULL, cupsUser());
    return request;
}

static const char *give_no_password(const char *prompt, http_t *http, const char *method, const char *resource,
                                    void *data) {
    (void)prompt, (void)http, (void)method, (void)resource, (void)data;
    return NULL;
}

void cups_never_prompt(void) {
    cupsSetPasswordCB2(give_no_password, NULL);
}

int memory_file(Span bytes, Error *err) {
    int fd = memfd_create("ppd", MFD_CLOEXEC);
    if (fd >= 0 && file_write_all(fd, bytes) >= 0 && lseek(fd, 0, SEEK_SET) == 0)
        return fd;

    int r = error_errno(err, "create", "a file in memory");
    closep(&fd);
    return r;
}

/* libcups closes the descriptor. */
static int parse_descriptor(int fd, ppd_file_t **ret, Error *err) {
    *ret = ppdOpenFd(fd);
    if (*ret)
        return 0;

    int line;
    return error_set(err, -EBADMSG, "%s", ppdErrorString(ppdLastError(&line)));
}

int ppd_parse(Span text, ppd_file_t **ret, Error *err) {
    int fd = memory_file(text, err);
    if (fd < 0)
        return fd;

    return parse_descriptor(fd, ret, err);
}

int ppd_parse_file(const char *path, ppd_file_t **ret, Error *err) {
    int fd = open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0)
        return error_errno(err, "open", path);

    return parse_descriptor(fd, ret, err);
}
