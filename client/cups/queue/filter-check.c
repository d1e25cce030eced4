#include "client/cups/queue/filter-check.h"

#include "base/clock.h"
#include "base/file.h"
#include "base/text.h"
#include "client/cups/queue/queue-write.h"
#include "client/cups/queue/server.h"

/* cupsd demands that only root can write to a filter and to its folder. */
#define ROOT_ONLY_LEVELS 2

int filter_check_file(const char *filter, Error *err) {
    _cleanup_(arena_done) Arena arena = {0};
    size_t level = 0;

    for (const char *path = filter; strlen(path) > 1; path = path_parent(&arena, path), level++) {
        struct stat status;
        if (stat(path, &status) < 0)
            return error_set(err, -ENOTSUP, "the filter %s is not installed (on Debian it is in iccmatch-cups)",
                             filter);

        if (!(status.st_mode & S_IXOTH))
            return error_set(err, -EACCES, "CUPS could not run the filter, because %s is closed to other users",
                             path);

        bool only_root_writes = status.st_uid == 0 && !(status.st_mode & (S_IWGRP | S_IWOTH));
        if (level < ROOT_ONLY_LEVELS && !only_root_writes)
            return error_set(
                err, -EACCES,
                "CUPS would refuse the filter, because %s can be changed by others than root; install as root",
                path);
    }
    return 0;
}

int filter_check_queue(const Queue *queue, const char *filter, Error *err) {
    /* A warning may be about the driver's filter instead. Only the state message names the file. */
    bool message_names_filter = strstr(text_or(queue->status.message, ""), filter) != NULL;

    FOREACH (reason, &queue->status.reasons)
        if (message_names_filter && text_in_list(*reason, FILTER_WARNINGS))
            return error_set(err, -ENOTSUP,
                             "the CUPS server at %s cannot run the filter %s; install iccmatch there",
                             server_address(), filter);
    return 0;
}

static int create_trial_queue(Queue *trial, const char *filter, Error *err) {
    const char *ppd =
        arena_printf(&trial->arena, "*PPD-Adobe: \"4.3\"\n*cupsFilter: \"application/pdf 0 %s\"\n", filter);
    _cleanup_(closep) int fd = memory_file(span_of_text(ppd), err);
    if (fd < 0)
        return fd;

    /* cupsd removes a temporary queue by itself, should this program not get that far. */
    ipp_t *request = queue_request(IPP_OP_CUPS_ADD_MODIFY_PRINTER, trial->name);
    ippAddBoolean(request, IPP_TAG_PRINTER, "printer-is-temporary", true);
    ippAddBoolean(request, IPP_TAG_PRINTER, "printer-is-shared", false);

    ippDelete(cupsDoIORequest(CUPS_HTTP_DEFAULT, request, ADMIN_RESOURCE, fd, /* outfile= */ -1));
    if (cupsLastError() > IPP_STATUS_OK_CONFLICTING)
        return error_refused("its queues", err);
    return 0;
}

int filter_check_server(const char *filter, Error *err) {
    _cleanup_(queue_done) Queue trial = {0};
    trial.name = arena_printf(&trial.arena, "iccmatch-trial-%jx", (uintmax_t)now_usec());
    int r = create_trial_queue(&trial, filter, err);
    if (r < 0)
        return r;

    r = queue_read_attributes(&trial, err);
    queue_delete(trial.name);
    if (r < 0)
        return r;

    return filter_check_queue(&trial, filter, err);
}
