#include "daemon/catalog/hash-job.h"

#include "base/file.h"

/* Hashing this much takes about a tenth of a millisecond, which is how long a query waits behind it. */
#define HASH_PIECE_SIZE (64 * KIB)

static int hash_piece(int fd, uint64_t size, IccHasher *hasher, Error *err) {
    uint8_t piece[HASH_PIECE_SIZE];
    size_t length = (size_t)MIN(sizeof piece, size - hasher->position);
    int r = file_read_at(fd, hasher->position, piece, length, err);
    if (r < 0)
        return r;

    icc_hasher_add(hasher, (Span){piece, length});
    return 0;
}

int hash_whole_profile(int fd, uint64_t size, IccId *ret, Error *err) {
    IccHasher hasher = {0};
    while (hasher.position < size) {
        int r = hash_piece(fd, size, &hasher, err);
        if (r < 0)
            return r;
    }

    *ret = icc_hasher_finish(&hasher);
    return 0;
}

void hash_job_cancel(HashJob *job) {
    if (job->number != 0)
        close(job->fd);
    *job = (HashJob){0};
}

/* Returns false if the file is gone, or is no longer the one that was indexed. */
static bool start_job(HashJob *job, const IndexRecord *record) {
    struct stat status;
    int fd = file_open_regular(record->path, &status, &(Error){0});
    if (fd < 0)
        return false;

    *job = (HashJob){.number = record->number, .stamp = record->stamp, .fd = fd};
    return file_stamp(&status) == record->stamp;
}

static int read_profile_size(HashJob *job, Error *err) {
    uint8_t size[sizeof(uint32_t)];
    int r = file_read_at(job->fd, 0, size, sizeof size, err);
    if (r < 0)
        return r;

    job->size = span_be32((Span){size, sizeof size}, 0);
    return 0;
}

/* r is the result of the job's last read. A change of the file outweighs an error, since it may be the cause.
 */
static HashJobResult conclude_job(HashJob *job, int r) {
    /* A network file system fails with ESTALE if another machine has replaced the file. */
    struct stat status;
    bool has_changed = r == -ESTALE || fstat(job->fd, &status) < 0 || file_stamp(&status) != job->stamp;
    if (has_changed)
        return (HashJobResult){.status = HASH_JOB_FILE_CHANGED};
    if (r < 0)
        return (HashJobResult){.status = HASH_JOB_FAILED, .error = r};

    return (HashJobResult){.status = HASH_JOB_FINISHED, .id = icc_hasher_finish(&job->hasher)};
}

static HashJobResult hash_next_piece(HashJob *job, const IndexRecord *record, Error *err) {
    bool is_started = job->number == record->number && job->stamp == record->stamp;
    if (!is_started) {
        hash_job_cancel(job);
        if (!start_job(job, record))
            return (HashJobResult){.status = HASH_JOB_FILE_CHANGED};

        int r = read_profile_size(job, err);
        if (r < 0)
            return conclude_job(job, r);
    }

    int r = hash_piece(job->fd, job->size, &job->hasher, err);
    if (r >= 0 && job->hasher.position < job->size)
        return (HashJobResult){.status = HASH_JOB_UNFINISHED};
    return conclude_job(job, r);
}

HashJobResult hash_job_advance(HashJob *job, const IndexRecord *record, Error *err) {
    HashJobResult result = hash_next_piece(job, record, err);
    if (result.status != HASH_JOB_UNFINISHED)
        hash_job_cancel(job);
    return result;
}
