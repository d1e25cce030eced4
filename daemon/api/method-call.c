#include "daemon/api/method-call.h"

#include "base/file.h"
#include "base/log.h"

const char *call_command_prefix(const MethodCall *call) {
    return call->catalog->settings.mode == MODE_SYSTEM ? "iccmatch --system" : "iccmatch";
}

int call_finish_write(MethodCall *call, Error *err) {
    const AssignmentEntries changes = call->catalog->writer.changes;
    if (catalog_finish_write(call->catalog, err) < 0)
        return error_set(err, -EIO, "nothing was assigned: %s", err->message);
    call->stored = true;
    log_event(LOG_INFO, "assigned", changes.count == 1 ? changes.items[0].file : NULL,
              "user %ju made %zu changes to the assignments", (uintmax_t)call->caller, changes.count);
    return 0;
}

int call_require_fully_indexed(const MethodCall *call, Error *err) {
    return catalog_is_fully_indexed(call->catalog, call->awaited_pass)
               ? 0
               : error_set(err, -EINPROGRESS, "the profiles are still being hashed");
}

int call_require_fresh(const MethodCall *call, const IndexRecord *record, Error *err) {
    struct stat status;
    if (call->retried || call->arena->failed ||
        (stat(record->path, &status) == 0 && stamp_of(&status) == record->stamp))
        return 0;
    path_queue_push(&call->catalog->changes.touched, record->path);
    return error_set(err, -ESTALE, "%s has just changed", record->path);
}
