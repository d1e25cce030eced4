/* Opens a picture file, with its pixels in the space that job_source_of_picture() gives for it. */
#pragma once

#include "client/document/input.h"
#include "client/picture/picture.h"

typedef struct PictureFile {
    DocumentFile input;
    Document document;
    Picture picture;
} PictureFile;

/* The file must be zeroed at first, and lasts until the program ends. */
int picture_file_open(const char *path, PictureFile *file, Error *err);
