/* What the service says of a profile, as structs. They borrow their strings from the reply. */
#pragma once

#include "base/problem.h"

typedef enum ProfileClass {
    PROFILE_CLASS_OTHER,
    PROFILE_CLASS_INPUT,
    PROFILE_CLASS_DISPLAY,
    PROFILE_CLASS_OUTPUT,
    PROFILE_CLASS_LINK,
    PROFILE_CLASS_COLORSPACE,
} ProfileClass;

/* The few things by which every reply names a profile. */
typedef struct ProfileSummary {
    const char *id;          /* NULL for a file that is too damaged to have one */
    const char *path;        /* for people: bytes that are not UTF-8 are escaped */
    const char *exact_path;  /* for opening the file */
    const char *description; /* may be NULL */
    ProfileClass device_class;
    const char *class_name;
    const char *colorspace; /* as the header has it: "RGB", "GRAY", "CMYK" */
} ProfileSummary;

typedef LIST(ProfileSummary) ProfileSummaries;

typedef enum FactOrigin {
    FACT_ORIGIN_NONE,
    FACT_ORIGIN_INFERRED, /* guessed from the profile's name */
    FACT_ORIGIN_DECLARED, /* stated in the profile */
    FACT_ORIGIN_ASSIGNED, /* stated by a person */
} FactOrigin;

typedef struct ProfileFact {
    const char *name;       /* the registry's full name, such as "PRINT_paper" */
    const char *short_name; /* what people type, such as "paper" */
    const char *value;
    const char *display; /* NULL if the value is not for display */
    FactOrigin origin;
    Explanation evidence;
} ProfileFact;

typedef LIST(ProfileFact) ProfileFacts;

/* One of the profiles that a device link was made from. */
typedef struct LinkStep {
    bool recorded; /* false if the link does not say what this step was */
    const char *description;
    const char *path; /* NULL if the profile is not installed */
    const char *resolved_by;
    Strings candidate_paths; /* set where several installed profiles fit */
} LinkStep;

/* One entry of a profile's meta tag. */
typedef struct MetaEntry {
    const char *name;
    const char *value; /* NULL for an entry without a value */
    bool has_display;  /* the entry has display texts of its own */
    /* Each of these is NULL if the entry has no display texts, or asks for this part to be hidden. */
    const char *display_name;
    const char *display_value;
} MetaEntry;

typedef LIST(MetaEntry) MetaEntries;

typedef struct ProfileInfo {
    ProfileSummary summary;
    const char *header_id; /* NULL if the header has none */
    const char *pcs;
    const char *version;
    const char *created;
    Strings former_ids; /* the IDs that it had before it was tagged */
    Strings copies;     /* the paths, for people, of other files with the same ID */
    bool damaged;
    bool preferred;
    bool fits_jp2;
    MetaEntries meta;
    ProfileFacts facts;
    ProfileFacts unread; /* words of its name that may be a printer or a paper, but were not understood */
    Pairs papers; /* the name and the queue, which may be NULL, of each paper; empty unless one has a record */
    LIST(LinkStep) steps;
    Problems problems;
    const Value *value; /* the whole reply, for JSON output */
} ProfileInfo;

typedef LIST(ProfileInfo) ProfileInfos;

ProfileSummary profile_summary_from_value(const Value *object);
LinkStep link_step_from_value(Arena *arena, const Value *object);
ProfileInfo profile_info_from_value(Arena *arena, const Value *object);
ProfileInfos profile_infos_from_value(Arena *arena, const Value *list);
Problems problems_from_value(Arena *arena, const Value *list);
/* An item that is not a string gives "". */
Strings strings_from_value(Arena *arena, const Value *list);

/* Returns FACT_ORIGIN_NONE for NULL. */
FactOrigin fact_origin_parse(const char *name);
/* Returns NULL for FACT_ORIGIN_NONE. */
const char *fact_origin_name(FactOrigin origin);

/* Returns whether a profile of this class can be the destination of a print. */
bool profile_class_is_printable(ProfileClass device_class);

typedef enum FactFilter {
    STATED_FACTS, /* only those that a person or the profile has stated */
    ALL_FACTS,    /* inferred ones too */
} FactFilter;

/* Returns the profile's values for a short name. */
Strings profile_facts(Arena *arena, const ProfileInfo *profile, const char *short_name, FactFilter filter);
/* Returns the profile's first value for a short name, or NULL. */
const char *profile_fact(const ProfileInfo *profile, const char *short_name, FactFilter filter);
