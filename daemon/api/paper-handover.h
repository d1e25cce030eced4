/* Changes a profile's own facts where a paper's record takes their place. */
#pragma once

#include "daemon/api/paper-edit.h"

/* Changes a profile's own facts and reports that, unless the edit has changed them under this name already. */
void paper_edit_set_fact(PaperEdit *edit, const IndexRecord *profile, const char *name, Strings values,
                         uint32_t row);

/* Gives a new paper the settings that have been assigned to its profile, unless those are for some queue. */
void paper_edit_take_over_settings(PaperEdit *edit, const IndexRecord *profile, PaperRecord *record);

/* Withdraws the facts of every derived paper that the edit changes or removes. */
void paper_edit_withdraw_facts(PaperEdit *edit);
