/* Converts many files, one on each core. */
#pragma once

#include "client/convert/conversion.h"

typedef struct Batch Batch;
struct Batch {
    ConversionSettings settings; /* the number of threads is set by batch_run() */
    Strings originals;
    int stop; /* the run is given up when this descriptor becomes readable; it may be -1 */

    /* This is called as each file ends. The error is NULL if its result has been written. */
    void (*report)(Batch *batch, const Conversion *conversion, int status, const Error *err);
};

/* A file that fails does not fail the run. Fails with -ECANCELED if it has been stopped. */
int batch_run(Batch *batch, Error *err);
