/* Gathers changes to papers. Changing a derived paper gives it a record with the same ID. paper-edit-finish.h
 * makes the changes ready for edit_commit(). */
#pragma once

#include "daemon/api/edit.h"

/* In a report, a paper's profiles go by this name. */
#define NAME_PAPER_PROFILE "profile"

/* What an edit does to one name of a paper or of a profile. */
typedef struct EditChange {
    uint32_t row;      /* the row of a table that has brought it about, or 0 */
    const char *paper; /* the paper's ID; NULL for a profile's own facts */
    StoredProfile profile;
    const char *name;
    Strings before, after;
} EditChange;

/* A profile whose facts are no longer to make papers on these queues. */
typedef struct Withdrawal {
    PaperProfile profile;
    Strings queues;
    uint32_t row;
} Withdrawal;

/* The caller sets the call. All of the rest is in the call's arena. */
typedef struct PaperEdit {
    MethodCall *call;
    AssignmentsData changes;
    LIST(EditChange) report;

    Map positions; /* of the changed papers, by their folded IDs */
    LIST(Withdrawal) withdrawals;
    LIST(Papers) listings;
    Map listing_positions;
} PaperEdit;

/* Returns a queue's papers as they were before the edit. */
Papers paper_edit_listing(PaperEdit *edit, const char *queue);
/* Gives the paper as it now is, in a form that can be changed and put back. Returns false if there is none. */
bool paper_edit_get(PaperEdit *edit, const char *id, PaperRecord *ret);

/* Adds or replaces a paper. One without a keyword gets it when the edit is finished. Returns its position among
 * the changes. */
size_t paper_edit_put(PaperEdit *edit, const PaperRecord *record);
void paper_edit_remove(PaperEdit *edit, const PaperRecord *record);

/* Gives the paper as it was before the edit. Returns false if there was none. */
bool paper_edit_get_original(PaperEdit *edit, const char *id, PaperRecord *ret);
/* Returns NULL unless the edit has a change for this ID. */
PaperRecord *paper_edit_find_changed(PaperEdit *edit, const char *id);
/* Returns NULL unless a paper with the record's ID was derived from facts. */
const Paper *paper_edit_find_derived(PaperEdit *edit, const PaperRecord *record);
PaperRecord paper_record_of_derived(const MethodCall *call, const Paper *paper);
