/* An open PDF file, and access to its objects through libqpdf, within limits on memory. */
#pragma once

#include <qpdf/qpdf-c.h>
#include <sys/resource.h>

#include "base/buffer.h"
#include "client/document/input.h"

typedef struct Pdf {
    qpdf_data qpdf;
    qpdf_oh catalog;
    Document *document;
    Arena arena;
    LIST(qpdf_oh) held;           /* the object handles that have not been released yet */
    struct rlimit original_limit; /* the process's limit on memory, which pdf_close() restores */
    uint64_t memory_used_before;
} Pdf;

/* Sets the document's page count, and limits the process's memory while the file is open. The Pdf must be
 * released with pdf_close() even after a failure. */
int pdf_open(const DocumentFile *input, Document *document, Pdf *pdf, Error *err);
void pdf_close(Pdf *pdf);

/* Fails if libqpdf has had an error since the last check, or if memory has run out. */
int pdf_check(Pdf *pdf, Error *err);

/* Object handles pile up in libqpdf until they are released. pdf_release() releases all that the functions
 * below have returned since pdf_mark() was called. */
size_t pdf_mark(const Pdf *pdf);
void pdf_release(Pdf *pdf, size_t mark);

/* Takes over a handle that libqpdf has returned. */
qpdf_oh pdf_hold(Pdf *pdf, qpdf_oh object);
/* Pages are numbered from 1. */
qpdf_oh pdf_page(Pdf *pdf, uint32_t number);
qpdf_oh pdf_item(Pdf *pdf, qpdf_oh array, int position);
/* The owner is a dictionary or a stream. For any other object, and for a missing key, the result is null. */
qpdf_oh pdf_key(Pdf *pdf, qpdf_oh owner, const char *key);

bool pdf_key_is_name(Pdf *pdf, qpdf_oh owner, const char *key, const char *name);
bool pdf_key_is_true(Pdf *pdf, qpdf_oh owner, const char *key);
/* Returns 0 if the value is no integer. */
int64_t pdf_key_integer(Pdf *pdf, qpdf_oh owner, const char *key);
/* Returns a copy of a dictionary's keys. libqpdf has only one key iterator, which nested loops cannot share. */
Strings pdf_keys(Pdf *pdf, Arena *arena, qpdf_oh dictionary);

/* Returns 0 for an object that is no array. */
int pdf_length(Pdf *pdf, qpdf_oh array);
/* Returns a string as UTF-8, a name without its slash, or NULL for any other object. */
const char *pdf_text(Pdf *pdf, Arena *arena, qpdf_oh object);
/* Appends the stream's decoded data to out. */
int pdf_read_stream(Pdf *pdf, qpdf_oh stream, Buffer *out, Error *err);
/* Returns whether the stream's data is a JPEG file as it stands. */
bool pdf_stream_is_jpeg(Pdf *pdf, qpdf_oh stream);

/* These are for those who change the file. */

/* Returns the dictionary that the owner has under the key, and gives it an empty one if it has none. */
qpdf_oh pdf_dictionary_at(Pdf *pdf, qpdf_oh owner, const char *key);
/* Returns a copy that stays until the file is closed. */
Span pdf_keep_bytes(Pdf *pdf, Span bytes);
void pdf_replace_stream(Pdf *pdf, qpdf_oh stream, Span data);
/* Writes the file as it is now, with its streams packed as they were. A file that does not fit is removed. */
int pdf_write(Pdf *pdf, const char *path, Error *err);
