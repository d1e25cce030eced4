/* Carries a change of a profile's facts over to its paper records, so that programs which know nothing of those
 * see a paper as facts. */
#pragma once

#include "daemon/api/paper-edit.h"

typedef enum FactChangeKind {
    FACTS_REPLACED, /* each entry has a name's new values */
    FACTS_NARROWED, /* each has the values that are to stay, and only the service's own papers change */
} FactChangeKind;

/* Returns the profile's paper records that such a change reaches. */
PaperRecordRefs papers_reached(const MethodCall *call, const IndexRecord *profile, FactChangeKind kind);

/* Returns what the profile has been assigned in the service's own database, together with what those papers
 * state. */
Statements statements_with_papers(MethodCall *call, const IndexRecord *profile, const PaperRecordRefs *papers);

/* Changes all of the profile's papers, and its own facts as far as they are in use. */
void assign_to_papers(PaperEdit *edit, const IndexRecord *profile, const PaperRecordRefs *papers,
                      const AssignmentEntries *entries, FactChangeKind kind);
