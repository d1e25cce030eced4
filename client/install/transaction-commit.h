/* Carries a transaction out. */
#pragma once

#include "client/install/transaction.h"

/* Copies the profiles, assigns their facts and enables their queue. After a failure it takes back what it has
 * done, and the error's message says whether that worked. */
int transaction_commit(InstallTarget *target, Transaction *transaction, Error *err);
