#include "client/cups/queue.h"

#include "base/file.h"
#include "base/text.h"
#include "client/cups/route.h"

static ipp_t *request_for(ipp_op_t operation, const char *name) {
    char uri[HTTP_MAX_URI];
    ipp_t *request = ippNewRequest(operation);
    httpAssembleURIf(HTTP_URI_CODING_ALL, uri, sizeof uri, "ipp", NULL, "localhost", 0, "/printers/%s", name);
    ippAddString(request, IPP_TAG_OPERATION, IPP_TAG_URI, "printer-uri", NULL, uri);
    ippAddString(request, IPP_TAG_OPERATION, IPP_TAG_NAME, "requesting-user-name", NULL, cupsUser());
    return request;
}

static int list_queues(Arena *arena, bool classes_too, Strings *ret, Error *err) {
    ipp_t *request = ippNewRequest(IPP_OP_CUPS_GET_PRINTERS);
    ippAddString(request, IPP_TAG_OPERATION, IPP_TAG_KEYWORD, "requested-attributes", NULL, "printer-name");
    ippAddInteger(request, IPP_TAG_OPERATION, IPP_TAG_ENUM, "printer-type", 0);
    ippAddInteger(request, IPP_TAG_OPERATION, IPP_TAG_ENUM, "printer-type-mask",
                  classes_too ? 0 : CUPS_PRINTER_CLASS);
    _cleanup_(ipp_deletep) ipp_t *response = cupsDoRequest(CUPS_HTTP_DEFAULT, request, "/");
    *ret = (Strings){0};
    if (!response)
        return error_set(err, -EHOSTDOWN, "cannot reach CUPS at %s; is cupsd running?", cupsServer());
    for (ipp_attribute_t *name = ippFindAttribute(response, "printer-name", IPP_TAG_NAME); name;
         name = ippFindNextAttribute(response, "printer-name", IPP_TAG_NAME))
        LIST_PUSH(arena, ret, arena_strdup(arena, ippGetString(name, 0, NULL)));
    return arena_check(arena, err);
}

int queue_names(Arena *arena, Strings *ret, Error *err) {
    return list_queues(arena, /* classes_too= */ false, ret, err);
}

static void take_attribute(Queue *queue, ipp_attribute_t *attribute) {
    Arena *arena = &queue->arena;
    const char *name = text_or(ippGetName(attribute), ""), *text = ippGetString(attribute, 0, NULL);
    if (streq(name, "device-uri"))
        queue->device = arena_strdup(arena, text);
    else if (streq(name, "printer-info"))
        queue->info = arena_strdup(arena, text);
    else if (streq(name, "printer-is-temporary"))
        queue->temporary = ippGetBoolean(attribute, 0);
    else if (streq(name, "printer-type"))
        queue->is_class = ippGetInteger(attribute, 0) & CUPS_PRINTER_CLASS;
    else if (streq(name, "cups-browsed-default"))
        queue->browsed = true;
    else if (streq(name, QUEUE_MARK "-default"))
        queue->mark = arena_strdup(arena, text);
    else if (text && !strchr(text, '\'') && text_has_suffix(name, "-default") &&
             (startswith(name, QUEUE_MARK "-") || startswith(name, "print-rendering-intent")))
        queue->defaults = arena_printf(arena, "%s %.*s='%s'", queue->defaults,
                                       (int)(strlen(name) - strlen("-default")), name, text);
    for (int i = 0; streq(name, "member-names") && i < ippGetCount(attribute); i++)
        LIST_PUSH(arena, &queue->members, arena_strdup(arena, ippGetString(attribute, i, NULL)));
}

static bool describe_discovered(const char *name, Queue *queue) {
    cups_dest_t *found = strchr(name, '/') ? NULL : cupsGetNamedDest(CUPS_HTTP_DEFAULT, name, NULL);
    const char *device = found ? cupsGetOption("device-uri", found->num_options, found->options) : NULL;
    queue->temporary = device != NULL;
    queue->name = arena_strdup(&queue->arena, name);
    queue->device = arena_strdup(&queue->arena, device);
    cupsFreeDests(found ? 1 : 0, found);
    return queue->temporary;
}

int queue_describe(const char *name, Queue *queue, Error *err) {
    Suggestion suggestion = {.typed = name};
    Strings names;
    queue->defaults = "";
    int r = list_queues(&queue->arena, /* classes_too= */ true, &names, err);
    if (r < 0)
        return r;
    FOREACH (other, &names) {
        if (strcaseeq(*other, name))
            queue->name = *other;
        suggestion_offer(&suggestion, *other);
    }
    if (!queue->name)
        return describe_discovered(name, queue) ? 0
                                                : error_set(err, -ENOENT, "CUPS has no queue '%s'%s", name,
                                                            suggestion_text(&queue->arena, &suggestion));
    _cleanup_(ipp_deletep) ipp_t *response =
        cupsDoRequest(CUPS_HTTP_DEFAULT, request_for(IPP_OP_GET_PRINTER_ATTRIBUTES, queue->name), "/");
    if (!response)
        return error_set(err, -EHOSTDOWN, "CUPS does not describe %s: %s", name, cupsLastErrorString());
    for (ipp_attribute_t *attribute = ippFirstAttribute(response); attribute;
         attribute = ippNextAttribute(response))
        take_attribute(queue, attribute);
    queue->browsed |= startswith(queue->device, "implicitclass:") != NULL;
    return arena_check(&queue->arena, err);
}

static int load_ppd(Queue *queue, const char *path, Error *err) {
    buffer_done(&queue->text);
    ppdClose(queue->ppd);
    int line, r = file_read(path, PPD_MAX, &queue->text, err);
    queue->ppd = ppdOpenFile(path);
    Conversions filters = ppd_filters(&queue->arena, buffer_span(&queue->text));
    FOREACH (filter, &filters) {
        queue->takes_pwg |= strcaseeq(filter->destination, "image/pwg-raster");
        queue->driverless |=
            text_in_list(filter->source, "image/pwg-raster image/urf") && streq(filter->program, "-");
    }
    return r < 0 || queue->ppd ? r
                               : error_set(err, -EBADMSG, "the PPD of %s cannot be read: %s", queue->name,
                                           ppdErrorString(ppdLastError(&line)));
}

int queue_imagine(const char *name, const char *ppd, Queue *queue, Error *err) {
    queue->name = arena_strdup(&queue->arena, name);
    queue->defaults = "";
    queue->imagined = true;
    return load_ppd(queue, ppd, err);
}

int queue_read_ppd(Queue *queue, Error *err) {
    if (queue->is_class)
        return error_set(err, -ENOTSUP, "%s is a class; name one of its printers: %s", queue->name,
                         strings_join(&queue->arena, &queue->members, ", "));
    const char *path = cupsGetPPD2(CUPS_HTTP_DEFAULT, queue->name);
    if (!path)
        return error_set(err, -ENOTSUP, "the queue %s has no PPD; a raw queue cannot be colour-managed",
                         queue->name);
    int r = load_ppd(queue, path, err);
    unlink(path);
    return r;
}

int queue_open(const char *name, Queue *queue, Error *err) {
    int r = queue_describe(name, queue, err);
    return r < 0 ? r : queue_read_ppd(queue, err);
}

bool queue_is_nameless(const Queue *queue) {
    return text_in_list(queue->ppd->modelname, "Printer Unknown");
}

void queue_done(Queue *queue) {
    buffer_done(&queue->text);
    ppdClose(queue->ppd);
    arena_done(&queue->arena);
}

static const char *no_password(const char *prompt, http_t *http, const char *method, const char *resource,
                               void *data) {
    (void)prompt, (void)http, (void)method, (void)resource, (void)data;
    return NULL;
}

void cups_never_prompt(void) {
    cupsSetPasswordCB2(no_password, NULL);
}

bool queue_is_printing(const char *name) {
    ipp_t *request = request_for(IPP_OP_GET_PRINTER_ATTRIBUTES, name);
    ippAddString(request, IPP_TAG_OPERATION, IPP_TAG_KEYWORD, "requested-attributes", NULL, "printer-state");
    _cleanup_(ipp_deletep) ipp_t *response = cupsDoRequest(CUPS_HTTP_DEFAULT, request, "/");
    return ippGetInteger(ippFindAttribute(response, "printer-state", IPP_TAG_ENUM), 0) == IPP_PSTATE_PROCESSING;
}

int queue_change(const Queue *queue, Span text, const char *mark, Error *err) {
    char path[1024];
    bool same_text =
        text.size == queue->text.size && span_matches(text, 0, buffer_text(&queue->text), text.size);
    if (same_text && (mark == queue->mark || streq(mark, queue->mark)))
        return 0;
    _cleanup_(closep) int fd = cupsTempFd(path, sizeof path);
    if (fd < 0)
        return error_errno(err, "create", "a temporary file");
    int r = file_write_all(fd, text) < 0 ? error_errno(err, "write", path) : 0;
    /* cupsd would take it, and then print nothing. */
    ppd_file_t *parsed = r < 0 || same_text ? NULL : ppdOpenFile(path);
    if (r >= 0 && !same_text && !parsed)
        r = error_set(err, -EBADMSG, "its PPD could no longer be read: %s",
                      ppdErrorString(ppdLastError(&(int){0})));
    ppdClose(parsed);
    if (r >= 0) {
        ipp_t *request = request_for(IPP_OP_CUPS_ADD_MODIFY_PRINTER, queue->name);
        if (mark)
            ippAddString(request, IPP_TAG_PRINTER, IPP_TAG_NAME, QUEUE_MARK "-default", NULL, mark);
        else
            ippAddOutOfBand(request, IPP_TAG_PRINTER, IPP_TAG_DELETEATTR, QUEUE_MARK "-default");
        ippDelete(cupsDoFileRequest(CUPS_HTTP_DEFAULT, request, "/admin/", same_text ? NULL : path));
        if (cupsLastError() > IPP_STATUS_OK_CONFLICTING)
            r = error_set(err, -EPERM, "CUPS did not change %s: %s; it takes root or the group lpadmin",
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
