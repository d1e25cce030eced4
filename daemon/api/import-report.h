/* What an import did: as much as fits the message, and all of it as JSON in a file in memory. */
#pragma once

#include "base/buffer.h"
#include "daemon/api/method-call.h"

typedef struct ReportList {
    Value *listed;
    Buffer json; /* not yet in the file */
    int64_t count;
} ReportList;

typedef struct ImportReport {
    MethodCall *call;
    Value *result;
    ReportList changes, absent;
    size_t message_size, file_size;
    int status;
    bool cut;
} ImportReport;

int report_open(ImportReport *report, MethodCall *call, Error *err);
void report_done(ImportReport *report);
void report_add(ImportReport *report, ReportList *list, const Value *item);
/* Completes the call's results. The file is left empty if the message holds everything. */
int report_finish(ImportReport *report, size_t rows, Error *err);
