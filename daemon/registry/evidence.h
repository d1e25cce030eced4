/* Where a fact was found. Evidence is kept in this compact form, and is only worded for a reply. */
#pragma once

#include "base/hash.h"

/* The index stores these numbers. */
typedef enum EvidenceSource {
    EVIDENCE_NONE,
    EVIDENCE_OWN_DATABASE,
    EVIDENCE_SYSTEM_DATABASE,
    EVIDENCE_TABLE,
    EVIDENCE_META_TAG,
    EVIDENCE_OTHER_FACT,
    EVIDENCE_PRINTER_PARTS,
    EVIDENCE_COLOURS,

    /* The remaining sources are the texts that inference reads words from. */
    EVIDENCE_DESCRIPTION,
    EVIDENCE_FILE_NAME,
    EVIDENCE_DEVICE_TAGS,
    EVIDENCE_TARG_TAG,
    EVIDENCE_CXF_PRINTER_NAME,
    EVIDENCE_CXF_PRINTER_TYPE,
    EVIDENCE_CXF_PAPER_TYPE,
    EVIDENCE_CXF_PAPER,
    N_EVIDENCE_SOURCES,
} EvidenceSource;

typedef struct Evidence {
    EvidenceSource source;
    uint32_t row;       /* the row of a table; otherwise 0 */
    const char *detail; /* a table's path, the other fact's name, or the words read; otherwise unused */
} Evidence;

static inline Evidence evidence_from_fact(const char *name) {
    return (Evidence){.source = EVIDENCE_OTHER_FACT, .detail = name};
}

static inline Evidence evidence_from_words(EvidenceSource source, const char *words) {
    return (Evidence){.source = source, .detail = words};
}

static inline Hash hash_evidence(Hash hash, const Evidence *evidence) {
    hash = hash_number(hash, evidence->source);
    hash = hash_number(hash, evidence->row);
    return hash_text(hash, evidence->detail);
}
