/* Adds, replaces and removes the records of the index, with their postings. */
#pragma once

#include "daemon/store/index.h"

/* Replaces the record that has this one's number. If the number is 0, adds the record and sets its number. */
void index_put(Index *index, IndexRecord *record, const RecordDetails *details);
void index_remove(Index *index, FileNumber number);

/* Stores the ID that was computed for the record, which ends its TASK_HASH. */
void index_set_id(Index *index, const IndexRecord *record, IccId id);
