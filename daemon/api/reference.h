/* Finds the profile that a caller names: by ID (computed, former or in the header), path, or description. */
#pragma once

#include "daemon/api/method-call.h"

typedef LIST(IndexRecord) IndexRecords;

/* Gives every distinct profile that the text may mean. The ways are tried in turn, until one finds any. */
int reference_find_all(MethodCall *call, const char *reference, IndexRecords *ret, Error *err);
/* Fails with -ENOENT or -ENOTUNIQ unless the text means exactly one profile. */
int reference_find(MethodCall *call, const char *reference, IndexRecord *ret, Error *err);
/* Makes that error, given the profiles that the text may mean. */
int reference_error_not_one(MethodCall *call, const char *reference, const IndexRecords *found, Error *err);

/* Returns the distinct profiles that the index has under this term. */
IndexRecords records_by_term(MethodCall *call, Hash term);
/* Returns the installed profiles that had this ID before they were tagged. */
IndexRecords records_by_former_id(MethodCall *call, IccId id);
