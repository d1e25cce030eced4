#include "daemon/store/assignments-db-file.h"

#include "base/file.h"

#define HEADER_SIZE 100

static bool is_truncated(Span header, uint64_t size) {
    static const char magic[] = "SQLite format 3";
    if (!span_matches(header, 0, magic, MIN(header.size, sizeof magic)))
        return false;
    uint64_t page_size = span_be16(header, 16) == 1 ? 65536 : span_be16(header, 16);
    return header.size < HEADER_SIZE || size < page_size * span_be32(header, 28);
}

int assignments_db_file_inspect(const char *path, AssignmentsDbFile *ret, Error *err) {
    _cleanup_(arena_done) Arena arena = {0};
    struct stat status;
    uint8_t header[HEADER_SIZE];
    _cleanup_(closep) int fd = file_open_regular(path, &status, err);
    const char *link = fd == -ENOENT ? path_dangling_link(&arena, path) : NULL;
    if (link)
        return error_set(err, -ENOLINK, "%s is a link to a file that is not there; bring that back", link);
    if (fd == -EACCES)
        return error_set(err, fd, "%s; make it readable for the service", err->message);
    if (fd < 0)
        return fd == -ENOTDIR ? -ENOENT : fd;
    ssize_t size = pread(fd, header, sizeof header, 0);
    if (size < 0)
        return error_errno(err, "read", path);
    *ret = (AssignmentsDbFile){
        .stamp = stamp_of(&status),
        .empty = size == 0,
        .truncated = size > 0 && is_truncated((Span){header, (size_t)size}, (uint64_t)status.st_size),
        .still_changing = file_age_usec(&status) < ASSIGNMENTS_DB_QUIET_USEC || file_has_writer(fd) > 0};
    return 0;
}
