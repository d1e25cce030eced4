#include "daemon/catalog/indexer.h"

#include "base/clock.h"
#include "base/file.h"
#include "base/log.h"
#include "base/text.h"
#include "daemon/catalog/former-ids.h"
#include "daemon/facts/gather.h"
#include "daemon/match/sequence-step.h"
#include "daemon/store/spaces.h"
#include "icc/fitness.h"
#include "icc/restricted.h"

/* About a tenth of a millisecond, which is as long as a query waits behind it. */
#define HASH_PIECE_SIZE (64 * KIB)
#define WRITING_PAUSE_USEC (2 * USEC_PER_SEC)

typedef struct FileUpdate {
    Indexer *indexer;
    Arena arena;
    IndexRecord record;
    RecordDetails details;
    bool resolve;
} FileUpdate;

/* Returns 1 while there is more. */
static int hash_piece(int fd, uint64_t size, IccHasher *hasher, Error *err) {
    uint8_t piece[HASH_PIECE_SIZE];
    size_t length = (size_t)MIN(sizeof piece, size - hasher->position);
    int r = file_read_at(fd, hasher->position, piece, length, err);
    if (r < 0)
        return r;
    icc_hasher_add(hasher, (Span){piece, length});
    return hasher->position < size;
}

static int identify_if_needed(FileUpdate *v, const IccProfile *profile, Error *err) {
    const Assignments *assignments = v->indexer->assignments;
    IccId *id = &v->record.identity.id;
    IccHasher hasher = {0};
    int r;
    if (profile->truncated || icc_id_is_set(*id))
        return 0;
    if (profile->size <= profile->source.memory.size)
        *id = icc_profile_id(profile);
    else if (profile->former_ids.count > 0 ||
             (assignments->list.count > 0 &&
              assignments_may_apply_to(assignments, header_hash_of(&v->arena, profile->header)))) {
        do
            r = hash_piece(profile->source.fd, profile->size, &hasher, err);
        while (r > 0);
        if (r < 0)
            return r;
        *id = icc_hasher_finish(&hasher);
    } else
        v->record.pending_task = TASK_HASH;
    return 0;
}

static void describe(Arena *arena, const IccProfile *p, IndexRecord *record) {
    record->flags = RECORD_PROFILE | (p->psid.count + p->pseq.count > 0 ? RECORD_STEPS : 0U) |
                    (p->damaged ? RECORD_DAMAGED : 0U) | (icc_fits_jp2(arena, p, NULL) ? RECORD_JP2 : 0U) |
                    (p->malformed & ICC_MALFORMED_META ? RECORD_BAD_META : 0U) |
                    (p->malformed & ICC_MALFORMED_PSID ? RECORD_BAD_PSID : 0U) |
                    (p->malformed & ICC_MALFORMED_PSEQ ? RECORD_BAD_PSEQ : 0U);
    record->identity = (ProfileIdentity){
        .id = record->identity.id,
        .header_id = p->header_id,
        .former_header_id = p->former_header_id,
        .colorspace = p->colorspace,
        .description = icc_text_pick(&p->description, NULL),
        .manufacturer = icc_text_pick(&p->manufacturer, NULL),
        .model = icc_text_pick(&p->model, NULL),
    };
    record->claimed_ids = p->former_ids;
    record->device_class = p->device_class;
    record->pcs = p->pcs;
    record->version = (uint16_t)(p->major * 16 + p->minor);
    record->created = p->created;
    FOREACH (step, &p->psid)
        LIST_PUSH(arena, &record->psid,
                  (SequenceStep){.id = step->id,
                                 .description = text_or(icc_text_pick(&step->description, NULL), ""),
                                 .resolution = UNRESOLVED});
    FOREACH (step, &p->pseq)
        LIST_PUSH(arena, &record->pseq,
                  (SequenceStep){.manufacturer = text_or(icc_text_pick(&step->manufacturer, NULL), ""),
                                 .model = text_or(icc_text_pick(&step->model, NULL), ""),
                                 .resolution = UNRESOLVED});
}

static Facts inherit(FileUpdate *v) {
    Facts facts = {0};
    IndexRecord source, destination;
    if (record_steps(&v->record)->count == 0 || v->record.pending_task != TASK_NONE)
        return facts;
    if (!v->resolve) {
        v->record.pending_task = TASK_RESOLVE_STEPS;
        return facts;
    }
    steps_resolve(v->indexer->index, &v->arena, &v->record);
    if (!record_is_link(&v->record))
        return facts;
    if (step_load(v->indexer->index, &v->arena, record_link_end(&v->record, LINK_SOURCE), &source))
        spaces_remember(v->indexer->index, &v->arena, &source);
    /* Profiles for different papers share their maker, their model and often their description. */
    const SequenceStep *last = record_link_end(&v->record, LINK_DESTINATION);
    if (!last || !step_is_certain(last, last->resolution) ||
        !step_load(v->indexer->index, &v->arena, last, &destination) || record_is_link(&destination))
        return facts;
    FOREACH (fact, &destination.facts) {
        if (fact->role == ROLE_NONE || (fact->derived && fact->role != ROLE_DEVICE))
            continue;
        fact->inherited = true;
        LIST_PUSH(&v->arena, &facts, *fact);
    }
    return facts;
}

static Hash digest_of_assignments(const Indexer *indexer, Arena *arena, const IndexRecord *record) {
    return assignments_digest(indexer->assignments, arena,
                              &(ProfileKeys){record->identity.id,
                                             former_ids_from_list(arena, &record->claimed_ids), record->path,
                                             record->identity.description});
}

static int read_profile(FileUpdate *v, int fd, uint64_t size, Error *err) {
    IndexRecord *record = &v->record;
    IccProfile profile;
    int r = icc_profile_read(&v->arena, icc_source_file(fd, size), &profile, err);
    if (r >= 0)
        r = icc_profile_examine(&v->arena, &profile, err);
    if (r >= 0)
        r = identify_if_needed(v, &profile, err);
    if (r < 0)
        return r;
    describe(&v->arena, &profile, record);
    v->details = (RecordDetails){profile.description, profile.meta, profile.problems};

    ProfileKeys profile_keys = {record->identity.id,
                                former_ids_verify(v->indexer->index, v->indexer->assignments, &v->arena,
                                                  &profile, record->identity.id, &v->details.problems),
                                record->path, record->identity.description};
    FOREACH (former_id, &profile_keys.former_ids)
        LIST_PUSH(&v->arena, &record->identity.former_ids, former_id->id);
    FactSources sources = {
        .profile = &profile,
        .file_name = path_name(record->path),
        .inherited = inherit(v),
        .assigned = assignments_for(v->indexer->assignments, &v->arena, &profile_keys, /* own_only= */ false)};
    GatheredFacts gathered =
        gather_facts(v->indexer->index->registry, &v->arena, &sources, &v->details.problems);
    record->facts = gathered.facts;
    record->flags |= (gathered.prefer ? RECORD_PREFER : 0U) | (gathered.generated ? RECORD_GENERATED : 0U);
    record->assignments_hash = digest_of_assignments(v->indexer, &v->arena, record);
    record->facts_hash = gathered.facts_hash;
    record->edition_key = gathered.edition_key;
    return arena_check(&v->arena, err);
}

static bool is_archive(const char *path) {
    static const char *const suffixes[] = {".zip", ".7z",     ".rar",    ".tar",
                                           ".tgz", ".tar.gz", ".tar.xz", ".tar.bz2"};
    for (size_t i = 0; i < ELEMENTSOF(suffixes); i++)
        if (text_has_suffix(path, suffixes[i]))
            return !startswith(path_name(path), "._");
    return false;
}

/* Folders of profiles also hold manuals and measurements; only what claims to be a profile is reported. */
static void note_failure(FileUpdate *v, int code, const Error *err) {
    const char *path = v->record.path;
    bool claims =
        (text_has_suffix(path, ".icc") || text_has_suffix(path, ".icm")) && !startswith(path_name(path), "._");
    bool lasting = code == -ENOEXEC || code == -E2BIG;
    v->record = (IndexRecord){.number = v->record.number, .path = path, .stamp = lasting ? v->record.stamp : 0};
    v->details = (RecordDetails){0};

    Problems *problems = &v->details.problems;
    if (code == -EACCES)
        PROBLEM_ADD(&v->arena, problems, SEVERITY_ERROR, "file-not-readable",
                    "{cause}; make it readable, as with 'chmod 644'", err->message);
    else if (code != -ENOEXEC)
        PROBLEM_ADD(&v->arena, problems, SEVERITY_ERROR, "file-unusable", "{cause}; replace or remove the file",
                    err->message);
    else if (claims)
        PROBLEM_ADD(&v->arena, problems, SEVERITY_ERROR, "not-a-profile", "{cause}; replace or remove the file",
                    err->message);
    else if (is_archive(path))
        PROBLEM_ADD(&v->arena, problems, SEVERITY_WARNING, "archive-not-unpacked",
                    "it is an archive, and profiles inside it are not seen; 'iccmatch install' unpacks it, "
                    "and then it can go");
}

void indexer_log_faults(Indexer *indexer) {
    _cleanup_(arena_done) Arena arena = {0};
    Map logged = {0};
    for (const char *path; (path = path_queue_pop(&indexer->faulty, &arena));) {
        _cleanup_(arena_done) Arena scratch = {0};
        IndexRecord record;
        if (!map_add(&arena, &logged, path, 0) ||
            !index_load(indexer->index, &scratch, index_find_path(indexer->index, path, NULL), &record))
            continue;
        RecordDetails details = index_load_details(indexer->index, &scratch, &record);
        FOREACH (problem, &details.problems)
            if (problem->severity == SEVERITY_ERROR)
                log_event(LOG_WARNING, "bad-file", path, "%s", problem->explanation.text);
    }
}

/* An original that comes or goes is evidence for or against the profiles that claim its ID. */
static void review_claims(Indexer *indexer, IccId id) {
    _cleanup_(arena_done) Arena arena = {0};
    FileNumbers claimants = icc_id_is_set(id)
                                ? index_numbers_by_term(indexer->index, &arena, term_claimed_id(id))
                                : (FileNumbers){0};
    FOREACH (number, &claimants)
        indexer_refresh(indexer, *number);
}

static IccId id_of(Indexer *indexer, FileNumber number) {
    _cleanup_(arena_done) Arena arena = {0};
    IndexRecord record;
    return index_load(indexer->index, &arena, number, &record) ? record.identity.id : (IccId){0};
}

void indexer_remove(Indexer *indexer, FileNumber number) {
    IccId id = id_of(indexer, number);
    index_remove(indexer->index, number);
    review_claims(indexer, id);
}

static void store(FileUpdate *v, bool report) {
    IccId before = id_of(v->indexer, v->record.number);
    if (icc_id_is_set(before) && !icc_id_is_set(v->record.identity.id) && !record_is_usable(&v->record))
        v->indexer->last_truncated = v->record.number;
    index_put(v->indexer->index, &v->record, &v->details);
    FOREACH (problem, &v->details.problems)
        if (report && problem->severity == SEVERITY_ERROR)
            path_queue_push(&v->indexer->faulty, v->record.path);
    if (icc_id_equal(before, v->record.identity.id))
        return;
    review_claims(v->indexer, before);
    review_claims(v->indexer, v->record.identity.id);
}

static FileNumber visit(Indexer *indexer, const char *path, FileNumber number, const IndexRecord *known) {
    FileUpdate v = {.indexer = indexer, .record = {.number = number, .path = path}};
    struct stat status = {0};
    Error err;
    if (number == indexer->job.number)
        indexer_cancel(indexer);
    _cleanup_(closep) int fd = file_open_regular(path, &status, &err);
    if (fd == -ENOENT || fd == -ENOTDIR || fd == -ELOOP || fd == -EINVAL) {
        indexer->file_changed |= known != NULL;
        indexer_remove(indexer, number);
        return 0;
    }
    v.record.stamp = stamp_of(&status);
    bool unchanged = known && known->stamp == v.record.stamp;
    indexer->file_changed |= known && !unchanged;
    if (unchanged)
        v.record.identity.id = known->identity.id;
    v.resolve = unchanged && known->pending_task == TASK_RESOLVE_STEPS;
    int r = fd < 0 ? fd : read_profile(&v, fd, (uint64_t)status.st_size, &err);
    if (r < 0)
        note_failure(&v, r, &err);
    store(&v, !unchanged);
    arena_done(&v.arena);
    return v.record.number;
}

FileNumber indexer_read(Indexer *indexer, const char *path, FileNumber number) {
    return visit(indexer, path, number, NULL);
}

void indexer_refresh(Indexer *indexer, FileNumber number) {
    _cleanup_(arena_done) Arena arena = {0};
    IndexRecord record;
    if (index_load(indexer->index, &arena, number, &record) && !arena.failed)
        visit(indexer, record.path, number, &record);
}

static void apply_assignments(Indexer *indexer, Arena *arena, const IndexRecord *record) {
    if ((record->flags & RECORD_PROFILE) &&
        digest_of_assignments(indexer, arena, record) != record->assignments_hash)
        indexer_refresh(indexer, record->number);
}

void indexer_apply_assignments(Indexer *indexer, FileNumber number) {
    _cleanup_(arena_done) Arena arena = {0};
    IndexRecord record;
    if (index_load(indexer->index, &arena, number, &record))
        apply_assignments(indexer, &arena, &record);
}

const char *indexer_half_written(Indexer *indexer, Arena *arena) {
    struct stat status;
    IndexRecord record;
    if (index_load(indexer->index, arena, indexer->last_truncated, &record) && !record_is_usable(&record)) {
        _cleanup_(closep) int fd = file_open_regular(record.path, &status, &(Error){0});
        int writer = fd < 0 ? 0 : file_has_writer(fd);
        if (writer > 0 || (writer < 0 && file_age_usec(&status) < WRITING_PAUSE_USEC))
            return record.path;
    }
    indexer->last_truncated = 0;
    return NULL;
}

void indexer_cancel(Indexer *indexer) {
    if (indexer->job.number)
        close(indexer->job.fd);
    indexer->job = (HashJob){0};
}

static int open_job(const IndexRecord *record, HashJob *job, Error *err) {
    struct stat status;
    uint8_t size[4];
    int fd = file_open_regular(record->path, &status, err);
    if (fd < 0)
        return -ESTALE;
    *job = (HashJob){.number = record->number, .stamp = record->stamp, .fd = fd};
    if (stamp_of(&status) != record->stamp)
        return -ESTALE;
    int r = file_read_at(fd, 0, size, sizeof size, err);
    if (r >= 0)
        job->size = span_be32((Span){size, sizeof size}, 0);
    return r;
}

/* Hashes one more piece of the record's file. */
static void advance_hash(Indexer *indexer, Arena *arena, IndexRecord *record) {
    HashJob *job = &indexer->job;
    struct stat status;
    Error err;
    int r = 0;
    if (job->number != record->number || job->stamp != record->stamp) {
        indexer_cancel(indexer);
        r = open_job(record, job, &err);
    }
    if (r >= 0)
        r = hash_piece(job->fd, job->size, &job->hasher, &err);
    if (r > 0)
        return;
    if (r != -ESTALE && (fstat(job->fd, &status) < 0 || stamp_of(&status) != job->stamp))
        r = -ESTALE;
    if (r == 0)
        record->identity.id = icc_hasher_finish(&job->hasher);
    indexer_cancel(indexer);

    indexer->file_changed |= r == -ESTALE;
    if (r == -ESTALE)
        indexer_read(indexer, record->path, record->number);
    else if (r < 0) {
        FileUpdate v = {.indexer = indexer, .record = *record};
        note_failure(&v, r, &err);
        store(&v, /* report= */ true);
        arena_done(&v.arena);
    } else {
        index_set_id(indexer->index, record, record->identity.id);
        apply_assignments(indexer, arena, record);
        review_claims(indexer, record->identity.id);
    }
}

bool indexer_run_task(Indexer *indexer) {
    _cleanup_(arena_done) Arena arena = {0};
    IndexRecord record;
    if (!index_load(indexer->index, &arena, index_next_task(indexer->index), &record))
        return false;
    if (record.pending_task == TASK_HASH)
        advance_hash(indexer, &arena, &record);
    else
        visit(indexer, record.path, record.number, &record);
    return true;
}

void indexer_identify(Indexer *indexer, FileNumber number) {
    _cleanup_(arena_done) Arena arena = {0};
    IndexRecord record;
    if (!index_load(indexer->index, &arena, number, &record) || record.pending_task != TASK_HASH)
        return;
    do
        advance_hash(indexer, &arena, &record);
    while (indexer->job.number == number);
}
