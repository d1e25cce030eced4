/* Makes the changes to papers ready to be stored. */
#pragma once

#include "daemon/api/paper-edit.h"

/* Gives the new papers their keywords. */
void paper_edit_give_keywords(PaperEdit *edit);
/* Does that too, drops what changes nothing, withdraws the facts of derived papers, and completes the report.
 */
void paper_edit_finish(PaperEdit *edit);
