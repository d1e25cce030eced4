/* Finds the words in a profile's name that seem to tell of a printer or a paper, but that inference could not
 * make out. They keep the profile from being taken as one for any printer or paper. */
#pragma once

#include "daemon/infer/tokenized-name.h"

/* Returns whatever may be a printer model, as it is written: the "CPD70" of "CPD70_SF". */
Strings unread_printers(const TokenizedName *name);

/* Returns the words that may name the paper, or NULL if there are none: the "Standard" of
 * "Epson_SC-P900_Standard". It is meant for a name in which no paper was found. */
const char *unread_paper(const TokenizedName *name);
