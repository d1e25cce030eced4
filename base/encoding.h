/* Converts between UTF-8 and the encodings of profiles and of files that people save. */
#pragma once

#include "base/buffer.h"

typedef enum Encoding {
    ENCODING_UTF16BE,
    ENCODING_UTF16LE,
    ENCODING_UTF32BE,
    ENCODING_UTF32LE,
    ENCODING_WINDOWS_1252,
    N_ENCODINGS,
} Encoding;

/* Appends the bytes as UTF-8. What cannot be decoded, such as a lone surrogate, becomes U+FFFD. */
int encoding_decode(Encoding encoding, Span bytes, Buffer *out, Error *err);
/* Appends the bytes as UTF-8, from any encoding that iconv knows by name. A bad byte is an error. */
int encoding_decode_named(const char *name, Span bytes, Buffer *out, Error *err);
int encoding_encode_utf16be(const char *text, Buffer *out, Error *err);

/* Recognises UTF-16 and UTF-32 by the byte-order mark or by the zeros of the first characters. */
bool encoding_detect_wide(Span bytes, Encoding *ret);

#define TEXT_FILE_MAX (256 * MIB)
/* This result means that the text was read as Windows-1252, but looks like another code page. The error's
 * message says where. */
#define ENCODING_DOUBTFUL 1

/* Decodes a text file from the encoding of the given name, and makes its lines end in '\n'. If the name is
 * NULL, the file may be as editors and spreadsheets save it: UTF-8, UTF-16 or UTF-32 with or without a
 * byte-order mark, or else Windows-1252. On success it returns 0 or ENCODING_DOUBTFUL. */
int encoding_decode_file(Arena *arena, Span bytes, const char *name, const char **ret, Error *err);
/* Reads a file and decodes it with encoding_decode_file(). */
int encoding_read_file_as(Arena *arena, const char *path, const char *name, const char **ret, Error *err);

/* Reads a text file and detects its encoding. */
static inline int encoding_read_file(Arena *arena, const char *path, const char **ret, Error *err) {
    return encoding_read_file_as(arena, path, /* name= */ NULL, ret, err);
}

/* Steps through the lines of a text that are neither blank nor comments ('#' or ';' first). */
typedef struct LineReader {
    const char *rest; /* the text not yet read */
    uint32_t number;  /* the number of the line last returned, from 1 */
} LineReader;

/* Returns the next line, trimmed, or NULL at the end. */
const char *lines_next(Arena *arena, LineReader *lines);
