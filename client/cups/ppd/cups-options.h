/* A job's options in CUPS's syntax, as `lp -o` takes them and as a filter gets them. */
#pragma once

#include "base/pairs.h"
#include "client/cups/ppd/libcups.h"

typedef struct CupsOptions {
    int count;
    cups_option_t *list;
} CupsOptions;

/* Of two options with one name, the later counts. */
CupsOptions options_parse(const char *text);
void options_done(CupsOptions *options);
/* Returns NULL if the option is absent. */
const char *options_get(const CupsOptions *options, const char *name);
/* Marks the PPD's defaults, and then the choices that these options make. */
void options_mark(const CupsOptions *options, ppd_file_t *ppd);

/* These write options so that options_parse() reads them back. */
const char *option_text(Arena *arena, const char *name, const char *value);
const char *options_text(Arena *arena, const Pairs *options);
