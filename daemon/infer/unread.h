/* What a name seems to say of a printer or a paper, where inference could not make it out. */
#pragma once

#include "daemon/infer/tokenized-name.h"

/* Whatever may be a model, as it is written. */
Strings unread_printers(const TokenizedName *name);
/* For a name in which no paper was found; NULL if it is silent. */
const char *unread_paper(const TokenizedName *name);
