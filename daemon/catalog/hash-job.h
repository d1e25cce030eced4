/* Computes a profile's ID from its file, either at once or a piece at a time between queries. */
#pragma once

#include "daemon/store/record.h"

/* A file that is being hashed a piece at a time. */
typedef struct HashJob {
    FileNumber number; /* 0 if there is no job */
    Hash stamp;
    int fd;
    uint64_t size; /* the size that the profile's header gives */
    IccHasher hasher;
} HashJob;

typedef enum HashJobStatus {
    HASH_JOB_UNFINISHED,
    HASH_JOB_FINISHED,
    HASH_JOB_FILE_CHANGED, /* the file is gone, or is no longer the one that was indexed */
    HASH_JOB_FAILED,
} HashJobStatus;

typedef struct HashJobResult {
    HashJobStatus status;
    IccId id;  /* with HASH_JOB_FINISHED */
    int error; /* with HASH_JOB_FAILED, a negative errno */
} HashJobResult;

/* Hashes one more piece of the record's file. A job for another file is given up first. With any status but
 * HASH_JOB_UNFINISHED, there is no job afterwards. */
HashJobResult hash_job_advance(HashJob *job, const IndexRecord *record, Error *err);
void hash_job_cancel(HashJob *job);

/* Computes the ID of the profile that is the first size bytes of the file. */
int hash_whole_profile(int fd, uint64_t size, IccId *ret, Error *err);
