/* Decompresses zlib streams piece by piece, and never to more than INFLATE_MAX bytes. */
#pragma once

#define ZLIB_CONST
#include <zlib.h>

#include "base/buffer.h"

#define INFLATE_MAX (64 * MIB)

typedef struct Inflater {
    z_stream stream;
    bool started, finished;
} Inflater;

/* The inflater borrows the compressed bytes. */
int inflater_start(Inflater *inflater, Span packed, Error *err);
void inflater_done(Inflater *inflater);
/* Appends the next piece. Returns 1, or 0 after the end. */
int inflater_read(Inflater *inflater, Buffer *out, Error *err);

/* Appends the whole decompressed stream. */
int inflate_all(Span packed, Buffer *out, Error *err);
