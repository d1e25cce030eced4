/* Takes back what installations have done. */
#pragma once

#include "client/install/receipt.h"
#include "client/install/site.h"

/* The receipts for these sources, given by path or by file name, and for the site's queue if it has one. Fails
 * for a source that has none. */
int receipts_of_sources(Site *site, const Receipts *all, const Strings *sources, Receipts *ret, Error *err);
/* They must be in the book, and are taken out. What has been changed since stays. */
int undo_receipts(Site *site, ReceiptBook *book, const Receipts *undone, Error *err);
int undo_sources(Site *site, const Strings *sources, Error *err);
/* Brings its menu up to date. One that an installation enabled is switched back, if it has no paper left. */
int restore_queue(Site *site, const char *name, bool was_enabled, Error *err);
