/* Keeps the keyword of a derived paper that is renamed through its profile's facts. The keyword follows from
 * the name, so the paper must get a record. */
#pragma once

#include "daemon/api/paper-edit.h"

/* Returns a new record for each derived paper that these facts would rename, or none. Names that the facts
 * leave out are taken to stay as they are. */
PaperRecordRefs derived_papers_to_rename(PaperEdit *edit, const IndexRecord *profile, const Statements *facts);
