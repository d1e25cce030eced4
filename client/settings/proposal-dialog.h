/* The dialog "Add Papers", in which a proposal is corrected and confirmed. The program has only one. */
#pragma once

#include "client/settings/snapshot.h"
#include "client/settings/widgets.h"

/* Unless `printer_is_fixed` is set, the dialog looks for a printer that the files are for. */
void proposal_dialog_open(GtkWindow *parent, const Snapshot *snapshot, const Strings *paths,
                          bool printer_is_fixed);
/* Hides the dialog, and removes what was unpacked for it. */
void proposal_dialog_close(void);
