/* Reports what an import has done. The reply holds as much as fits a message, and a file in memory holds all of
 * it as JSON. */
#pragma once

#include "base/buffer.h"
#include "daemon/api/method-call.h"

typedef struct ReportList {
    Value *in_reply;
    Buffer json; /* what has not been written to the file yet */
    int64_t count;
} ReportList;

typedef struct ImportReport {
    MethodCall *call;
    Value *result;
    ReportList changes, not_installed;
    uint32_t overruled_file_row; /* the first row whose file is another profile than its ID means, or 0 */
    size_t reply_size, file_size;
    int write_error; /* 0, or the negative errno of the first write that has failed */
    bool is_reply_cut;
} ImportReport;

int import_report_open(ImportReport *report, MethodCall *call, Error *err);
void import_report_done(ImportReport *report);
void import_report_add(ImportReport *report, ReportList *list, const Value *item);
/* Completes the call's results. The file is left empty if the reply holds everything. */
int import_report_finish(ImportReport *report, size_t rows, Error *err);
