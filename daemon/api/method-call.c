#include "daemon/api/method-call.h"

#include "base/file.h"
#include "base/log.h"

const char *call_command_prefix(const MethodCall *call) {
    return call->catalog->settings.mode == MODE_SYSTEM ? "iccmatch --system" : "iccmatch";
}

int call_parse_query(MethodCall *call, const Value *conditions, Query *ret, Error *err) {
    return query_parse(&call->catalog->index, call->arena, conditions, call->options, ret, err);
}

int call_require_papers(const MethodCall *call, Error *err) {
    const Assignments *assignments = &call->catalog->assignments;
    if (assignments_are_available(assignments))
        return 0;

    return error_set(err, -EIO, "the papers are not known: %s; see '%s status'",
                     assignments->availability.unavailable_reason.text, call_command_prefix(call));
}

int call_finish_write(MethodCall *call, Error *err) {
    const AssignmentsData changes = call->catalog->writer.changes;
    if (catalog_finish_write(call->catalog, err) < 0)
        return error_set(err, -EIO, "nothing was assigned: %s", err->message);

    call->stored = true;
    const char *only_file = changes.entries.count == 1 ? changes.entries.items[0].profile.file : NULL;
    log_event(LOG_INFO, "assigned", only_file, "user %ju made %zu changes to the assignments",
              (uintmax_t)call->caller, assignments_data_count(&changes));
    return 0;
}

int call_retry_when_fully_indexed(MethodCall *call, Error *err) {
    call->retry = RETRY_WHEN_FULLY_INDEXED;
    return error_set(err, -EBUSY, "the profiles are still being hashed");
}

int call_require_fully_indexed(MethodCall *call, Error *err) {
    if (!catalog_is_fully_indexed(call->catalog, call->awaited_pass))
        return call_retry_when_fully_indexed(call, err);
    return 0;
}

int call_require_fresh(MethodCall *call, const IndexRecord *record, Error *err) {
    if (call->has_awaited_change || call->arena->failed)
        return 0;

    struct stat status;
    if (stat(record->path, &status) == 0 && file_stamp(&status) == record->stamp)
        return 0;

    path_queue_push(&call->catalog->changes.touched, record->path);
    call->retry = RETRY_AFTER_NEXT_PASS;
    return error_set(err, -EBUSY, "%s has just changed", record->path);
}

int call_reload_assignments(MethodCall *call, Error *err) {
    int r = catalog_reload_assignments(call->catalog, err);
    if (r < 0)
        return r;

    /* Assignments that have changed may have left work for the indexer. */
    return call_require_fully_indexed(call, err);
}
