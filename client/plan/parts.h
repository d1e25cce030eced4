/* A print job's tree of parts, with each part's pages and metadata. */
#pragma once

#include "base/map.h"
#include "client/document/document.h"

#define NO_PART UINT32_MAX

/* This ends the text of every problem with a job's parts, since a user cannot mend those. */
#define WRITER_MUST_CORRECT "; the program that wrote the file must correct that"

typedef struct PartProperty {
    const char *key;      /* "CIP4/Production/Part/ProductType", "CIP4/Recipient/ACME:Offer", "MediaType" */
    const char *squashed; /* the key's letters, digits and slashes, which rules are matched against */
    const Value *value;
    bool personal; /* whether the value may be a recipient's data, which must not be quoted or passed on */
} PartProperty;

typedef struct Part {
    uint32_t parent;   /* the parent's position, which is before the part's own; NO_PART for the root */
    uint32_t location; /* the number of the PDF object, or of the line of XML */
    uint32_t children; /* the number of parts directly below this one */
    uint32_t copies;   /* the copies that the page language itself asks for; 0 if it does not */
    PageNumbers pages; /* the part's own pages, without those of its children */
    LIST(PartProperty) properties;
} Part;

typedef struct PartTree {
    Document document; /* the job's colour spaces, and also the tree's arena and problems */
    LIST(Part) parts;  /* the parts, with the root first; empty if the file has none */
    bool stated;       /* whether the file states its parts, so that they were not made up for it */
    Map reported;      /* the findings that are reported once, however many parts have them */
} PartTree;

void part_tree_done(PartTree *tree);

/* Returns "the part in object 12" or "the part at line 7". */
const char *part_location_text(const PartTree *tree, Arena *arena, const Part *part);
/* Returns the value of the part's own property, or NULL. */
const Value *part_value(const Part *part, const char *key);

/* Adds a problem whose text is the part's place, the finding and WRITER_MUST_CORRECT. It has a copy of the
 * finding's arguments, and the part's location as the argument "object" or "line". */
void part_add_problem(PartTree *tree, const Part *part, Severity severity, Explanation finding);

/* Calls part_add_problem(). After the severity it takes what EXPLAIN() takes. */
#define PART_PROBLEM_ADD(tree, part, severity, ...)                                                            \
    (problems_have_room(&(tree)->document.arena, &(tree)->document.problems, severity)                         \
         ? part_add_problem(tree, part, severity, EXPLAIN(&(tree)->document.arena, __VA_ARGS__))               \
         : (void)0)
