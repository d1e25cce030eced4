/* Sets of the index's files, as bits. */
#pragma once

#include "daemon/store/record.h"

#define FILES_PER_CHUNK 64

typedef struct FileChunk {
    size_t position; /* of its first file, divided by FILES_PER_CHUNK */
    uint64_t bits;
} FileChunk;

/* Ascending, and without empty chunks. */
typedef LIST(FileChunk) FileSet;

void file_set_put(Arena *arena, FileSet *set, FileNumber number, bool present);
FileSet file_set_copy(Arena *arena, const FileSet *set);
/* The result may share its memory with either. */
FileSet file_set_union(Arena *arena, const FileSet *a, const FileSet *b);
size_t file_set_count(const FileSet *set);
FileNumbers file_set_numbers(Arena *arena, const FileSet *set);
