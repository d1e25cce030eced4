/* Changes that take root are made by iccmatch-admin, through pkexec. Each of these is done directly where this
 * process may do it. */
#pragma once

#include "client/cups/queue/enable.h"
#include "client/install/delivery.h"

#define ADMIN_NAME "iccmatch-admin"

/* interactive says whether polkit may ask for a password. */
int elevated_install(Site *site, Delivery *delivery, bool interactive, Error *err);
int elevated_uninstall(Site *site, const Strings *sources, bool interactive, Error *err);
/* For the site's queue. Without how, it is disabled. */
int elevated_switch(Site *site, const EnableOptions *how, bool interactive, Error *err);
