/* Reads, writes and lists files. A file is always written whole and atomically. */
#pragma once

#include <sys/stat.h>

#include "base/buffer.h"
#include "base/hash.h"
#include "base/path.h"

/* Returns a hash of a file's status that changes whenever the file does. */
Hash file_stamp(const struct stat *status);
/* Returns how long ago the file or its inode last changed. */
uint64_t file_age_usec(const struct stat *status);
/* Returns 1 if some process has the file open for writing, and 0 if none has. Fails for another user's file. */
int file_has_writer(int fd);

/* Opens a regular file for reading and returns the descriptor. Pipes and devices are never opened. */
int file_open_regular(const char *path, struct stat *ret_status, Error *err);
/* Reads exactly size bytes. */
int file_read_at(int fd, uint64_t offset, uint8_t *out, size_t size, Error *err);
/* Appends a whole file or pipe of at most limit bytes. */
int file_read(const char *path, size_t limit, Buffer *out, Error *err);

int file_write_all(int fd, Span bytes);
/* Replaces path atomically and durably, through a symbolic link, keeping an existing file's mode and owner. */
int file_replace(const char *path, Span bytes, Error *err);
/* Writes a file that everyone may read, atomically and durably, and never through a symbolic link. */
int file_write_public(const char *path, Span bytes, bool overwrite, Error *err);
/* Creates a folder and any of its parents that are missing. */
int file_make_directories(const char *path, mode_t mode, Error *err);

/* Returns the sorted paths of a folder's entries that end in suffix. A missing folder has none. */
Strings file_list_with(Arena *arena, const char *folder, const char *suffix, bool hidden_too);

static inline Strings file_list(Arena *arena, const char *folder, const char *suffix) {
    return file_list_with(arena, folder, suffix, /* hidden_too= */ false);
}
