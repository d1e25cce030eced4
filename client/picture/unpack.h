/* Decodes a picture for printing, into the files that client/render/unpacked-picture.h names. */
#pragma once

#include "client/picture/decode.h"

/* Leaves the shape of the bare pixels in the file's picture. */
int unpack_picture(PictureFile *file, const char *folder, Error *err);
/* Decodes all pixels, and keeps none. */
int check_picture(PictureFile *file, Error *err);
