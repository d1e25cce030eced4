/* Sets of the index's files, with one bit for each file number. */
#pragma once

#include "daemon/store/record.h"

#define FILES_PER_CHUNK 64

typedef struct FileChunk {
    size_t position; /* the number of its first file, divided by FILES_PER_CHUNK */
    uint64_t bits;
} FileChunk;

/* The chunks are in ascending order, and none is empty. */
typedef LIST(FileChunk) FileSet;

/* Returns the chunk that has only this file. */
static inline FileChunk file_chunk_of(FileNumber number) {
    return (FileChunk){
        .position = (size_t)number / FILES_PER_CHUNK,
        .bits = UINT64_C(1) << ((uint64_t)number % FILES_PER_CHUNK),
    };
}

/* Removes the lowest file from a chunk that is not empty, and returns its number. */
static inline FileNumber file_chunk_pop(FileChunk *chunk) {
    int lowest_bit = __builtin_ctzll(chunk->bits);
    chunk->bits &= chunk->bits - 1;
    return (FileNumber)(chunk->position * FILES_PER_CHUNK) + lowest_bit;
}

/* Adds the file to the set if present is true, and otherwise removes it. */
void file_set_put(Arena *arena, FileSet *set, FileNumber number, bool present);
FileSet file_set_copy(Arena *arena, const FileSet *set);

/* The result may share its memory with either set. */
FileSet file_set_union(Arena *arena, const FileSet *first, const FileSet *second);

size_t file_set_count(const FileSet *set);
FileNumbers file_set_numbers(Arena *arena, const FileSet *set);
