#include "daemon/catalog/file-update.h"

#include "base/file.h"
#include "base/text.h"
#include "daemon/catalog/former-ids.h"
#include "daemon/catalog/hash-job.h"
#include "daemon/match/sequence-step.h"
#include "daemon/papers/fact-sets.h"
#include "daemon/store/spaces.h"
#include "icc/fitness.h"
#include "icc/restricted.h"

void file_update_done(FileUpdate *update) {
    arena_done(&update->arena);
}

/* Returns whether the profile's facts or its papers may depend on its ID, so that hashing cannot wait. */
static bool needs_id_now(FileUpdate *update, const IccProfile *profile) {
    if (profile->former_ids.count > 0 || icc_dict_value(&profile->meta, NAME_PAPER))
        return true;
    if (assignments_are_empty(update->assignments))
        return false;

    return assignments_may_apply_to(update->assignments, header_hash_of(&update->arena, profile->header));
}

/* Computes the ID if that is cheap or necessary, and otherwise leaves it to a background task. */
static int identify_profile(FileUpdate *update, const IccProfile *profile, Error *err) {
    IccId *id = &update->record.identity.id;
    if (profile->truncated || icc_id_is_set(*id))
        return 0;

    bool is_all_in_memory = profile->size <= profile->source.memory.size;
    if (is_all_in_memory) {
        *id = icc_profile_id(profile);
        return 0;
    }
    if (needs_id_now(update, profile))
        return hash_whole_profile(profile->source.fd, profile->size, id, err);

    update->record.pending_task = TASK_HASH;
    return 0;
}

static unsigned record_flags_of(Arena *arena, const IccProfile *profile) {
    unsigned flags = RECORD_PROFILE;

    if (profile->psid.count > 0 || profile->pseq.count > 0)
        flags |= RECORD_STEPS;
    if (profile->damaged)
        flags |= RECORD_DAMAGED;
    if (icc_fits_jp2(arena, profile, NULL))
        flags |= RECORD_JP2;

    if (profile->malformed & ICC_MALFORMED_META)
        flags |= RECORD_BAD_META;
    if (profile->malformed & ICC_MALFORMED_PSID)
        flags |= RECORD_BAD_PSID;
    if (profile->malformed & ICC_MALFORMED_PSEQ)
        flags |= RECORD_BAD_PSEQ;
    return flags;
}

static const char *default_text_or_empty(const IccText *text) {
    return text_or(icc_text_pick(text, NULL), "");
}

static void copy_steps(Arena *arena, const IccProfile *profile, IndexRecord *record) {
    FOREACH (entry, &profile->psid) {
        SequenceStep step = {
            .id = entry->id,
            .description = default_text_or_empty(&entry->description),
            .resolution = UNRESOLVED,
        };
        LIST_PUSH(arena, &record->psid, step);
    }

    FOREACH (entry, &profile->pseq) {
        SequenceStep step = {
            .manufacturer = default_text_or_empty(&entry->manufacturer),
            .model = default_text_or_empty(&entry->model),
            .resolution = UNRESOLVED,
        };
        LIST_PUSH(arena, &record->pseq, step);
    }
}

/* Copies what the profile says of itself into the record. */
static void describe_profile(Arena *arena, const IccProfile *profile, IndexRecord *record) {
    record->flags = record_flags_of(arena, profile);
    record->identity = (ProfileIdentity){
        .id = record->identity.id,
        .header_id = profile->header_id,
        .former_header_id = profile->former_header_id,
        .colorspace = profile->colorspace,
        .description = icc_text_pick(&profile->description, NULL),
        .manufacturer = icc_text_pick(&profile->manufacturer, NULL),
        .model = icc_text_pick(&profile->model, NULL),
    };

    record->claimed_ids = profile->former_ids;
    record->device_class = profile->device_class;
    record->pcs = profile->pcs;
    record->version = (uint16_t)(profile->major * 16 + profile->minor);
    record->created = profile->created;
    copy_steps(arena, profile, record);
}

/* Returns the keys under which the profile's assignments are found. Its record gets the verified former IDs. */
static ProfileKeys verify_profile_keys(FileUpdate *update, const IccProfile *profile) {
    ProfileIdentity *identity = &update->record.identity;
    FormerIds former_ids = former_ids_verify(update->index, update->assignments, &update->arena, profile,
                                             identity->id, &update->details.problems);
    FOREACH (former_id, &former_ids)
        LIST_PUSH(&update->arena, &identity->former_ids, former_id->id);

    return (ProfileKeys){
        .id = identity->id,
        .former_ids = former_ids,
        .path = update->record.path,
        .description = identity->description,
    };
}

/* Returns true if the record has steps and they are now resolved. If that has to wait, a task is pending. */
static bool resolve_or_defer_steps(FileUpdate *update) {
    IndexRecord *record = &update->record;
    if (record_steps(record)->count == 0 || record->pending_task != TASK_NONE)
        return false;

    if (!update->resolve_steps) {
        record->pending_task = TASK_RESOLVE_STEPS;
        return false;
    }

    steps_resolve(update->index, &update->arena, record);
    return true;
}

static void remember_link_source(FileUpdate *update) {
    const SequenceStep *step = record_link_end(&update->record, LINK_SOURCE);
    IndexRecord source;
    if (step_load(update->index, &update->arena, step, &source))
        spaces_remember(update->index, &update->arena, &source);
}

/* Returns the facts that a link takes over from its destination profile. */
static Facts facts_of_link_destination(FileUpdate *update) {
    Facts facts = {0};

    /* A likely match is not enough: profiles for different papers share their maker, their model and often
     * their description. */
    const SequenceStep *step = record_link_end(&update->record, LINK_DESTINATION);
    if (!step || !step_is_certain(step, step->resolution))
        return facts;

    IndexRecord destination;
    if (!step_load(update->index, &update->arena, step, &destination) || record_is_link(&destination))
        return facts;

    FOREACH (fact, &destination.facts) {
        bool is_inherited = fact->role == ROLE_DEVICE || (fact->role != ROLE_NONE && !fact->derived);
        /* A setting of only one of the destination's papers would keep the link from the others. */
        if (!is_inherited || !record_always_states(&destination, fact))
            continue;

        fact->inherited = true;
        LIST_PUSH(&update->arena, &facts, *fact);
    }
    return facts;
}

Hash current_assignments_hash(const Assignments *assignments, Arena *arena, const IndexRecord *record) {
    /* All claimed IDs count, since an assignment's colour sum may verify or refute a claim. */
    ProfileKeys keys = {
        .id = record->identity.id,
        .former_ids = former_ids_from_list(arena, &record->claimed_ids),
        .path = record->path,
        .description = record->identity.description,
    };
    return assignments_digest(assignments, arena, &keys);
}

static void gather_record_facts(FileUpdate *update, const IccProfile *profile) {
    Arena *arena = &update->arena;
    IndexRecord *record = &update->record;

    ProfileKeys keys = verify_profile_keys(update, profile);
    FactSources sources = {
        .profile = profile,
        .file_name = path_name(record->path),
        .assigned = assignments_for(update->assignments, arena, &keys, SCOPE_ALL),
    };
    if (resolve_or_defer_steps(update) && record_is_link(record)) {
        remember_link_source(update);
        sources.inherited = facts_of_link_destination(update);
    }

    PaperRecordRefs papers = assignments_papers_for(update->assignments, arena, &keys);
    GatheredFacts gathered = gather_fact_sets(update->index->registry, arena, &sources, &papers,
                                              &record->fact_sets, &update->details.problems);
    record->facts = gathered.facts;
    record->facts_hash = gathered.facts_hash;
    record->edition_key = gathered.edition_key;
    if (gathered.prefer)
        record->flags |= RECORD_PREFER;
    if (gathered.generated)
        record->flags |= RECORD_GENERATED;

    record->assignments_hash = current_assignments_hash(update->assignments, arena, record);
}

int file_update_read(FileUpdate *update, int fd, uint64_t size, Error *err) {
    IccProfile profile;
    int r = icc_profile_read(&update->arena, icc_source_file(fd, size), &profile, err);
    if (r < 0)
        return r;

    r = icc_profile_examine(&update->arena, &profile, err);
    if (r < 0)
        return r;

    r = identify_profile(update, &profile, err);
    if (r < 0)
        return r;

    describe_profile(&update->arena, &profile, &update->record);
    update->details = (RecordDetails){
        .description = profile.description,
        .meta = profile.meta,
        .problems = profile.problems,
    };
    gather_record_facts(update, &profile);
    return arena_check(&update->arena, err);
}

/* macOS keeps a file's attributes beside it, under its name with this prefix. */
static bool is_apple_double(const char *path) {
    return startswith(path_name(path), "._");
}

static bool is_named_as_profile(const char *path) {
    return icc_has_profile_suffix(path) && !is_apple_double(path);
}

static bool is_named_as_archive(const char *path) {
    static const char *const suffixes[] = {".zip", ".7z",     ".rar",    ".tar",
                                           ".tgz", ".tar.gz", ".tar.xz", ".tar.bz2"};

    for (size_t i = 0; i < ELEMENTSOF(suffixes); i++)
        if (text_has_suffix(path, suffixes[i]))
            return !is_apple_double(path);
    return false;
}

void file_update_set_failure(FileUpdate *update, int code, const Error *err) {
    const char *path = update->record.path;
    bool is_other_format = code == -ENOEXEC;

    /* Without a stamp, the next scan reads the file again. That is of no use if its contents are at fault. */
    bool is_permanent = is_other_format || code == -E2BIG;
    Hash stamp = is_permanent ? update->record.stamp : 0;
    update->record = (IndexRecord){.number = update->record.number, .path = path, .stamp = stamp};
    update->details = (RecordDetails){0};

    /* Folders of profiles also hold manuals and measurements, so most files of other formats are no problem. */
    Arena *arena = &update->arena;
    Problems *problems = &update->details.problems;
    if (code == -EACCES)
        PROBLEM_ADD(arena, problems, SEVERITY_ERROR, "file-not-readable",
                    "{cause}; make it readable, as with 'chmod 644'", err->message);
    else if (!is_other_format)
        PROBLEM_ADD(arena, problems, SEVERITY_ERROR, "file-unusable", "{cause}; replace or remove the file",
                    err->message);
    else if (is_named_as_profile(path))
        PROBLEM_ADD(arena, problems, SEVERITY_ERROR, "not-a-profile", "{cause}; replace or remove the file",
                    err->message);
    else if (is_named_as_archive(path))
        PROBLEM_ADD(arena, problems, SEVERITY_WARNING, "archive-not-unpacked",
                    "it is an archive, and profiles inside it are not seen; 'iccmatch install' unpacks it, and "
                    "it can then be removed");
}
