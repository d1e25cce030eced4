#include "client/cups/queue/queue.h"

#include <fcntl.h>
#include <sys/mman.h>

#include "base/file.h"
#include "base/text.h"
#include "client/cups/ppd/filter-route.h"
#include "client/cups/queue/server.h"

ipp_t *queue_request(ipp_op_t operation, const char *name) {
    char uri[HTTP_MAX_URI];
    ipp_t *request = ippNewRequest(operation);
    httpAssembleURIf(HTTP_URI_CODING_ALL, uri, sizeof uri, "ipp", NULL, "localhost", 0, "/printers/%s", name);
    ippAddString(request, IPP_TAG_OPERATION, IPP_TAG_URI, "printer-uri", NULL, uri);
    ippAddString(request, IPP_TAG_OPERATION, IPP_TAG_NAME, "requesting-user-name", NULL, cupsUser());
    return request;
}

static int error_unreachable(Error *err) {
    return error_set(err, -EHOSTDOWN, "cannot reach CUPS at %s (is cupsd running?)", server_address());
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
        return error_unreachable(err);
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

static const char *text_of(Arena *arena, ipp_t *attributes, const char *name) {
    return arena_strdup(arena, ippGetString(ippFindAttribute(attributes, name, IPP_TAG_ZERO), 0, NULL));
}

static QueueStatus status_of(Arena *arena, ipp_t *attributes) {
    ipp_attribute_t *reasons = ippFindAttribute(attributes, "printer-state-reasons", IPP_TAG_ZERO);
    const char *monitor = text_of(arena, attributes, "port-monitor");
    QueueStatus status = {
        .uuid = text_of(arena, attributes, "printer-uuid"),
        .state = (ipp_pstate_t)ippGetInteger(ippFindAttribute(attributes, "printer-state", IPP_TAG_ENUM), 0),
        .message = text_of(arena, attributes, "printer-state-message"),
        .colour_mode = text_of(arena, attributes, "print-color-mode-default"),
    };

    for (int i = 0; i < ippGetCount(reasons); i++)
        if (!streq(ippGetString(reasons, i, NULL), "none"))
            LIST_PUSH(arena, &status.reasons, arena_strdup(arena, text_or(ippGetString(reasons, i, NULL), "")));
    if (monitor &&
        ippContainsString(ippFindAttribute(attributes, "port-monitor-supported", IPP_TAG_ZERO), monitor))
        status.port_monitor = monitor;
    return status;
}

int queue_read_attributes(Queue *queue, Error *err) {
    _cleanup_(ipp_deletep) ipp_t *response =
        cupsDoRequest(CUPS_HTTP_DEFAULT, queue_request(IPP_OP_GET_PRINTER_ATTRIBUTES, queue->name), "/");
    if (!response)
        return error_unreachable(err);
    if (ippGetStatusCode(response) == IPP_STATUS_ERROR_NOT_FOUND)
        return error_set(err, -ENOENT, "the queue %s has been deleted", queue->name);
    if (ippGetStatusCode(response) > IPP_STATUS_OK_CONFLICTING)
        return error_set(err, -EIO, "CUPS does not describe %s: %s", queue->name, cupsLastErrorString());

    queue->defaults = "";
    queue->mark = NULL;
    queue->members = (Strings){0};
    queue->browsed = false;
    for (ipp_attribute_t *attribute = ippFirstAttribute(response); attribute;
         attribute = ippNextAttribute(response))
        take_attribute(queue, attribute);

    queue->browsed |= startswith(queue->device, "implicitclass:") != NULL;
    queue->status = status_of(&queue->arena, response);
    return arena_check(&queue->arena, err);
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
    return queue_read_attributes(queue, err);
}

int memory_file(Span bytes, Error *err) {
    int fd = memfd_create("ppd", MFD_CLOEXEC);
    if (fd >= 0 && file_write_all(fd, bytes) >= 0 && lseek(fd, 0, SEEK_SET) == 0)
        return fd;

    int r = error_errno(err, "create", "a file in memory");
    closep(&fd);
    return r;
}

/* It takes the descriptor over. */
static int parse_file(int fd, ppd_file_t **ret, Error *err) {
    int line;
    *ret = ppdOpenFd(fd);
    return *ret ? 0 : error_set(err, -EBADMSG, "%s", ppdErrorString(ppdLastError(&line)));
}

int ppd_parse(Span text, ppd_file_t **ret, Error *err) {
    int fd = memory_file(text, err);
    return fd < 0 ? fd : parse_file(fd, ret, err);
}

static int take_ppd(Queue *queue, int status, Error *err) {
    if (status < 0)
        return error_set(err, status, "the PPD of %s cannot be read: %s", queue->name, err->message);

    FilterRules filters = ppd_filters(&queue->arena, buffer_span(&queue->text));
    queue->takes_pwg = queue->driverless = false;
    FOREACH (filter, &filters) {
        queue->takes_pwg |= strcaseeq(filter->destination, "image/pwg-raster");
        queue->driverless |=
            text_in_list(filter->source, "image/pwg-raster image/urf") && streq(filter->program, "-");
    }
    return 0;
}

int queue_from_ppd(const char *name, const char *ppd, Queue *queue, Error *err) {
    queue->name = arena_strdup(&queue->arena, name);
    queue->defaults = "";
    queue->is_ppd_only = true;
    int r = file_read(ppd, PPD_MAX, &queue->text, err);
    if (r < 0)
        return r;

    /* The filter comes this way, and its security policy may not allow it a file in memory. */
    int fd = open(ppd, O_RDONLY | O_CLOEXEC);
    return take_ppd(queue, fd < 0 ? error_errno(err, "open", ppd) : parse_file(fd, &queue->ppd, err), err);
}

/* libcups's own way takes a file in /etc/cups for the PPD of any server on this machine, and another server's
 * PPD for that of a raw queue which leads there. */
int queue_read_text(Queue *queue, Error *err) {
    struct stat file;
    _cleanup_(closep) int fd = memory_file((Span){0}, err);
    if (fd < 0)
        return fd;

    buffer_done(&queue->text);
    http_status_t status =
        cupsGetFd(CUPS_HTTP_DEFAULT, arena_printf(&queue->arena, "/printers/%s.ppd", queue->name), fd);
    if (status == HTTP_STATUS_NOT_FOUND)
        return 0;
    if (status == HTTP_STATUS_ERROR || status == HTTP_STATUS_SERVICE_UNAVAILABLE)
        return error_unreachable(err);
    if (status != HTTP_STATUS_OK)
        return error_set(err, -EIO, "CUPS does not give the PPD of %s: %s", queue->name, httpStatus(status));
    if (fstat(fd, &file) < 0 || (uint64_t)file.st_size > PPD_MAX)
        return error_set(err, -E2BIG, "the PPD of %s is over the limit of %zu MiB", queue->name, PPD_MAX / MIB);

    if (!buffer_extend(&queue->text, (size_t)file.st_size))
        return error_memory(err);
    return file_read_at(fd, 0, queue->text.data, queue->text.size, err);
}

static int parse_text(Queue *queue, Error *err) {
    ppdClose(TAKE(queue->ppd));
    if (queue->text.size == 0)
        return 0;
    return take_ppd(queue, ppd_parse(buffer_span(&queue->text), &queue->ppd, err), err);
}

int queue_read_ppd(Queue *queue, Error *err) {
    if (queue->is_class)
        return error_set(err, -ENOTSUP, "%s is a class; name one of its printers: %s", queue->name,
                         strings_join(&queue->arena, &queue->members, ", "));

    int r = queue_read_text(queue, err);
    if (r >= 0)
        r = parse_text(queue, err);
    if (r >= 0 && !queue->ppd)
        return error_set(err, -ENOTSUP, "the queue %s has no PPD; a raw queue cannot be colour-managed",
                         queue->name);
    return r;
}

int queue_reload(Queue *queue, Error *err) {
    /* The attributes come second, to show that cupsd has not ended in the middle of the text. */
    int r = queue_read_text(queue, err);
    if (r >= 0)
        r = queue_read_attributes(queue, err);
    return r < 0 ? r : parse_text(queue, err);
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
