/* Takes back what installations have done. */
#pragma once

#include "client/install/receipt.h"
#include "client/install/site.h"

/* The receipts for these sources, given by path or by file name, and for the site's queue if it has one. Fails
 * for a source that has none. */
int receipts_of_sources(Site *site, const Receipts *all, const Strings *sources, Receipts *ret, Error *err);
/* They must be in the book, and are taken out. What has been changed since stays. If a queue cannot be
 * switched back, nothing is undone. */
int undo_receipts(Site *site, ReceiptBook *book, const Receipts *undone, Error *err);
int undo_sources(Site *site, const Strings *sources, Error *err);
/* Brings a queue's menu up to date. If that is not possible now, the site gets a note. */
void refresh_menu(Site *site, const char *name);
