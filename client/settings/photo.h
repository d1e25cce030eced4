/* Loads a picture file, scaled down so that it can be proofed at once. */
#pragma once

#include "base/arena.h"
#include "client/colour/proof.h"

typedef struct Photo {
    int width, height;
    const Pixel *pixels;
    Span profile;      /* the profile from which the print filter would convert it */
    const char *space; /* that profile's name */
} Photo;

int photo_load(Arena *arena, const char *path, Photo *ret, Error *err);
