#include "daemon/api/import-report.h"

#include <sys/mman.h>

#include "base/file.h"
#include "base/json.h"

/* The changes are written to the file in pieces of this size, so that they are not in memory twice. */
#define PIECE_SIZE (64 * KIB)

int import_report_open(ImportReport *report, MethodCall *call, Error *err) {
    Value *result = value_append_object(call->results);
    *report = (ImportReport){.call = call, .result = result};

    report->changes.in_reply = value_set_list(result, "changes");
    report->not_installed.in_reply = value_set_list(result, "not_installed");
    buffer_add_text(&report->changes.json, "{\"changes\": [");
    buffer_add_text(&report->not_installed.json, "], \"not_installed\": [");

    call->fd = memfd_create("iccmatch", MFD_CLOEXEC);
    if (call->fd < 0)
        return error_errno(err, "make", "the report");
    return 0;
}

void import_report_done(ImportReport *report) {
    buffer_done(&report->changes.json);
    buffer_done(&report->not_installed.json);
}

static void move_to_file(ImportReport *report, Buffer *json) {
    if (report->write_error >= 0)
        report->write_error = json->failed ? -ENOMEM : file_write_all(report->call->fd, buffer_span(json));

    report->file_size += json->size;
    buffer_clear(json);
}

void import_report_add(ImportReport *report, ReportList *list, const Value *item) {
    int64_t limit = value_get_integer(report->call->options, "report-limit");
    bool is_wanted_in_reply = limit <= 0 || list->count < limit;
    if (is_wanted_in_reply)
        report->reply_size += value_size(item);

    if (is_wanted_in_reply && report->reply_size < REPLY_MAX - KIB)
        value_append(list->in_reply, value_copy(report->call->arena, item));
    else
        report->is_reply_cut = true;

    if (list->count > 0)
        buffer_add_text(&list->json, ", ");
    json_format(&list->json, item);
    list->count++;

    if (report->changes.json.size >= PIECE_SIZE)
        move_to_file(report, &report->changes.json);
}

/* Adds the totals to the reply and to the end of the JSON. */
static void add_totals(ImportReport *report, size_t rows) {
    size_t first_total = value_count(report->result);
    value_set_integer(report->result, "rows", (int64_t)rows);
    value_set_boolean(report->result, "dry_run", call_flag(report->call, "dry-run"));
    value_set_integer(report->result, "change_count", report->changes.count);
    value_set_integer(report->result, "not_installed_count", report->not_installed.count);
    if (report->overruled_file_row > 0)
        value_set_integer(report->result, "overruled_file_row", report->overruled_file_row);

    Buffer *json = &report->not_installed.json;
    buffer_add_char(json, ']');
    for (size_t i = first_total; i < value_count(report->result); i++) {
        const ValueMember *total = &value_members(report->result)[i];
        buffer_printf(json, ", \"%s\": ", total->key);
        json_format(json, total->value);
    }
    buffer_add_char(json, '}');
}

int import_report_finish(ImportReport *report, size_t rows, Error *err) {
    MethodCall *call = report->call;
    add_totals(report, rows);

    move_to_file(report, &report->changes.json);
    move_to_file(report, &report->not_installed.json);
    if (report->write_error < 0)
        return error_set(err, report->write_error, "cannot make the report: %s",
                         strerror(-report->write_error));

    if (!report->is_reply_cut && ftruncate(call->fd, 0) < 0)
        return error_errno(err, "make", "the report");
    if (lseek(call->fd, 0, SEEK_SET) < 0)
        return error_errno(err, "make", "the report");

    value_append(call->results, value_integer(call->arena, call->fd));
    return 0;
}
