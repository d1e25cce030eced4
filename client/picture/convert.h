/* Writes a picture's converted copy. */
#pragma once

#include "client/picture/decode.h"
#include "client/render/picture-task.h"

/* Leaves the shape and the losses of the copy in the file's picture. */
int convert_picture(PictureFile *file, const PictureTask *task, const char *folder, int fd, Error *err);
