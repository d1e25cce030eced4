/* What a document says about its colour and its parts. Pixels and page contents are never decoded. */
#pragma once

#include "base/map.h"
#include "icc/profile.h"

#define NESTING_MAX 64
#define NO_PART UINT32_MAX

typedef enum Format {
    FORMAT_UNKNOWN,
    FORMAT_JP2,
    FORMAT_JPEG,
    FORMAT_PNG,
    FORMAT_TIFF,
    FORMAT_PDF,
    FORMAT_PPML,
} Format;

typedef LIST(uint32_t) Numbers;

void numbers_sort(Numbers *numbers);

/* One statement of a colour space: an embedded profile, a named space, or a PDF intent with neither. */
typedef struct SourceSpace {
    const IccProfile *profile;
    IccId id;
    const char *enumerated;
    Numbers pages;  /* of a PDF, if it is not for the whole document */
    unsigned order; /* the lowest governs */
    Value *details; /* the format's own fields */
} SourceSpace;

typedef struct Property {
    const char *key;      /* "CIP4/Production/Part/ProductType", "CIP4/Recipient/ACME:Offer", "MediaType" */
    const char *squashed; /* the key's letters, digits and slashes, for rules */
    const Value *value;
    bool personal;
} Property;

typedef struct Part {
    uint32_t parent;   /* parents come before their children */
    uint32_t location; /* the PDF object, or the line of XML */
    uint32_t children;
    uint32_t copies; /* that the page language itself asks for; 0 if it does not */
    Numbers pages;   /* its own, not its children's; from 1 */
    LIST(Property) properties;
} Part;

typedef struct Document {
    Arena arena;
    Format format;
    LIST(SourceSpace) sources; /* the governing one first */
    Value *image;              /* of JPEG 2000: sizes, depths and resolutions */
    uint32_t page_count;
    LIST(Part) parts; /* the root first; empty unless they were asked for and the format has them */
    bool has_part_tree;
    Problems problems;
    Map reported;      /* findings that are made once, however many parts have them */
    Error bad_profile; /* why an embedded profile was left out */
} Document;

/* By content. */
Format document_recognize(Span start);
Format document_recognize_file(const char *path);
const char *format_name(Format format);

/* The document must stay where it is, and be released with document_done() even after a failure. */
int document_read(const char *path, bool with_parts, Document *document, Error *err);
void document_done(Document *document);
/* The one that governs a page, or the whole document for 0; NULL if none does. */
const SourceSpace *document_source_of_page(const Document *document, uint32_t page);

/* For the readers: adds a source, with a copy of the profile if there are bytes. Returns NULL on failure. */
SourceSpace *document_add_source(Document *document, const Span *profile);
/* "object 12" or "line 7" */
const char *part_place(const Document *document, Arena *arena, const Part *part);
const Value *part_value(const Part *part, const char *key);

typedef struct Input {
    const char *path;
    int fd;
    uint64_t size;
    bool with_parts;
} Input;

int read_jp2(const Input *input, Document *document, Error *err);
int read_jpeg(const Input *input, Document *document, Error *err);
int read_png(const Input *input, Document *document, Error *err);
int read_tiff(const Input *input, Document *document, Error *err);
int read_pdf(const Input *input, Document *document, Error *err);
int read_ppml(const Input *input, Document *document, Error *err);
