#include "client/cups/queue/enable.h"

#include "base/clock.h"
#include "base/text.h"
#include "client/cups/ppd/hook.h"
#include "client/cups/queue/filter-check.h"
#include "client/cups/queue/server.h"

/* A cupsd that is starting again is awaited for ten seconds. */
#define SERVER_POLLS_MAX 40
#define SERVER_POLL_USEC (250 * USEC_PER_MSEC)
#define PRINTING_POLL_SEC 1
#define TRIES_MAX 20

typedef enum QueueAction {
    QUEUE_ENABLE,
    QUEUE_DISABLE,
    QUEUE_REFRESH,
} QueueAction;

/* One change of a queue, over all its tries. */
typedef struct QueueChange {
    Queue *queue;
    QueueAction action;
    EnableOptions *how;
    bool has_sent_ppd; /* whether cupsd has got a new PPD, or may have */
} QueueChange;

/* systemd starts cupsd again after a crash. */
static int reload_when_server_is_back(Queue *queue, Error *err) {
    int r = queue_reload(queue, err);
    for (unsigned polls = 0; r == -EHOSTDOWN && polls < SERVER_POLLS_MAX; polls++) {
        usleep(SERVER_POLL_USEC);
        r = queue_reload(queue, err);
    }
    return r;
}

static int make_edit(const QueueChange *change, QueueEdit *edit, Error *err) {
    if (change->action == QUEUE_ENABLE)
        return queue_edit_to_enable(change->queue, change->how, edit, err);
    if (change->action == QUEUE_REFRESH)
        return queue_edit_to_refresh(change->queue, change->how, edit, err);
    return queue_edit_to_disable(change->queue, edit, err);
}

static QueueConfig config_of_edit(const QueueEdit *edit) {
    return (QueueConfig){buffer_span(&edit->text), edit->enable_option};
}

/* Returns whether the queue has been written and loaded anew. */
static bool roll_back(Queue *queue, QueueConfig before) {
    return queue_write(queue, before, &(Error){0}) >= 0 && queue_reload(queue, &(Error){0}) >= 0;
}

/* Loads a queue that has just been written, checks what cupsd has made of it, and restores its status. The
 * write is undone if cupsd cannot run new_filter, which is NULL unless the write has added it to the PPD. */
static WriteResult verify_write(Queue *queue, QueueConfig written, const char *new_filter, Error *err) {
    _cleanup_(buffer_done) Buffer text_before = queue->text;
    queue->text = (Buffer){0};
    QueueConfig before = {buffer_span(&text_before), queue->mark};
    QueueStatus status_before = queue->status;

    /* cupsd has confirmed the write, so that is no failure even if it has stopped answering since. */
    if (queue_reload(queue, &(Error){0}) < 0)
        return (WriteResult){WRITE_DONE, 0};

    if (!queue_has_config(queue, written)) {
        /* The other program may have set the colour mode on purpose. */
        status_before.colour_mode = NULL;
        queue_restore_status(queue, &status_before);
        error_format(err, "another program keeps changing it");
        return (WriteResult){WRITE_QUEUE_CHANGED, -ESTALE};
    }

    /* Even behind a socket, cupsd may see other files than we do, as in a container. */
    int r = new_filter ? filter_check_queue(queue, new_filter, err) : 0;
    if (r < 0 && !roll_back(queue, before))
        return write_result_from_errno(
            error_set(err, r, "%.500s; run 'iccmatch printer disable %s' at once", err->message, queue->name));

    queue_restore_status(queue, &status_before);
    return write_result_from_errno(r);
}

/* Writes the edit, and checks the result. The queue is loaded anew if cupsd still answers. */
static WriteResult apply_edit(QueueChange *change, const QueueEdit *edit, Error *err) {
    Queue *queue = change->queue;
    bool adds_filter = edit->filter && !strstr(buffer_text(&queue->text), edit->filter);
    if (adds_filter && !server_is_socket()) {
        int r = filter_check_server(edit->filter, err);
        if (r < 0)
            return write_result_from_errno(r);
    }

    QueueConfig config = config_of_edit(edit);
    WriteResult result = queue_try_write(queue, config, err);

    bool may_be_written = result.outcome == WRITE_DONE || result.outcome == WRITE_UNCONFIRMED;
    if (may_be_written && !queue_has_text(queue, config.text))
        change->has_sent_ppd = true;
    if (result.outcome != WRITE_DONE)
        return result;

    return verify_write(queue, config, adds_filter ? edit->filter : NULL, err);
}

/* Each try starts from the queue as it is now, so that it keeps what others have changed. */
static WriteResult try_change(QueueChange *change, bool awaits_server, Error *err) {
    Queue *queue = change->queue;
    int r;
    if (awaits_server)
        r = reload_when_server_is_back(queue, err);
    else
        r = queue_reload(queue, err);
    if (r < 0)
        return write_result_from_errno(r);

    _cleanup_(queue_edit_done) QueueEdit edit = {0};
    r = make_edit(change, &edit, err);
    change->how->notes = edit.notes;
    change->how->menu_note = edit.menu_note;
    if (r < 0)
        return write_result_from_errno(r);

    r = edit.filter ? filter_check_file(edit.filter, err) : 0;
    if (r < 0)
        return write_result_from_errno(r);

    if (queue_has_config(queue, config_of_edit(&edit)))
        return (WriteResult){WRITE_DONE, 0};

    return apply_edit(change, &edit, err);
}

static int try_until_done(QueueChange *change, Error *err) {
    WriteResult result = {WRITE_DONE, 0};
    unsigned tries = 0;

    while (tries < TRIES_MAX) {
        /* Only the last try's notes hold. */
        change->how->notes = (Strings){0};
        change->how->menu_note = NULL;

        bool awaits_server = result.outcome == WRITE_UNCONFIRMED;
        result = try_change(change, awaits_server, err);

        if (result.outcome == WRITE_QUEUE_PRINTING && change->how->waits)
            sleep(PRINTING_POLL_SEC);
        else if (result.outcome == WRITE_QUEUE_CHANGED || result.outcome == WRITE_UNCONFIRMED)
            tries++;
        else
            break;
    }
    return result.error;
}

/* Returns 1 if the PPD has changed. */
static int change_queue(Queue *queue, QueueAction action, EnableOptions *how, Error *err) {
    QueueChange change = {.queue = queue, .action = action, .how = how};
    int r = try_until_done(&change, err);
    if (r == -EHOSTDOWN && change.has_sent_ppd)
        return error_set(err, -ECONNRESET,
                         "CUPS stopped in the middle of the change, so it may or may not have been made; once "
                         "CUPS runs, do the same again");
    if (r < 0)
        return r;

    return change.has_sent_ppd;
}

int queue_enable(Queue *queue, EnableOptions *how, Error *err) {
    /* A printer that has only been discovered has no queue to load, and the check refuses it. */
    int r;
    if (how->dry_run || queue->temporary)
        r = queue_check_enable(queue, how, err);
    else
        r = change_queue(queue, QUEUE_ENABLE, how, err);

    if (r < 0)
        return error_set(err, r, "cannot enable %s: %s", queue->name, err->message);

    if (r > 0 && !how->dry_run && hook_is_present(buffer_span(&queue->text)) && !queue->takes_added_types)
        LIST_PUSH(&queue->arena, &how->notes,
                  "CUPS does not know HEIC, AVIF, WebP, JPEG XL and JPEG 2000 yet; to print "
                  "those, " ADDED_TYPES_REMEDY);
    return r;
}

int queue_disable(Queue *queue, EnableOptions *how, Error *err) {
    int r = change_queue(queue, QUEUE_DISABLE, how, err);
    if (r < 0)
        return error_set(err, r, "cannot disable %s: %s", queue->name, err->message);

    return r;
}

int queue_refresh(Queue *queue, EnableOptions *how, Error *err) {
    int r = change_queue(queue, QUEUE_REFRESH, how, err);

    /* A queue that has been deleted meanwhile needs nothing, and another's damaged PPD is not our concern. */
    if (r == -ENOENT || (r == -EBADMSG && !queue_is_enabled(queue)))
        return 0;
    if (r < 0)
        return error_set(err, r, "cannot bring %s up to date: %s", queue->name, err->message);
    return r;
}

void queues_follow_change(const ServiceProxy *service, const Strings *touched) {
    bool touches_none = touched && touched->count == 0;
    if (touches_none || !service_is_system(service) || !server_is_local())
        return;

    _cleanup_(arena_done) Arena arena = {0};
    Strings names;
    if (queue_names(&arena, &names, &(Error){0}) < 0)
        return;

    /* Failures are ignored, because iccmatch-queues.path does what is left undone here. */
    cups_never_prompt();
    _cleanup_(press_menu_done) PressMenu presses = {0};
    FOREACH (name, &names) {
        _cleanup_(queue_done) Queue queue = {.name = *name};
        if (!touched || strings_contain_in_any_case(touched, *name))
            queue_refresh(&queue, &(EnableOptions){.service = service, .presses = &presses}, &(Error){0});
    }
}
