/* The functions of queue.h that ask cupsd for its queues, their attributes and the text of their PPDs. */
#include "base/file.h"
#include "base/text.h"
#include "client/cups/ppd/filter-route.h"
#include "client/cups/queue/queue.h"
#include "client/cups/queue/server.h"

#define DEFAULT_SUFFIX "-default"

static int error_unreachable(Error *err) {
    return error_set(err, -EHOSTDOWN, "cannot reach CUPS at %s (is cupsd running?)", server_address());
}

static int list_queues(Arena *arena, bool classes_too, Strings *ret, Error *err) {
    *ret = (Strings){0};

    ipp_t *request = ippNewRequest(IPP_OP_CUPS_GET_PRINTERS);
    ippAddString(request, IPP_TAG_OPERATION, IPP_TAG_KEYWORD, "requested-attributes", NULL, "printer-name");
    ippAddInteger(request, IPP_TAG_OPERATION, IPP_TAG_ENUM, "printer-type", 0);
    ippAddInteger(request, IPP_TAG_OPERATION, IPP_TAG_ENUM, "printer-type-mask",
                  classes_too ? 0 : CUPS_PRINTER_CLASS);

    _cleanup_(ipp_deletep) ipp_t *response = cupsDoRequest(CUPS_HTTP_DEFAULT, request, "/");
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

/* Returns NULL if the attribute is absent. libcups's getters take that, and give NULL, 0 or false. */
static ipp_attribute_t *find_attribute(ipp_t *response, const char *name) {
    return ippFindAttribute(response, name, IPP_TAG_ZERO);
}

static const char *attribute_text(Arena *arena, ipp_t *response, const char *name) {
    return arena_strdup(arena, ippGetString(find_attribute(response, name), 0, NULL));
}

static Strings attribute_texts(Arena *arena, ipp_t *response, const char *name) {
    ipp_attribute_t *attribute = find_attribute(response, name);

    Strings texts = {0};
    for (int i = 0; i < ippGetCount(attribute); i++)
        LIST_PUSH(arena, &texts, arena_strdup(arena, text_or(ippGetString(attribute, i, NULL), "")));
    return texts;
}

static bool is_default_of_our_job_option(const char *name) {
    bool is_ours = startswith(name, QUEUE_MARK "-") || startswith(name, "print-rendering-intent");
    return is_ours && text_has_suffix(name, DEFAULT_SUFFIX) && !streq(name, QUEUE_MARK DEFAULT_SUFFIX);
}

/* Returns the queue's defaults for our job options, as job options. Their names are not known beforehand. */
static const char *read_job_defaults(Arena *arena, ipp_t *response) {
    const char *options = "";

    for (ipp_attribute_t *attribute = ippFirstAttribute(response); attribute;
         attribute = ippNextAttribute(response)) {
        const char *name = text_or(ippGetName(attribute), "");
        const char *value = ippGetString(attribute, 0, NULL);
        if (!is_default_of_our_job_option(name) || !value || strchr(value, '\''))
            continue;

        int option_length = (int)(strlen(name) - strlen(DEFAULT_SUFFIX));
        options = arena_printf(arena, "%s %.*s='%s'", options, option_length, name, value);
    }
    return options;
}

static QueueStatus read_status(Arena *arena, ipp_t *response) {
    QueueStatus status = {0};
    status.uuid = attribute_text(arena, response, "printer-uuid");
    status.state = (ipp_pstate_t)ippGetInteger(find_attribute(response, "printer-state"), 0);
    status.message = attribute_text(arena, response, "printer-state-message");
    status.colour_mode = attribute_text(arena, response, "print-color-mode-default");

    Strings reasons = attribute_texts(arena, response, "printer-state-reasons");
    FOREACH (reason, &reasons)
        if (!streq(*reason, "none"))
            LIST_PUSH(arena, &status.reasons, *reason);

    const char *monitor = attribute_text(arena, response, "port-monitor");
    if (monitor && ippContainsString(find_attribute(response, "port-monitor-supported"), monitor))
        status.port_monitor = monitor;
    return status;
}

int queue_read_attributes(Queue *queue, Error *err) {
    ipp_t *request = queue_request(IPP_OP_GET_PRINTER_ATTRIBUTES, queue->name);
    _cleanup_(ipp_deletep) ipp_t *response = cupsDoRequest(CUPS_HTTP_DEFAULT, request, "/");
    if (!response)
        return error_unreachable(err);
    if (ippGetStatusCode(response) == IPP_STATUS_ERROR_NOT_FOUND)
        return error_set(err, -ENOENT, "the queue %s has been deleted", queue->name);
    if (ippGetStatusCode(response) > IPP_STATUS_OK_CONFLICTING)
        return error_set(err, -EIO, "CUPS does not describe %s: %s", queue->name, cupsLastErrorString());

    Arena *arena = &queue->arena;
    queue->device = attribute_text(arena, response, "device-uri");
    queue->info = attribute_text(arena, response, "printer-info");
    queue->defaults = read_job_defaults(arena, response);
    queue->mark = attribute_text(arena, response, QUEUE_MARK DEFAULT_SUFFIX);
    queue->members = attribute_texts(arena, response, "member-names");
    queue->status = read_status(arena, response);

    queue->is_class = ippGetInteger(find_attribute(response, "printer-type"), 0) & CUPS_PRINTER_CLASS;
    queue->takes_added_types =
        ippContainsString(find_attribute(response, "document-format-supported"), TYPE_HEIC);
    queue->temporary = ippGetBoolean(find_attribute(response, "printer-is-temporary"), 0);
    queue->browsed =
        find_attribute(response, "cups-browsed-default") || startswith(queue->device, "implicitclass:");
    return arena_check(arena, err);
}

/* Returns whether libcups finds a printer of this name on the network. */
static bool describe_discovered_printer(const char *name, Queue *queue) {
    queue->name = arena_strdup(&queue->arena, name);
    if (strchr(name, '/'))
        return false;

    cups_dest_t *printer = cupsGetNamedDest(CUPS_HTTP_DEFAULT, name, NULL);
    if (!printer)
        return false;

    const char *device = cupsGetOption("device-uri", printer->num_options, printer->options);
    queue->device = arena_strdup(&queue->arena, device);
    queue->temporary = device != NULL;
    cupsFreeDests(1, printer);
    return queue->temporary;
}

int queue_describe(const char *name, Queue *queue, Error *err) {
    queue->defaults = "";

    Strings known_names;
    int r = list_queues(&queue->arena, /* classes_too= */ true, &known_names, err);
    if (r < 0)
        return r;

    Suggestion suggestion = {.typed = name};
    FOREACH (known, &known_names) {
        if (strcaseeq(*known, name))
            queue->name = *known;
        suggestion_offer(&suggestion, *known);
    }

    if (queue->name)
        return queue_read_attributes(queue, err);
    if (describe_discovered_printer(name, queue))
        return 0;
    return error_set(err, -ENOENT, "CUPS has no queue '%s'%s", name,
                     suggestion_text(&queue->arena, &suggestion));
}

/* This does not use cupsGetPPD(), which takes a file in /etc/cups for the PPD of any server on this machine,
 * and another server's PPD for that of a raw queue which leads there. */
int queue_read_text(Queue *queue, Error *err) {
    _cleanup_(closep) int fd = memory_file((Span){0}, err);
    if (fd < 0)
        return fd;

    buffer_done(&queue->text);
    const char *resource = arena_printf(&queue->arena, "/printers/%s.ppd", queue->name);
    http_status_t status = cupsGetFd(CUPS_HTTP_DEFAULT, resource, fd);
    if (status == HTTP_STATUS_NOT_FOUND)
        return 0;
    if (status == HTTP_STATUS_ERROR || status == HTTP_STATUS_SERVICE_UNAVAILABLE)
        return error_unreachable(err);
    if (status != HTTP_STATUS_OK)
        return error_set(err, -EIO, "CUPS does not give the PPD of %s: %s", queue->name, httpStatus(status));

    struct stat file;
    if (fstat(fd, &file) < 0 || (uint64_t)file.st_size > PPD_MAX)
        return error_set(err, -E2BIG, "the PPD of %s is over the limit of %zu MiB", queue->name, PPD_MAX / MIB);

    if (!buffer_extend(&queue->text, (size_t)file.st_size))
        return error_memory(err);
    return file_read_at(fd, 0, queue->text.data, queue->text.size, err);
}
