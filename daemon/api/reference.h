/* Finds the profile that a caller names: by ID (computed, former or in the header), path, or description. */
#pragma once

#include "daemon/api/method-call.h"

typedef LIST(Record) Records;

/* Every distinct profile that the text may mean, by the first way that finds any. */
int reference_find_all(Call *call, const char *reference, Records *ret, Error *err);
/* Fails with -ENOENT or -ENOTUNIQ unless there is exactly one. */
int reference_find(Call *call, const char *reference, Record *ret, Error *err);
/* Loads the distinct profiles among numbers for which keep (if given) holds. */
typedef bool (*RecordTest)(Arena *arena, const Record *record, const char *argument);
Records records_load(Call *call, FileNumbers numbers, RecordTest keep, const char *argument);
/* The installed profiles that had this ID before they were tagged. */
Records records_by_former_id(Call *call, IccId id);
