#include "client/colord/titled-copy.h"

#include <sys/mman.h>

#include "base/file.h"
#include "icc/writer.h"

static int write_with_description(const IccProfile *profile, const char *description, Buffer *out, Error *err) {
    IccTranslation english = {.language = "en", .country = "US", .text = description};
    IccText text = {.items = &english, .count = 1};

    _cleanup_(buffer_done) Buffer tag = {0};
    int r = icc_text_write(&text, &tag, err);
    if (r < 0)
        return r;

    IccReplacement replacement = {.signature = fourcc("desc"), .bytes = buffer_span(&tag)};
    return icc_profile_rewrite(profile, &(IccReplacements){.items = &replacement, .count = 1}, out, err);
}

int titled_copy(const char *path, const char *title, Error *err) {
    _cleanup_(arena_done) Arena arena = {0};
    _cleanup_(buffer_done) Buffer original = {0};
    IccProfile profile;
    int r = icc_profile_load(&arena, path, &original, &profile, err);
    if (r < 0)
        return r;

    _cleanup_(buffer_done) Buffer copy = {0};
    r = write_with_description(&profile, title, &copy, err);
    if (r < 0)
        return r;

    int fd = memfd_create("profile", MFD_CLOEXEC);
    if (fd >= 0 && file_write_all(fd, buffer_span(&copy)) >= 0 && lseek(fd, 0, SEEK_SET) == 0)
        return fd;

    r = error_errno(err, "copy", path);
    closep(&fd);
    return r;
}
