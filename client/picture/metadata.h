/* Carries a picture's Exif and XMP over to its converted copy, without what held only for the old pixels. */
#pragma once

#include "base/buffer.h"
#include "client/picture/decode.h"

typedef struct Metadata {
    Buffer exif; /* a block as a TIFF file starts; empty if there is nothing to say */
    Buffer xmp;
    unsigned losses; /* PictureLoss bits, for what could not be read */
} Metadata;

/* The format and the profile are the copy's. The original gets an orientation or a resolution that its decoder
 * has overlooked. */
Metadata metadata_for_copy(PictureFile *original, DocumentFormat format, Span profile);
void metadata_done(Metadata *metadata);
