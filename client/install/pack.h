/* Makes a ZIP file in memory. */
#pragma once

#include "base/buffer.h"

typedef struct Packer {
    struct archive *archive;
    Buffer bytes; /* whole after packer_finish() */
} Packer;

int packer_open(Packer *packer, Error *err);
int packer_add(Packer *packer, const char *name, Span contents, Error *err);
int packer_finish(Packer *packer, Error *err);
void packer_done(Packer *packer);
