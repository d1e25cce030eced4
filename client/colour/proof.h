/* Shows on an sRGB screen how a picture would look when printed. */
#pragma once

#include "base/error.h"
#include "base/span.h"
#include "client/colour/intent.h"

typedef struct Proof {
    Span source; /* an RGB profile, or a grey one for pixels whose channels are equal */
    Span printer;
    Intent intent;
    bool paper_white; /* show the paper's own tint and lightness, instead of the screen's white */
    bool marked;      /* show the colours that the printer cannot make in PROOF_MARK */
} Proof;

typedef struct Pixel {
    uint8_t red, green, blue;
} Pixel;

#define PROOF_MARK ((Pixel){255, 0, 255})

/* Changes the pixels, and counts those that the printer cannot make. */
int proof_apply(const Proof *proof, Pixel pixels[], size_t count, size_t *ret_outside, Error *err);
