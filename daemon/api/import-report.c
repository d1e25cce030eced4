#include "daemon/api/import-report.h"

#include <sys/mman.h>

#include "base/file.h"
#include "base/json.h"

#define PIECE_SIZE (64 * KIB)

int report_open(ImportReport *report, MethodCall *call, Error *err) {
    Value *result = value_append_object(call->results);
    *report = (ImportReport){.call = call, .result = result};
    report->changes.listed = value_set_list(result, "changes");
    report->absent.listed = value_set_list(result, "not_installed");
    buffer_add_text(&report->changes.json, "{\"changes\": [");
    buffer_add_text(&report->absent.json, "], \"not_installed\": [");
    call->fd = memfd_create("iccmatch", MFD_CLOEXEC);
    return call->fd < 0 ? error_errno(err, "make", "the report") : 0;
}

void report_done(ImportReport *report) {
    buffer_done(&report->changes.json);
    buffer_done(&report->absent.json);
}

static void write_out(ImportReport *report, Buffer *json) {
    if (report->status >= 0)
        report->status = json->failed ? -ENOMEM : file_write_all(report->call->fd, buffer_span(json));
    report->file_size += json->size;
    buffer_clear(json);
}

void report_add(ImportReport *report, ReportList *list, const Value *item) {
    int64_t limit = value_get_integer(report->call->options, "report-limit");
    bool wanted = limit <= 0 || list->count < limit;
    report->message_size += wanted ? value_size(item) : 0;
    if (wanted && report->message_size < REPLY_MAX - KIB)
        value_append(list->listed, value_copy(report->call->arena, item));
    else
        report->cut = true;
    buffer_add_text(&list->json, list->count++ > 0 ? ", " : "");
    json_format(&list->json, item);
    if (report->changes.json.size >= PIECE_SIZE)
        write_out(report, &report->changes.json);
}

int report_finish(ImportReport *report, size_t rows, Error *err) {
    MethodCall *call = report->call;
    Buffer *end = &report->absent.json;
    size_t lists = value_count(report->result);
    value_set_integer(report->result, "rows", (int64_t)rows);
    value_set_boolean(report->result, "dry_run", call_flag(call, "dry-run"));
    value_set_integer(report->result, "change_count", report->changes.count);
    value_set_integer(report->result, "not_installed_count", report->absent.count);
    buffer_add_char(end, ']');
    for (size_t i = lists; i < value_count(report->result); i++) {
        const Member *member = &value_members(report->result)[i];
        buffer_printf(end, ", \"%s\": ", member->key);
        json_format(end, member->value);
    }
    buffer_add_char(end, '}');
    write_out(report, &report->changes.json);
    write_out(report, end);
    if (report->status < 0)
        return error_set(err, report->status, "cannot make the report: %s", strerror(-report->status));
    if ((!report->cut && ftruncate(call->fd, 0) < 0) || lseek(call->fd, 0, SEEK_SET) < 0)
        return error_errno(err, "make", "the report");
    value_append(call->results, value_integer(call->arena, call->fd));
    return 0;
}
