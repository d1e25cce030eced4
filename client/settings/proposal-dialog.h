/* The table of `iccmatch install`, to correct and confirm. There is one for the program. */
#pragma once

#include "client/settings/snapshot.h"
#include "client/settings/widgets.h"

/* Unless the printer is settled, it looks for one that the files are for. */
void proposal_dialog_open(GtkWindow *parent, const Snapshot *snapshot, const Strings *paths, bool settled);
/* Also removes what was unpacked. */
void proposal_dialog_close(void);
