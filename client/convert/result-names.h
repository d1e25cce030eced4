/* Gives each converted file its name and its format, and keeps it from taking the place of another file. */
#pragma once

#include "base/map.h"
#include "client/document/document.h"

typedef struct ResultNames {
    Arena *arena;
    const char *file;      /* NULL if the results go to the folder */
    const char *folder;    /* NULL if there is just the file */
    DocumentFormat format; /* FORMAT_UNKNOWN lets each file keep its own, where that can hold it */
    uint32_t bits;         /* 0 keeps each file's depth */
    ColourModel model;
    bool replaces;

    Map originals; /* by device and inode */
    Map taken;     /* the paths of this run's results, in lower case */
} ResultNames;

/* Returns FORMAT_UNKNOWN unless the word is a name or a suffix of JPEG, PNG or TIFF. */
DocumentFormat result_format_parse(const char *word);

/* Takes the output as a file or a folder. The caller has set the arena, the format, the bits, the model and
 * whether to replace. */
int result_names_init(ResultNames *names, const char *output, const Strings *originals, Error *err);

typedef struct ResultName {
    const char *path;
    DocumentFormat format;
} ResultName;

/* Makes the folder if it is missing. Fails if the result may not be written under its name. */
int result_names_claim(ResultNames *names, const char *original, DocumentFormat own_format, ResultName *ret,
                       Error *err);
