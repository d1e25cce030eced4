/* Reads and writes the text types: 'text', 'utf8', version 2's 'desc', and 'mluc'. */
#pragma once

#include "base/buffer.h"
#include "base/problem.h"
#include "icc/translations.h"

/* These limit the size of one string, and of all the decoded texts of a profile. */
#define ICC_STRING_MAX (64 * KIB)
#define ICC_TEXT_MAX (4 * MIB)
/* This is the size of the ScriptCode part, with which a 'desc' ends. */
#define ICC_SCRIPT_CODE_SIZE 70

/* Holds what the tag readers of one profile share. */
typedef struct IccDecoder {
    Arena *arena;
    Problems *problems;
    /* This is the size of the texts so far. A string counts each time it is used, so that sharing strings
     * cannot multiply the size without bound. */
    size_t decoded_size;
} IccDecoder;

/* Reads a dictionary's UTF-16BE string. Final NULs are dropped and inner ones become U+FFFD. */
int icc_string_read(IccDecoder *decoder, Span bytes, const char **ret, Error *err);

/* Reads a text of any type, cut at its first NUL. Embedded texts carry no size, so ret_end (which may be NULL)
 * gives the end of what was needed. */
int icc_text_read(IccDecoder *decoder, Span bytes, IccText *ret, size_t *ret_end, Error *err);
/* Reads an 'mluc' as Little CMS writes it in dictionaries: without the first eight bytes that its offsets
 * count. */
int icc_text_read_headless(IccDecoder *decoder, Span bytes, IccText *ret, Error *err);

/* Appends an unpadded 'mluc'. An empty text takes 12 bytes. */
int icc_text_write(const IccText *text, Buffer *out, Error *err);
/* Appends an 'mluc' inside a sequence. Readers take neither padding nor an 'mluc' without records there, so an
 * empty text gets one empty record, and a final U+0000 brings the size to a multiple of four. */
int icc_text_write_embedded(const IccText *text, Buffer *out, Error *err);
/* Appends an unpadded 'desc' of version 2, which has room for one translation. */
int icc_text_write_description(const IccText *text, Buffer *out, Error *err);
