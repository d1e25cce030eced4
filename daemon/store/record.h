/* One file as the index knows it. */
#pragma once

#include "daemon/facts/fact.h"
#include "icc/profile.h"

typedef int64_t FileNumber;
typedef LIST(FileNumber) FileNumbers;

typedef enum RecordFlags {
    RECORD_PROFILE = 1 << 0,
    RECORD_DAMAGED = 1 << 1,
    RECORD_PREFER = 1 << 2,
    RECORD_GENERATED = 1 << 3,
    RECORD_JP2 = 1 << 4,
    RECORD_BAD_META = 1 << 5,
    RECORD_BAD_PSID = 1 << 6,
    RECORD_BAD_PSEQ = 1 << 7,
    RECORD_STEPS = 1 << 8,
} RecordFlags;

/* Done in this order: a link can only be resolved when all IDs are known. */
typedef enum BackgroundTask {
    TASK_NONE,
    TASK_HASH,
    TASK_RESOLVE_STEPS,
} BackgroundTask;

/* How a link's step was tied to a profile, surest first. */
typedef enum StepResolution {
    RESOLVED_BY_ID,
    RESOLVED_BY_FORMER_ID,
    RESOLVED_BY_HEADER_ID,
    RESOLVED_BY_COLOURS, /* not to the profile that was asked for, but to one of the same space */
    RESOLVED_BY_DESCRIPTION,
    RESOLVED_BY_PSEQ,
    UNRESOLVED,
} StepResolution;

typedef struct SequenceStep {
    IccId id;
    const char *description;          /* from psid */
    const char *manufacturer, *model; /* from pseq */
    StepResolution resolution;
    IccIds candidates;
} SequenceStep;

typedef LIST(SequenceStep) SequenceSteps;

/* What a step can name a profile by. */
typedef struct ProfileIdentity {
    IccId id, header_id, former_header_id;
    IccIds former_ids;
    uint32_t colorspace; /* 0 if it is not known */
    const char *description, *manufacturer, *model;
    bool by_colours; /* in a query: it stands in for what was asked for */
} ProfileIdentity;

typedef struct IndexRecord {
    FileNumber number;
    const char *path;
    Hash stamp;
    unsigned flags; /* RecordFlags */
    BackgroundTask pending_task;
    ProfileIdentity identity;
    IccIds claimed_ids; /* the former IDs as the file gives them, borne out or not */
    uint32_t device_class, pcs;
    uint16_t version; /* major * 16 + minor */
    const char *created;
    Hash assignments_hash, facts_hash, edition_key;
    Facts facts;
    SequenceSteps psid, pseq;
} IndexRecord;

/* What only showing a profile needs. */
typedef struct RecordDetails {
    IccText description;
    IccDict meta;
    Problems problems;
} RecordDetails;

static inline bool record_is_link(const IndexRecord *record) {
    return record->device_class == fourcc("link");
}

static inline bool record_is_usable(const IndexRecord *record) {
    return (record->flags & (RECORD_PROFILE | RECORD_DAMAGED)) == RECORD_PROFILE;
}

static inline const SequenceSteps *record_steps(const IndexRecord *record) {
    return record->psid.count > 0 ? &record->psid : &record->pseq;
}

/* Returns the descriptor that the profile reads from; -ESTALE if the file has changed since it was indexed. */
int record_open(const IndexRecord *record, Arena *arena, IccProfile *ret);

typedef enum LinkEnd {
    LINK_SOURCE,
    LINK_DESTINATION,
    N_LINK_ENDS,
} LinkEnd;

/* NULL for a link that records no sequence. */
const SequenceStep *record_link_end(const IndexRecord *record, LinkEnd end);
/* The text by which pseq names a device: its model or, without one, its manufacturer. */
const char *pseq_device_text(const char *manufacturer, const char *model);
