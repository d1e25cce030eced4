/* Tells how well the stock filters read a picture file, and so whether it has to be decoded for them. */
#pragma once

#include "base/error.h"

/* The cause follows this, in the job's status and in a dry run alike. */
#define UNPRINTABLE_PICTURE "the picture cannot be printed: "

typedef enum StockReading {
    STOCK_READS_ALL,      /* this is also the answer for a file that is no picture */
    STOCK_READS_COARSELY, /* they drop the lower 8 of its 16 bits, or blend its transparency wrongly */
    STOCK_MISREADS,       /* they lay it out, but spoil its inks */
    STOCK_CANNOT_READ,    /* they fail or print nonsense, or CUPS would send the printer the file's bytes */
} StockReading;

StockReading stock_reading_of(const char *path);

/* Decodes a picture that the stock filters might fail on, and fails with the reason if it cannot be printed. */
int picture_check_printable(const char *path, Error *err);
/* Fails with the reason if a picture that prints could not be converted. */
int picture_check_convertible(const char *path, Error *err);
