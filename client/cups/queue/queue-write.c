#include "client/cups/queue/queue-write.h"

#include "base/text.h"
#include "client/cups/queue/server.h"

#define CONNECT_TIMEOUT_MS 30000
/* cupsd gives this device to a queue that was made without one. */
#define NO_DEVICE "file:///dev/null"
/* A request that is sent with this leaves the PPD as it is. */
#define KEEP_PPD ((Span){0})

/* What has become of one try at sending a request. */
typedef struct SendAttempt {
    http_status_t status;
    bool is_complete; /* whether cupsd may have got all of the request */
    bool is_answered;
} SendAttempt;

static void http_closep(http_t **http) {
    httpClose(*http);
}

static bool is_same_or_both_absent(const char *a, const char *b) {
    return streq(text_or(a, ""), text_or(b, ""));
}

bool queue_has_text(const Queue *queue, Span text) {
    return text.size == queue->text.size && span_matches(text, 0, buffer_text(&queue->text), text.size);
}

bool queue_has_config(const Queue *queue, QueueConfig config) {
    return queue_has_text(queue, config.text) && is_same_or_both_absent(queue->mark, config.enable_option);
}

int queue_check_idle(const Queue *queue, Error *err) {
    if (queue->status.state != IPP_PSTATE_PROCESSING)
        return 0;

    return error_set(err, -EBUSY,
                     "%s is printing, and a change would start that job anew; try again afterwards",
                     queue->name);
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

static WriteResult fail_as_deleted(const Queue *queue, Error *err) {
    return write_result_from_errno(error_set(err, -ENOENT, "the queue %s has been deleted", queue->name));
}

/* Reads the queue once more. The outcome is WRITE_DONE if it is as it was loaded, so that a write may go on. */
static WriteResult check_unchanged(const Queue *queue, bool must_be_idle, Error *err) {
    _cleanup_(queue_done) Queue now = {.name = queue->name};
    int r = queue_read_attributes(&now, err);
    if (r < 0)
        return write_result_from_errno(r);

    if (must_be_idle && queue_check_idle(&now, err) < 0)
        return (WriteResult){WRITE_QUEUE_PRINTING, -EBUSY};

    /* The text is read last. A job that starts meanwhile has not printed yet, but a change would be lost. */
    r = queue_read_text(&now, err);
    if (r < 0)
        return write_result_from_errno(r);

    bool is_same_queue = is_same_or_both_absent(now.status.uuid, queue->status.uuid);
    QueueConfig loaded = {buffer_span(&queue->text), queue->mark};
    if (is_same_queue && queue_has_config(&now, loaded))
        return (WriteResult){WRITE_DONE, 0};

    error_format(err, "another program keeps changing %s", queue->name);
    return (WriteResult){WRITE_QUEUE_CHANGED, -ESTALE};
}

/* The outcome is WRITE_DONE unless the check of the queue has kept the request from being sent. */
static WriteResult send_without_ppd(http_t *http, const Queue *queue, ipp_t *request, SendAttempt *ret,
                                    Error *err) {
    WriteResult check = check_unchanged(queue, /* must_be_idle= */ false, err);
    if (check.outcome != WRITE_DONE)
        return check;

    http_status_t status = cupsSendRequest(http, request, ADMIN_RESOURCE, ippLength(request));
    *ret = (SendAttempt){.status = status, .is_complete = true};
    return check;
}

/* The outcome is WRITE_DONE unless the check of the queue has kept the last byte from being sent. The caller
 * then closes the connection, which makes cupsd drop the unfinished request. */
static WriteResult send_with_ppd(http_t *http, const Queue *queue, ipp_t *request, Span ppd, SendAttempt *ret,
                                 Error *err) {
    const char *bytes = (const char *)ppd.data;
    size_t last = ppd.size - 1;

    http_status_t status = cupsSendRequest(http, request, ADMIN_RESOURCE, ippLength(request) + ppd.size);
    if (status == HTTP_STATUS_CONTINUE)
        status = cupsWriteRequestData(http, bytes, last);
    if (status != HTTP_STATUS_CONTINUE) {
        *ret = (SendAttempt){.status = status, .is_complete = false};
        return (WriteResult){WRITE_DONE, 0};
    }

    httpFlushWrite(http);
    WriteResult check = check_unchanged(queue, /* must_be_idle= */ true, err);
    if (check.outcome != WRITE_DONE)
        return check;

    status = cupsWriteRequestData(http, bytes + last, 1);
    *ret = (SendAttempt){.status = status, .is_complete = true};
    return check;
}

static void receive_answer(http_t *http, SendAttempt *attempt) {
    /* A write also fails when cupsd has answered early and hung up, as it does to ask for credentials. */
    bool may_have_answer = attempt->status == HTTP_STATUS_CONTINUE || attempt->status == HTTP_STATUS_OK ||
                           attempt->status == HTTP_STATUS_ERROR;
    if (!may_have_answer)
        return;

    _cleanup_(ipp_deletep) ipp_t *response = cupsGetResponse(http, ADMIN_RESOURCE);
    attempt->is_answered = response != NULL;
    attempt->status = httpGetStatus(http);
}

/* When libcups gives one of these, it has just got the password or the encryption that cupsd asks for. */
static bool must_send_again(const SendAttempt *attempt) {
    return attempt->status == HTTP_STATUS_UNAUTHORIZED || attempt->status == HTTP_STATUS_UPGRADE_REQUIRED;
}

static WriteResult result_of_attempt(const Queue *queue, const SendAttempt *attempt, Error *err) {
    if (attempt->is_answered && cupsLastError() <= IPP_STATUS_OK_CONFLICTING)
        return (WriteResult){WRITE_DONE, 0};
    if (attempt->is_answered)
        return write_result_from_errno(error_refused(queue->name, err));

    if (attempt->status == HTTP_STATUS_CUPS_AUTHORIZATION_CANCELED)
        return write_result_from_errno(
            error_set(err, -EPERM, "CUPS did not change %s; it takes root or the group lpadmin", queue->name));
    if (attempt->status >= HTTP_STATUS_BAD_REQUEST && attempt->status != HTTP_STATUS_SERVICE_UNAVAILABLE)
        return write_result_from_errno(error_refused(queue->name, err));

    error_format(err, "CUPS at %s has stopped answering", server_address());
    if (attempt->is_complete)
        return (WriteResult){WRITE_UNCONFIRMED, -ECONNRESET};
    return (WriteResult){WRITE_FAILED, -EHOSTDOWN};
}

/* Sends the request with a new PPD or KEEP_PPD, over a connection of its own. */
static WriteResult send_change(const Queue *queue, ipp_t *request, Span ppd, Error *err) {
    _cleanup_(http_closep) http_t *http =
        httpConnect2(cupsServer(), ippPort(), NULL, AF_UNSPEC, cupsEncryption(),
                     /* blocking= */ 1, CONNECT_TIMEOUT_MS, NULL);
    SendAttempt attempt = {.status = HTTP_STATUS_ERROR};
    if (!http)
        return result_of_attempt(queue, &attempt, err);

    do {
        WriteResult sent;
        if (ppd.size > 0)
            sent = send_with_ppd(http, queue, request, ppd, &attempt, err);
        else
            sent = send_without_ppd(http, queue, request, &attempt, err);
        if (sent.outcome != WRITE_DONE)
            return sent;

        receive_answer(http, &attempt);
    } while (must_send_again(&attempt));

    return result_of_attempt(queue, &attempt, err);
}

void queue_delete(const char *name) {
    ipp_t *request = queue_request(IPP_OP_CUPS_DELETE_PRINTER, name);
    ippDelete(cupsDoRequest(CUPS_HTTP_DEFAULT, request, ADMIN_RESOURCE));
}

/* Sends a request from which cupsd would make the queue anew if that was deleted at the last moment. If it has
 * done so, the new queue is deleted again. */
static WriteResult send_and_undo_revival(const Queue *queue, ipp_t *request, Span ppd, Error *err) {
    WriteResult result = send_change(queue, request, ppd, err);
    if (result.outcome != WRITE_DONE)
        return result;

    _cleanup_(queue_done) Queue now = {.name = queue->name};
    if (queue_read_attributes(&now, &(Error){0}) < 0)
        return result;

    bool is_revived =
        now.status.uuid && !streq(now.status.uuid, queue->status.uuid) && streq(now.device, NO_DEVICE);
    if (!is_revived)
        return result;

    queue_delete(queue->name);
    return fail_as_deleted(queue, err);
}

static ipp_t *request_with_enable_option(const Queue *queue, const char *value) {
    ipp_t *request = queue_request(IPP_OP_CUPS_ADD_MODIFY_PRINTER, queue->name);
    if (value)
        ippAddString(request, IPP_TAG_PRINTER, IPP_TAG_NAME, QUEUE_MARK "-default", NULL, value);
    else
        ippAddOutOfBand(request, IPP_TAG_PRINTER, IPP_TAG_DELETEATTR, QUEUE_MARK "-default");
    return request;
}

static WriteResult write_enable_option(const Queue *queue, const char *value, Error *err) {
    _cleanup_(ipp_deletep) ipp_t *request = request_with_enable_option(queue, value);
    return send_and_undo_revival(queue, request, KEEP_PPD, err);
}

static WriteResult write_ppd_and_enable_option(const Queue *queue, QueueConfig config, Error *err) {
    _cleanup_(ipp_deletep) ipp_t *request = request_with_enable_option(queue, config.enable_option);
    if (!queue->status.port_monitor)
        return send_and_undo_revival(queue, request, config.text, err);

    /* Naming the port monitor that the queue has changes nothing. But a queue that the request itself would
     * make supports none, so cupsd refuses instead of reviving one that was deleted at the last moment. */
    ippAddString(request, IPP_TAG_PRINTER, IPP_TAG_NAME, "port-monitor", NULL, queue->status.port_monitor);
    return send_change(queue, request, config.text, err);
}

/* cupsd sets the enable option before it stores the PPD, which may then fail, as on a full disk. So this puts
 * the option back. It also finds out whether the cause of the refusal is that the queue has been deleted. */
static WriteResult recover_from_refusal(const Queue *queue, WriteResult refusal, Error *err) {
    _cleanup_(queue_done) Queue now = {.name = queue->name};
    int r = queue_reload(&now, &(Error){0});
    if (r == -ENOENT)
        return fail_as_deleted(queue, err);

    if (r >= 0 && queue_has_text(&now, buffer_span(&queue->text)))
        write_enable_option(&now, queue->mark, &(Error){0});
    return refusal;
}

/* cupsd would take a PPD that it cannot read, and then print nothing. */
static int check_ppd_parses(Span text, Error *err) {
    ppd_file_t *parsed = NULL;
    int r = ppd_parse(text, &parsed, err);
    if (r < 0)
        return error_set(err, r, "its PPD could no longer be read: %s", err->message);

    ppdClose(parsed);
    return 0;
}

WriteResult queue_try_write(const Queue *queue, QueueConfig config, Error *err) {
    if (queue_has_text(queue, config.text))
        return write_enable_option(queue, config.enable_option, err);

    int r = check_ppd_parses(config.text, err);
    if (r < 0)
        return write_result_from_errno(r);

    WriteResult result = write_ppd_and_enable_option(queue, config, err);

    /* Every error that cupsd itself reports is -EIO, except a lack of rights, after which nothing has changed.
     */
    bool is_refused = result.error == -EIO;
    if (is_refused)
        return recover_from_refusal(queue, result, err);
    return result;
}

int queue_write(const Queue *queue, QueueConfig config, Error *err) {
    return queue_try_write(queue, config, err).error;
}

/* Returns the queue's state reasons, followed by those earlier ones that still hold. */
static Strings merge_state_reasons(Arena *arena, const QueueStatus *now, const QueueStatus *before) {
    Strings reasons = {0};
    FOREACH (reason, &now->reasons)
        LIST_PUSH(arena, &reasons, *reason);

    /* cupsd judges the filters anew, and "paused" would stop a printer that has been started meanwhile. */
    FOREACH (reason, &before->reasons) {
        bool is_outdated = streq(*reason, "paused") && now->state != IPP_PSTATE_STOPPED;
        if (!is_outdated && !text_in_list(*reason, FILTER_WARNINGS))
            strings_add(arena, &reasons, *reason);
    }
    return reasons;
}

void queue_restore_status(const Queue *queue, const QueueStatus *before) {
    _cleanup_(arena_done) Arena arena = {0};
    const QueueStatus *now = &queue->status;
    Strings reasons = merge_state_reasons(&arena, now, before);

    bool lost_reasons = reasons.count > now->reasons.count;
    bool lost_message = before->message && now->state == before->state && !streq(now->message, before->message);
    bool lost_colour_mode = before->colour_mode && !streq(now->colour_mode, before->colour_mode);
    if (!lost_reasons && !lost_message && !lost_colour_mode)
        return;

    _cleanup_(ipp_deletep) ipp_t *request = queue_request(IPP_OP_CUPS_ADD_MODIFY_PRINTER, queue->name);
    if (lost_reasons)
        ippAddStrings(request, IPP_TAG_PRINTER, IPP_TAG_KEYWORD, "printer-state-reasons", (int)reasons.count,
                      NULL, reasons.items);
    if (lost_message)
        ippAddString(request, IPP_TAG_PRINTER, IPP_TAG_TEXT, "printer-state-message", NULL, before->message);
    if (lost_colour_mode)
        ippAddString(request, IPP_TAG_PRINTER, IPP_TAG_KEYWORD, "print-color-mode-default", NULL,
                     before->colour_mode);

    send_and_undo_revival(queue, request, KEEP_PPD, &(Error){0});
}
