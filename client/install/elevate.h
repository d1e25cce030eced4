/* Makes changes that may take root. Each function makes its change directly if this process may, and otherwise
 * has iccmatch-admin make it, through pkexec. `interactive` says whether polkit may ask for a password. */
#pragma once

#include "client/cups/queue/enable.h"
#include "client/install/transaction.h"

#define ADMIN_NAME "iccmatch-admin"

int elevated_install(InstallTarget *target, Transaction *transaction, bool interactive, Error *err);
int elevated_uninstall(InstallTarget *target, const Strings *sources, bool interactive, Error *err);
/* Enables the target's queue with these options, or disables it if they are NULL. */
int elevated_set_enabled(InstallTarget *target, const EnableOptions *options, bool interactive, Error *err);
