/* Defines the record, which is what the index knows about one file. */
#pragma once

#include "daemon/facts/fact.h"
#include "icc/profile.h"

/* The key of a file in the index. 0 stands for no file. */
typedef int64_t FileNumber;
typedef LIST(FileNumber) FileNumbers;

typedef enum RecordFlags {
    RECORD_PROFILE = 1 << 0,   /* the file is an ICC profile */
    RECORD_DAMAGED = 1 << 1,   /* the profile is too damaged to be used */
    RECORD_PREFER = 1 << 2,    /* the profile is assigned "prefer", which settles a tie */
    RECORD_GENERATED = 1 << 3, /* a program has made the profile by itself, as from a display's EDID */
    RECORD_JP2 = 1 << 4,       /* the profile may be embedded in a JP2 file */
    RECORD_BAD_META = 1 << 5,  /* the 'meta' tag is malformed */
    RECORD_BAD_PSID = 1 << 6,  /* the 'psid' tag is malformed */
    RECORD_BAD_PSEQ = 1 << 7,  /* the 'pseq' tag is malformed */
    RECORD_STEPS = 1 << 8,     /* the profile has steps in 'psid' or 'pseq' */

    /* index_put() sets these, which spare the queries for details that most files do not have. */
    RECORD_HAS_TEXTS = 1 << 9, /* the file has 'meta' entries, or a description in several languages */
    RECORD_HAS_PROBLEMS = 1 << 10,
} RecordFlags;

/* Tasks are done in this order, since a link can only be resolved when all IDs are known. */
typedef enum BackgroundTask {
    TASK_NONE,
    TASK_HASH,
    TASK_RESOLVE_STEPS,
} BackgroundTask;

/* The ways in which a link's step can be tied to a profile, the surest first. */
typedef enum StepResolution {
    RESOLVED_BY_ID,
    RESOLVED_BY_FORMER_ID,
    RESOLVED_BY_HEADER_ID,
    RESOLVED_BY_COLOURS, /* not to the profile that was asked for, but to one of the same space */
    RESOLVED_BY_DESCRIPTION,
    RESOLVED_BY_PSEQ,
    UNRESOLVED,
} StepResolution;

/* One of the profiles that a link was made from. */
typedef struct SequenceStep {
    IccId id;
    const char *description;          /* from psid */
    const char *manufacturer, *model; /* from pseq */
    StepResolution resolution;
    IccIds candidates; /* the installed profiles that the step resolves to */
} SequenceStep;

typedef LIST(SequenceStep) SequenceSteps;

/* The IDs and texts by which a step can name a profile. */
typedef struct ProfileIdentity {
    IccId id, header_id, former_header_id;
    IccIds former_ids;
    uint32_t colorspace; /* 0 if it is not known */
    const char *description, *manufacturer, *model;
    bool by_colours; /* in a query: the profile stands in for one of the same colour space */
} ProfileIdentity;

/* A profile that papers share has other facts as each of them. */
typedef struct FactSet {
    const char *paper_id; /* NULL for the profile's own facts */
    Span positions;       /* of its facts among the record's, each as a uint32_t */
} FactSet;

typedef LIST(FactSet) FactSets;

typedef struct IndexRecord {
    FileNumber number;
    const char *path;
    Hash stamp;     /* from file_stamp(); it changes whenever the file does */
    unsigned flags; /* RecordFlags */
    BackgroundTask pending_task;
    ProfileIdentity identity;
    IccIds claimed_ids; /* the former IDs as the file gives them, verified or not */
    uint32_t device_class, pcs;
    uint16_t version; /* major * 16 + minor */
    const char *created;
    Hash assignments_hash;        /* the digest of the assignments that the facts reflect */
    Hash facts_hash, edition_key; /* as in GatheredFacts */
    Facts facts;                  /* those of all its fact sets together */
    FactSets fact_sets;           /* empty unless a paper record names the profile */
    SequenceSteps psid, pseq;
} IndexRecord;

/* The parts of a file's entry that are needed only to show it. */
typedef struct RecordDetails {
    IccText description;
    IccDict meta;
    Problems problems;
} RecordDetails;

/* A record without a number stands for a profile that is not installed, or not in the index yet. */
static inline bool record_is_indexed(const IndexRecord *record) {
    return record->number != 0;
}

static inline bool record_is_link(const IndexRecord *record) {
    return record->device_class == fourcc("link");
}

static inline bool record_is_usable(const IndexRecord *record) {
    return (record->flags & (RECORD_PROFILE | RECORD_DAMAGED)) == RECORD_PROFILE;
}

/* Returns whether the profile can be the destination of a print. */
static inline bool record_can_print(const IndexRecord *record) {
    uint32_t device_class = record->device_class;
    bool is_destination =
        device_class == fourcc("prtr") || device_class == fourcc("mntr") || device_class == fourcc("spac");
    return is_destination && record_is_usable(record) && icc_id_is_set(record->identity.id);
}

/* Returns the steps of 'psid' or, if there are none, those of 'pseq'. */
static inline const SequenceSteps *record_steps(const IndexRecord *record) {
    return record->psid.count > 0 ? &record->psid : &record->pseq;
}

/* Returns the record with only the facts of one of its sets. */
IndexRecord record_with_fact_set(Arena *arena, const IndexRecord *record, const FactSet *set);
/* Returns whether each of the record's sets has a fact of this one's name, and of no lower origin. */
bool record_always_states(const IndexRecord *record, const Fact *fact);
/* Returns the fact at a position in the set, or NULL at its end. */
const Fact *fact_set_at(const IndexRecord *record, const FactSet *set, size_t position);

/* Reads the record's file, and returns the descriptor that the profile goes on reading from. Fails if the file
 * has changed since it was indexed. */
int record_open(const IndexRecord *record, Arena *arena, IccProfile *ret);

typedef enum LinkEnd {
    LINK_SOURCE,
    LINK_DESTINATION,
    N_LINK_ENDS,
} LinkEnd;

/* Returns the step at one end of a link, or NULL if the link records no sequence. */
const SequenceStep *record_link_end(const IndexRecord *record, LinkEnd end);

/* Returns the text by which 'pseq' names a device: its model, or else its manufacturer, or else NULL. */
const char *pseq_device_text(const char *manufacturer, const char *model);
