/* Finds the profile that a caller names: by ID (computed, former or in the header), path, or description. */
#pragma once

#include "daemon/api/method-call.h"

typedef LIST(IndexRecord) IndexRecords;

/* Every distinct profile that the text may mean, by the first way that finds any. */
int reference_find_all(MethodCall *call, const char *reference, IndexRecords *ret, Error *err);
/* Fails with -ENOENT or -ENOTUNIQ unless there is exactly one. */
int reference_find(MethodCall *call, const char *reference, IndexRecord *ret, Error *err);
/* Loads the distinct profiles among numbers for which keep (if given) holds. */
typedef bool (*RecordTest)(Arena *arena, const IndexRecord *record, const char *argument);
IndexRecords records_load(MethodCall *call, FileNumbers numbers, RecordTest keep, const char *argument);
/* The installed profiles that had this ID before they were tagged. */
IndexRecords records_by_former_id(MethodCall *call, IccId id);
