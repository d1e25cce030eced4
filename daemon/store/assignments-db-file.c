#include "daemon/store/assignments-db-file.h"

#include "base/file.h"

/* These describe the header of SQLite's file format. */
#define HEADER_SIZE 100
#define PAGE_SIZE_OFFSET 16
#define PAGE_COUNT_OFFSET 28
/* This size does not fit the header's two bytes, and is stored as 1. */
#define LARGEST_PAGE_SIZE 65536

static bool is_truncated(Span header, uint64_t file_size) {
    static const char magic[] = "SQLite format 3";

    if (!span_matches(header, 0, magic, MIN(header.size, sizeof magic)))
        return false;
    if (header.size < HEADER_SIZE)
        return true;

    uint64_t page_size = span_be16(header, PAGE_SIZE_OFFSET);
    if (page_size == 1)
        page_size = LARGEST_PAGE_SIZE;
    return file_size < page_size * span_be32(header, PAGE_COUNT_OFFSET);
}

static int explain_open_failure(const char *path, int code, Error *err) {
    if (code == -EACCES)
        return error_set(err, code, "%s; make it readable for the service", err->message);
    if (code == -ENOTDIR)
        return -ENOENT;
    if (code != -ENOENT)
        return code;

    _cleanup_(arena_done) Arena arena = {0};
    const char *link = path_dangling_link(&arena, path);
    if (link)
        return error_set(err, -ENOLINK, "%s is a link to a file that is not there; bring that back", link);
    return -ENOENT;
}

int assignments_db_file_inspect(const char *path, AssignmentsDbFile *ret, Error *err) {
    struct stat status;
    _cleanup_(closep) int fd = file_open_regular(path, &status, err);
    if (fd < 0)
        return explain_open_failure(path, fd, err);

    uint8_t header[HEADER_SIZE];
    ssize_t size = pread(fd, header, sizeof header, 0);
    if (size < 0)
        return error_errno(err, "read", path);

    *ret = (AssignmentsDbFile){
        .stamp = file_stamp(&status),
        .empty = size == 0,
        .truncated = size > 0 && is_truncated((Span){header, (size_t)size}, (uint64_t)status.st_size),
        .still_changing = file_age_usec(&status) < ASSIGNMENTS_DB_QUIET_USEC || file_has_writer(fd) > 0,
    };
    return 0;
}
