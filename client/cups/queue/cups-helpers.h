/* Small helpers for calling libcups. */
#pragma once

#include "base/error.h"
#include "base/span.h"
#include "client/cups/ppd/libcups.h"

static inline void ipp_deletep(ipp_t **message) {
    ippDelete(*message);
}

/* Starts an IPP request about the queue of this name, from the current user. */
ipp_t *queue_request(ipp_op_t operation, const char *name);
/* Keeps libcups from asking anybody for a password from here on. */
void cups_never_prompt(void);

/* Returns a descriptor for a file with these bytes that is only in memory. */
int memory_file(Span bytes, Error *err);
/* Parses a PPD with libcups. Fails with -EBADMSG and libcups's message if that refuses it. */
int ppd_parse(Span text, ppd_file_t **ret, Error *err);
/* Parses a PPD as ppd_parse() does, but needs no file in memory, which a security policy may forbid. */
int ppd_parse_file(const char *path, ppd_file_t **ret, Error *err);
