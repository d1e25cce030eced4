/* Reads the regular files of an archive, one after the other. It writes nothing. */
#pragma once

#include "base/buffer.h"

typedef struct Unpacker {
    struct archive *archive;
    uint64_t declared_size; /* the size of the current entry; 0 if the archive does not say */
} Unpacker;

/* Opens an archive from a descriptor, or from memory if the descriptor is negative. Data of no known format is
 * not an error: *ret_is_archive is then false, and there is nothing to read. */
int unpacker_open(Unpacker *unpacker, int fd, Span memory, bool *ret_is_archive, Error *err);
/* Returns 1 with the name of the next entry, or 0 at the end. The name is "" for folders, links and devices,
 * and lasts until the next call. */
int unpacker_next(Unpacker *unpacker, const char **ret_name, Error *err);
/* Appends more of the current entry, until the buffer holds at least size bytes or the entry ends. */
int unpacker_read(Unpacker *unpacker, size_t size, Buffer *out, Error *err);
void unpacker_done(Unpacker *unpacker);
