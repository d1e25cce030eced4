/* Changes that take root are made by iccmatch-admin, through pkexec. Each of these is done directly where this
 * process may do it. */
#pragma once

#include "client/cups/queue/enable.h"
#include "client/install/transaction.h"

#define ADMIN_NAME "iccmatch-admin"

/* interactive says whether polkit may ask for a password. */
int elevated_install(InstallTarget *target, Transaction *transaction, bool interactive, Error *err);
int elevated_uninstall(InstallTarget *target, const Strings *sources, bool interactive, Error *err);
/* For the target's queue. Without how, it is disabled. */
int elevated_set_enabled(InstallTarget *target, const EnableOptions *how, bool interactive, Error *err);
