#include "client/cups/queue/queue.h"

#include "base/file.h"
#include "base/text.h"
#include "client/cups/ppd/hook.h"

void queue_done(Queue *queue) {
    buffer_done(&queue->text);
    ppdClose(queue->ppd);
    arena_done(&queue->arena);
}

static int error_unreadable_ppd(const Queue *queue, int code, Error *err) {
    return error_set(err, code, "the PPD of %s cannot be read: %s", queue->name, err->message);
}

static void detect_raster_types(Queue *queue) {
    queue->takes_pwg = false;
    queue->driverless = false;

    FilterRules rules = ppd_filters(&queue->arena, buffer_span(&queue->text));
    FOREACH (rule, &rules) {
        if (strcaseeq(rule->destination, "image/pwg-raster"))
            queue->takes_pwg = true;
        if (text_in_list(rule->source, "image/pwg-raster image/urf") && streq(rule->program, "-"))
            queue->driverless = true;
    }
}

int queue_from_ppd(const char *name, const char *ppd, Queue *queue, Error *err) {
    queue->name = arena_strdup(&queue->arena, name);
    queue->defaults = "";
    queue->is_ppd_only = true;

    int r = file_read(ppd, PPD_MAX, &queue->text, err);
    if (r < 0)
        return r;

    /* The filter comes this way, and its security policy may not allow it a file in memory. */
    r = ppd_parse_file(ppd, &queue->ppd, err);
    if (r < 0)
        return error_unreadable_ppd(queue, r, err);

    detect_raster_types(queue);
    return 0;
}

static int parse_text(Queue *queue, Error *err) {
    ppdClose(TAKE(queue->ppd));
    if (queue->text.size == 0)
        return 0;

    int r = ppd_parse(buffer_span(&queue->text), &queue->ppd, err);
    if (r < 0)
        return error_unreadable_ppd(queue, r, err);

    detect_raster_types(queue);
    return 0;
}

int queue_read_ppd_if_any(Queue *queue, Error *err) {
    int r = queue_read_text(queue, err);
    if (r < 0)
        return r;

    return parse_text(queue, err);
}

int queue_read_ppd(Queue *queue, Error *err) {
    if (queue->is_class)
        return error_set(err, -ENOTSUP, "%s is a class; name one of its printers: %s", queue->name,
                         strings_join(&queue->arena, &queue->members, ", "));

    int r = queue_read_ppd_if_any(queue, err);
    if (r < 0)
        return r;

    if (!queue->ppd)
        return error_set(err, -ENOTSUP, "the queue %s has no PPD; a raw queue cannot be colour-managed",
                         queue->name);
    return 0;
}

int queue_open(const char *name, Queue *queue, Error *err) {
    int r = queue_describe(name, queue, err);
    if (r < 0)
        return r;

    return queue_read_ppd(queue, err);
}

int queue_reload(Queue *queue, Error *err) {
    int r = queue_read_text(queue, err);
    if (r < 0)
        return r;

    /* The attributes come second, to show that cupsd has not ended in the middle of the text. */
    r = queue_read_attributes(queue, err);
    if (r < 0)
        return r;

    return parse_text(queue, err);
}

bool queue_is_enabled(const Queue *queue) {
    return queue->mark || hook_is_present(buffer_span(&queue->text));
}

int queue_read_whether_enabled(Queue *queue, Error *err) {
    int r = queue_read_text(queue, err);
    if (r >= 0)
        r = queue_read_attributes(queue, err);

    bool is_deleted = r == -ENOENT;
    if (r < 0)
        return is_deleted ? 0 : r;
    return queue_is_enabled(queue);
}

bool queue_is_nameless(const Queue *queue) {
    return text_in_list(queue->ppd->modelname, "Printer Unknown");
}
