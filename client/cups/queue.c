#include "client/cups/queue.h"

#include "base/file.h"
#include "base/text.h"

int queue_names(Arena *arena, Strings *ret, Error *err) {
    ipp_t *request = ippNewRequest(IPP_OP_CUPS_GET_PRINTERS);
    ippAddString(request, IPP_TAG_OPERATION, IPP_TAG_KEYWORD, "requested-attributes", NULL, "printer-name");
    ipp_t *response = cupsDoRequest(CUPS_HTTP_DEFAULT, request, "/");
    *ret = (Strings){0};
    if (!response)
        return error_set(err, -EHOSTDOWN, "cannot reach CUPS at %s: %s", cupsServer(), cupsLastErrorString());
    for (ipp_attribute_t *name = ippFindAttribute(response, "printer-name", IPP_TAG_NAME); name;
         name = ippFindNextAttribute(response, "printer-name", IPP_TAG_NAME))
        LIST_PUSH(arena, ret, arena_strdup(arena, ippGetString(name, 0, NULL)));
    ippDelete(response);
    return arena_check(arena, err);
}

int queue_open(const char *name, Queue *queue, Error *err) {
    _cleanup_(arena_done) Arena arena = {0};
    Suggestion suggestion = {.typed = name};
    Strings names;
    int r = queue_names(&arena, &names, err);
    if (r < 0)
        return r;
    FOREACH (other, &names) {
        if (strcaseeq(*other, name))
            snprintf(queue->name, sizeof queue->name, "%s", *other);
        suggestion_offer(&suggestion, *other);
    }
    if (!*queue->name)
        return error_set(err, -ENOENT, "CUPS has no queue '%s'%s", name, suggestion_text(&arena, &suggestion));

    const char *path = cupsGetPPD2(CUPS_HTTP_DEFAULT, queue->name);
    if (!path)
        return error_set(err, -ENOTSUP, "the queue %s has no PPD; a raw queue cannot be colour-managed", name);
    r = file_read(path, PPD_MAX, &queue->text, err);
    queue->ppd = ppdOpenFile(path);
    unlink(path);
    int line;
    return r < 0 || queue->ppd ? r
                               : error_set(err, -EBADMSG, "the PPD of %s cannot be read: %s", name,
                                           ppdErrorString(ppdLastError(&line)));
}

void queue_done(Queue *queue) {
    buffer_done(&queue->text);
    ppdClose(queue->ppd);
}

int queue_replace_ppd(const Queue *queue, Span text, Error *err) {
    char path[1024], uri[HTTP_MAX_URI];
    _cleanup_(closep) int fd = cupsTempFd(path, sizeof path);
    if (fd < 0)
        return error_errno(err, "create", "a temporary file");
    int r = file_write_all(fd, text) < 0 ? error_errno(err, "write", path) : 0;
    if (r >= 0) {
        ipp_t *request = ippNewRequest(IPP_OP_CUPS_ADD_MODIFY_PRINTER);
        httpAssembleURIf(HTTP_URI_CODING_ALL, uri, sizeof uri, "ipp", NULL, "localhost", 0, "/printers/%s",
                         queue->name);
        ippAddString(request, IPP_TAG_OPERATION, IPP_TAG_URI, "printer-uri", NULL, uri);
        ippAddString(request, IPP_TAG_OPERATION, IPP_TAG_NAME, "requesting-user-name", NULL, cupsUser());
        ippDelete(cupsDoFileRequest(CUPS_HTTP_DEFAULT, request, "/admin/", path));
        if (cupsLastError() > IPP_STATUS_OK_CONFLICTING)
            r = error_set(err, -EACCES, "CUPS did not change %s: %s; it takes root or the group lpadmin",
                          queue->name, cupsLastErrorString());
    }
    unlink(path);
    return r;
}

int queue_check_filter(const char *filter, Error *err) {
    _cleanup_(arena_done) Arena arena = {0};
    size_t level = 0;
    for (const char *path = filter; strlen(path) > 1; path = path_parent(&arena, path), level++) {
        struct stat status;
        if (stat(path, &status) < 0)
            return error_set(err, -ENOENT, "the filter %s is not installed (on Debian it is in iccmatch-cups)",
                             filter);
        if (!(status.st_mode & S_IXOTH))
            return error_set(err, -EACCES, "CUPS could not run the filter, because %s is closed to other users",
                             path);
        if (level < 2 && (status.st_uid != 0 || (status.st_mode & (S_IWGRP | S_IWOTH))))
            return error_set(err, -EACCES,
                             "CUPS would refuse the filter, because %s is not root's alone; install as root",
                             path);
    }
    return 0;
}
