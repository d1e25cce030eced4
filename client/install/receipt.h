/* What each installation has changed, so that it can be undone: installs.csv, beside the assignments. */
#pragma once

#include "client/common/service-status.h"

typedef enum Deed {
    DEED_FOLDER,  /* made the folder in value */
    DEED_FILE,    /* put the profile at the path in value */
    DEED_ADDED,   /* gave its name that value */
    DEED_REMOVED, /* took that value away */
    DEED_ENABLED, /* the queue */
    N_DEEDS,
} Deed;

typedef struct Receipt {
    const char *source, *queue;
    Deed deed;
    const char *id, *name, *value; /* "" where they do not apply */
} Receipt;

typedef LIST(Receipt) Receipts;

typedef struct ReceiptBook {
    const char *path;
    Receipts list;
    int lock;
} ReceiptBook;

/* status is the service's. With for_change, other installations wait until the book is closed; without, it is
 * the one that root would change. */
int book_open(Arena *arena, const ServiceStatus *status, bool for_change, ReceiptBook *book, Error *err);
int book_write(const ReceiptBook *book, Error *err);
void book_close(ReceiptBook *book);
bool receipts_contain(const Receipts *receipts, const Receipt *receipt);
