/* An open file, as each format's reader gets it. */
#pragma once

#include "client/document/document.h"

typedef enum ReadFlags {
    READ_LENIENTLY = 1, /* Treat a document whose only profile is broken as one without, and do not fail. */
    READ_CONTENTS = 2,  /* Read the contents of a PDF's pages too, which takes time. */
} ReadFlags;

typedef struct DocumentFile {
    const char *path;
    int fd;
    uint64_t size;
    Span bytes; /* the mapped file, of which only the parts that are looked at are read */
    ReadFlags flags;
} DocumentFile;

/* The input must be released with input_close() even after a failure. */
int input_open(const char *path, ReadFlags flags, DocumentFile *ret, Error *err);
void input_close(DocumentFile *input);
