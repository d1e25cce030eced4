/* The words that are known in the names of profiles, printers and papers, and what each of them means. */
#pragma once

#include "base/map.h"
#include "base/value.h"

#define BEGINNING_LENGTH 3

/* Each kind is a member of the registry's "words". One spelling may be of several kinds. */
typedef enum WordKind {
    WORD_MAKER,              /* a printer maker: "Epson" */
    WORD_MAKER_ABBREVIATION, /* "Eps"; it counts only in front of a model */
    WORD_FAMILY,             /* "PIXMA"; its meaning is "Maker/Family" */
    WORD_PREFIX,             /* the letters in front of a model's number: "iPF" */
    WORD_SUFFIX,             /* a model's generation: "Mark II", "Plus" */
    WORD_FILLER,             /* a word that says nothing in a printer's name: "Series" */
    WORD_DRIVER,             /* the start of the driver's part of a printer's name: "Gutenprint" */
    WORD_MODELS,             /* a vendor's shorthand, "SPx900"; its meaning is the models, joined by commas */
    WORD_LAB,                /* a print lab, whose name stands for its printer */
    WORD_BRAND,              /* a paper maker: "Canson" */
    WORD_PAPER,              /* a word of papers' names: "Baryta" */
    WORD_WEAK,               /* a word too common to show that a paper is meant: "Premium" */
    WORD_COMMON,             /* a word in the names of many makers' papers: "Canvas" */
    WORD_VOID,               /* a word that is often left out of a paper's name: "Photo" */
    WORD_GENERIC,            /* "paper" itself, in any language */
    WORD_FINISH,             /* "Glossy"; its meaning is the code */
    WORD_WHOLE,              /* a word that is not to be found inside longer ones: "mat" */
    WORD_NEGATION,           /* "non" */
    WORD_INK,                /* "Photo Black"; its meaning is the code */
    WORD_QUALITY,            /* "Draft"; its meaning is the code */
    WORD_WEIGHT_UNIT,        /* "gsm" */
    WORD_OTHER_UNIT,         /* "mil" */
    WORD_RESOLUTION_UNIT,    /* "dpi" */
    WORD_RESOLUTION,         /* a number that is a resolution even without a unit: "1440" */
    WORD_CONDITION,          /* a press condition, beside which numbers are ink limits: "FOGRA" */
    WORD_NOISE,              /* a word that says nothing: "Profile" */
    N_WORD_KINDS,
} WordKind;

typedef struct Word {
    const char *meanings[N_WORD_KINDS]; /* NULL for each kind that it is not of */
    bool embeddable;                    /* it may be recognised without a change of case around it */
} Word;

typedef struct Products Products;

typedef struct Vocabulary {
    LIST(Word) words;
    Map spellings;       /* from spellings to positions in `words` */
    Map beginnings;      /* the first letters of all spellings */
    const Value *models; /* the registry's member "models" */
    const Value *series; /* the registry's member "series" */
    Products *products;
} Vocabulary;

/* Builds a vocabulary from the registry's members "words" and "models", which it borrows. */
int vocabulary_build(Arena *arena, const Value *words, const Value *models, Vocabulary *ret, Error *err);

/* Returns the word of this spelling, or NULL. The text must be in lower case, with no accent or separator. */
const Word *vocabulary_find(const Vocabulary *vocabulary, const char *text, size_t length);

/* Returns whether any spelling starts with the first BEGINNING_LENGTH bytes of the text. This ends hopeless
 * searches early. */
static inline bool vocabulary_has_beginning(const Vocabulary *vocabulary, const char *text) {
    return map_find_length(&vocabulary->beginnings, text, BEGINNING_LENGTH, NULL);
}

/* These two take the meaning of a WORD_FAMILY apart. A text without a '/' is returned whole. */
const char *family_without_maker(const char *meaning);
const char *maker_of_family(Arena *arena, const char *meaning);
