#include "daemon/store/record.h"

#include "base/file.h"
#include "base/text.h"

const SequenceStep *record_link_end(const IndexRecord *record, LinkEnd end) {
    const SequenceSteps *steps = record_steps(record);
    if (steps->count == 0)
        return NULL;
    size_t last = steps->count - 1;
    /* linkicc's ink limit is a step of its own, after the profile that the result is in. */
    if (last >= 2 && streq(steps->items[last].description, "ink-limiting built-in"))
        last--;
    return &steps->items[end == LINK_SOURCE ? 0 : last];
}

const char *pseq_device_text(const char *manufacturer, const char *model) {
    return !isempty(model) ? model : !isempty(manufacturer) ? manufacturer : NULL;
}

int record_open(const IndexRecord *record, Arena *arena, IccProfile *ret) {
    struct stat status;
    Error ignored;
    int fd = file_open_regular(record->path, &status, &ignored);
    if (fd < 0)
        return fd;
    int r = stamp_of(&status) == record->stamp
                ? icc_profile_read(arena, icc_source_file(fd, (uint64_t)status.st_size), ret, &ignored)
                : -ESTALE;
    if (r < 0)
        close(fd);
    return r < 0 ? r : fd;
}
