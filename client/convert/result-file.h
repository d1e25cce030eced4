/* A file that gets its name only once it is whole. */
#pragma once

#include "base/arena.h"

typedef struct ResultFile {
    int fd;
    const char *path;
    const char *hidden_path; /* the name that it has meanwhile, or NULL */
} ResultFile;

#define RESULT_FILE_NONE ((ResultFile){.fd = -1})

int result_file_open(Arena *arena, const char *path, ResultFile *ret, Error *err);
/* Fails with -EEXIST if the name has been taken, unless it is to replace that file. */
int result_file_publish(ResultFile *file, Arena *arena, bool replaces, Error *err);
/* Leaves nothing of a file that has not been published. */
void result_file_close(ResultFile *file);

static inline int error_result_exists(const char *path, Error *err) {
    return error_set(err, -EEXIST, "%s exists already; --force replaces it", path);
}
