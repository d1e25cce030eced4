/* A job's tree of parts, with their metadata. */
#pragma once

#include "base/map.h"
#include "client/document/document.h"

#define NO_PART UINT32_MAX

typedef struct PartProperty {
    const char *key;      /* "CIP4/Production/Part/ProductType", "CIP4/Recipient/ACME:Offer", "MediaType" */
    const char *squashed; /* the key's letters, digits and slashes, for rules */
    const Value *value;
    bool personal;
} PartProperty;

typedef struct Part {
    uint32_t parent;   /* parents come before their children */
    uint32_t location; /* the PDF object, or the line of XML */
    uint32_t children;
    uint32_t copies; /* that the page language itself asks for; 0 if it does not */
    Numbers pages;   /* its own, not its children's; from 1 */
    LIST(PartProperty) properties;
} Part;

typedef struct PartTree {
    Document document; /* which also has the arena and the problems */
    LIST(Part) parts;  /* the root first; empty unless the format has them */
    bool stated;       /* by the file, and not made up for one without parts */
    Map reported;      /* findings that are made once, however many parts have them */
} PartTree;

void part_tree_done(PartTree *tree);
/* "object 12" or "line 7" */
const char *part_place(const PartTree *tree, Arena *arena, const Part *part);
const Value *part_value(const Part *part, const char *key);
