#include "client/cups/queue/queue-write.h"

#include "base/text.h"
#include "client/cups/queue/server.h"

#define CONNECT_TIMEOUT_MS 30000
/* The device of a queue that was made without one. */
#define NO_DEVICE "file:///dev/null"

QueueConfig queue_config(const Queue *queue) {
    return (QueueConfig){buffer_span(&queue->text), queue->mark};
}

static bool has_text(const Queue *queue, Span text) {
    return text.size == queue->text.size && span_matches(text, 0, buffer_text(&queue->text), text.size);
}

bool queue_has_config(const Queue *queue, QueueConfig setup) {
    return has_text(queue, setup.text) && streq(text_or(queue->mark, ""), text_or(setup.mark, ""));
}

int queue_check_idle(const Queue *queue, Error *err) {
    if (queue->status.state != IPP_PSTATE_PROCESSING)
        return 0;
    return error_set(err, -EBUSY,
                     "%s is printing, and a change would start that job anew; try again afterwards",
                     queue->name);
}

/* The text is read last. A job that starts meanwhile has not printed yet, but a change would be lost. */
static int check_unchanged(const Queue *queue, bool must_be_idle, Error *err) {
    _cleanup_(queue_done) Queue now = {.name = queue->name};
    int r = queue_read_attributes(&now, err);
    if (r >= 0 && must_be_idle)
        r = queue_check_idle(&now, err);
    if (r >= 0)
        r = queue_read_text(&now, err);
    if (r < 0)
        return r;

    bool is_same_queue = streq(text_or(now.status.uuid, ""), text_or(queue->status.uuid, ""));
    if (is_same_queue && queue_has_config(&now, queue_config(queue)))
        return 0;
    return error_set(err, -ESTALE, "another program keeps changing %s", queue->name);
}

static void http_closep(http_t **http) {
    httpClose(*http);
}

/* What has become of one try at a request. */
typedef struct Exchange {
    http_status_t status;
    bool finished; /* cupsd may have got all of it */
    bool answered;
} Exchange;

/* Closing the connection after a failure makes cupsd drop the unfinished request. */
static int exchange(http_t *http, const Queue *queue, ipp_t *request, Span ppd, Exchange *ret, Error *err) {
    int r = ppd.size == 0 ? check_unchanged(queue, /* must_be_idle= */ false, err) : 0;
    if (r < 0)
        return r;

    http_status_t status = cupsSendRequest(http, request, ADMIN_RESOURCE, ippLength(request) + ppd.size);
    if (ppd.size > 0 && status == HTTP_STATUS_CONTINUE)
        status = cupsWriteRequestData(http, (const char *)ppd.data, ppd.size - 1);

    *ret = (Exchange){.finished = ppd.size == 0 || status == HTTP_STATUS_CONTINUE};
    if (ppd.size > 0 && ret->finished) {
        httpFlushWrite(http);
        r = check_unchanged(queue, /* must_be_idle= */ true, err);
        if (r < 0)
            return r;
        status = cupsWriteRequestData(http, (const char *)ppd.data + ppd.size - 1, 1);
    }

    /* A write also fails when cupsd has answered early and hung up, as it does to ask for credentials. */
    if (status == HTTP_STATUS_CONTINUE || status == HTTP_STATUS_OK || status == HTTP_STATUS_ERROR) {
        _cleanup_(ipp_deletep) ipp_t *response = cupsGetResponse(http, ADMIN_RESOURCE);
        ret->answered = response != NULL;
        status = httpGetStatus(http);
    }
    ret->status = status;
    return 0;
}

int error_refused(const char *subject, Error *err) {
    ipp_status_t status = cupsLastError();
    bool lacks_rights = status == IPP_STATUS_ERROR_FORBIDDEN || status == IPP_STATUS_ERROR_NOT_AUTHENTICATED ||
                        status == IPP_STATUS_ERROR_NOT_AUTHORIZED ||
                        status == IPP_STATUS_ERROR_CUPS_AUTHENTICATION_CANCELED;
    if (lacks_rights)
        return error_set(err, -EPERM, "CUPS did not change %s: %s; it takes root or the group lpadmin", subject,
                         cupsLastErrorString());
    return error_set(err, -EIO, "CUPS did not change %s: %s", subject, cupsLastErrorString());
}

/* Takes the request over. ppd is empty where that stays as it is. */
static int send_change(const Queue *queue, ipp_t *owned, Span ppd, Error *err) {
    _cleanup_(ipp_deletep) ipp_t *request = owned;
    _cleanup_(http_closep) http_t *http =
        httpConnect2(cupsServer(), ippPort(), NULL, AF_UNSPEC, cupsEncryption(),
                     /* blocking= */ 1, CONNECT_TIMEOUT_MS, NULL);
    /* libcups has got the password or the encryption when it gives these two, and the request is to be
     * repeated. */
    Exchange last = {.status = http ? HTTP_STATUS_UNAUTHORIZED : HTTP_STATUS_ERROR};
    while (last.status == HTTP_STATUS_UNAUTHORIZED || last.status == HTTP_STATUS_UPGRADE_REQUIRED) {
        int r = exchange(http, queue, request, ppd, &last, err);
        if (r < 0)
            return r;
    }

    if (last.answered)
        return cupsLastError() <= IPP_STATUS_OK_CONFLICTING ? 0 : error_refused(queue->name, err);
    if (last.status == HTTP_STATUS_CUPS_AUTHORIZATION_CANCELED)
        return error_set(err, -EPERM, "CUPS did not change %s; it takes root or the group lpadmin",
                         queue->name);
    if (last.status >= HTTP_STATUS_BAD_REQUEST && last.status != HTTP_STATUS_SERVICE_UNAVAILABLE)
        return error_refused(queue->name, err);
    return error_set(err, last.finished ? -ECONNRESET : -EHOSTDOWN, "CUPS at %s has stopped answering",
                     server_address());
}

void queue_delete(const char *name) {
    ippDelete(
        cupsDoRequest(CUPS_HTTP_DEFAULT, queue_request(IPP_OP_CUPS_DELETE_PRINTER, name), ADMIN_RESOURCE));
}

/* For a request that cupsd could not be made to refuse for a queue that has just been deleted. */
static int send_unguarded(const Queue *queue, ipp_t *owned, Span ppd, Error *err) {
    _cleanup_(queue_done) Queue now = {.name = queue->name};
    int r = send_change(queue, owned, ppd, err);
    if (r < 0 || queue_read_attributes(&now, &(Error){0}) < 0)
        return r;

    bool is_revived =
        now.status.uuid && !streq(now.status.uuid, queue->status.uuid) && streq(now.device, NO_DEVICE);
    if (!is_revived)
        return 0;
    queue_delete(queue->name);
    return error_set(err, -ENOENT, "the queue %s has been deleted", queue->name);
}

static ipp_t *request_with_mark(const Queue *queue, const char *mark) {
    ipp_t *request = queue_request(IPP_OP_CUPS_ADD_MODIFY_PRINTER, queue->name);
    if (mark)
        ippAddString(request, IPP_TAG_PRINTER, IPP_TAG_NAME, QUEUE_MARK "-default", NULL, mark);
    else
        ippAddOutOfBand(request, IPP_TAG_PRINTER, IPP_TAG_DELETEATTR, QUEUE_MARK "-default");
    return request;
}

/* cupsd sets the mark before it stores the PPD, which may then fail, as on a full disk. */
static int recover_from_refusal(const Queue *queue, int status, Error *err) {
    _cleanup_(queue_done) Queue now = {.name = queue->name};
    Error ignored;
    int r = queue_reload(&now, &ignored);
    if (r == -ENOENT)
        return error_set(err, r, "the queue %s has been deleted", queue->name);

    if (r >= 0 && has_text(&now, buffer_span(&queue->text)))
        send_unguarded(&now, request_with_mark(queue, queue->mark), (Span){0}, &ignored);
    return status;
}

int queue_write(const Queue *queue, QueueConfig setup, Error *err) {
    if (has_text(queue, setup.text))
        return send_unguarded(queue, request_with_mark(queue, setup.mark), (Span){0}, err);

    /* cupsd would take a PPD that it cannot read, and then print nothing. */
    ppd_file_t *parsed = NULL;
    int r = ppd_parse(setup.text, &parsed, err);
    ppdClose(parsed);
    if (r < 0)
        return error_set(err, r, "its PPD could no longer be read: %s", err->message);

    /* Naming the port monitor that the queue has changes nothing. But a queue that the request itself would
     * make supports none, so cupsd refuses instead of reviving one that was deleted at the last moment. */
    ipp_t *request = request_with_mark(queue, setup.mark);
    if (queue->status.port_monitor) {
        ippAddString(request, IPP_TAG_PRINTER, IPP_TAG_NAME, "port-monitor", NULL, queue->status.port_monitor);
        r = send_change(queue, request, setup.text, err);
    } else {
        r = send_unguarded(queue, request, setup.text, err);
    }
    return r == -EIO ? recover_from_refusal(queue, r, err) : r;
}

void queue_restore_status(const Queue *queue, const QueueStatus *before) {
    _cleanup_(arena_done) Arena arena = {0};
    Strings reasons = {0};
    FOREACH (reason, &queue->status.reasons)
        LIST_PUSH(&arena, &reasons, *reason);

    /* cupsd judges the filters anew, and "paused" would stop a printer that has been started meanwhile. */
    FOREACH (reason, &before->reasons) {
        bool is_outdated = streq(*reason, "paused") && queue->status.state != IPP_PSTATE_STOPPED;
        if (!is_outdated && !text_in_list(*reason, FILTER_WARNINGS))
            strings_add(&arena, &reasons, *reason);
    }

    bool lost_reasons = reasons.count > queue->status.reasons.count;
    bool lost_message = before->message && queue->status.state == before->state &&
                        !streq(queue->status.message, before->message);
    bool lost_colour_mode = before->colour_mode && !streq(queue->status.colour_mode, before->colour_mode);
    if (!lost_reasons && !lost_message && !lost_colour_mode)
        return;

    ipp_t *request = queue_request(IPP_OP_CUPS_ADD_MODIFY_PRINTER, queue->name);
    if (lost_reasons)
        ippAddStrings(request, IPP_TAG_PRINTER, IPP_TAG_KEYWORD, "printer-state-reasons", (int)reasons.count,
                      NULL, reasons.items);
    if (lost_message)
        ippAddString(request, IPP_TAG_PRINTER, IPP_TAG_TEXT, "printer-state-message", NULL, before->message);
    if (lost_colour_mode)
        ippAddString(request, IPP_TAG_PRINTER, IPP_TAG_KEYWORD, "print-color-mode-default", NULL,
                     before->colour_mode);
    send_unguarded(queue, request, (Span){0}, &(Error){0});
}
