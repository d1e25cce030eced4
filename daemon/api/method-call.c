#include "daemon/api/method-call.h"

#include "base/file.h"
#include "base/log.h"

const char *call_program(const Call *call) {
    return call->catalog->settings.mode == MODE_SYSTEM ? "iccmatch --system" : "iccmatch";
}

int call_finish_write(Call *call, Error *err) {
    const LedgerEntries changes = call->catalog->writer.changes;
    call->writing = false;
    if (catalog_finish_write(call->catalog, err) < 0)
        return error_set(err, -EIO, "nothing was assigned: %s", err->message);
    call->stored = true;
    log_event(LOG_INFO, "assigned", changes.count == 1 ? changes.items[0].file : NULL,
              "user %ju made %zu changes to the assignments", (uintmax_t)call->caller, changes.count);
    return 0;
}

int call_require_settled(const Call *call, Error *err) {
    return catalog_is_settled(call->catalog, call->ticket)
               ? 0
               : error_set(err, -EINPROGRESS, "the profiles are still being hashed");
}

int call_require_fresh(const Call *call, const Record *record, Error *err) {
    struct stat status;
    if (call->retried || call->arena->failed ||
        (stat(record->path, &status) == 0 && stamp_of(&status) == record->stamp))
        return 0;
    path_queue_push(&call->catalog->changes.touched, record->path);
    return error_set(err, -ESTALE, "%s has just changed", record->path);
}
