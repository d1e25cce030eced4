#include "client/document/input.h"

#include <sys/mman.h>

#include "base/file.h"

int input_open(const char *path, ReadFlags flags, DocumentFile *ret, Error *err) {
    struct stat status;
    int fd = file_open_regular(path, &status, err);
    *ret = (DocumentFile){.path = path, .fd = fd, .flags = flags};
    if (fd < 0)
        return fd;

    ret->size = (uint64_t)status.st_size;
    if (ret->size == 0)
        return error_set(err, -ENOEXEC, "%s: the file is empty", path);

    size_t size = (size_t)MIN(ret->size, SIZE_MAX);
    const uint8_t *mapped = mmap(NULL, size, PROT_READ, MAP_PRIVATE, fd, 0);
    if (mapped == MAP_FAILED) /* NOLINT(performance-no-int-to-ptr) */
        return error_errno(err, "read", path);

    ret->bytes = (Span){mapped, size};
    return 0;
}

void input_close(DocumentFile *input) {
    if (input->bytes.data)
        munmap((void *)input->bytes.data, input->bytes.size);
    closep(&input->fd);
}
