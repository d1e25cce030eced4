#include "daemon/store/record.h"

#include "base/file.h"
#include "base/text.h"

const SequenceStep *record_link_end(const IndexRecord *record, LinkEnd end) {
    const SequenceSteps *steps = record_steps(record);
    if (steps->count == 0)
        return NULL;
    if (end == LINK_SOURCE)
        return &steps->items[0];

    /* linkicc's ink limit is a step of its own, after the profile that the result is in. */
    size_t last = steps->count - 1;
    bool ends_in_ink_limit = last >= 2 && streq(steps->items[last].description, "ink-limiting built-in");
    if (ends_in_ink_limit)
        last--;
    return &steps->items[last];
}

const char *pseq_device_text(const char *manufacturer, const char *model) {
    if (!isempty(model))
        return model;
    if (!isempty(manufacturer))
        return manufacturer;
    return NULL;
}

int record_open(const IndexRecord *record, Arena *arena, IccProfile *ret) {
    struct stat status;
    Error ignored;
    int fd = file_open_regular(record->path, &status, &ignored);
    if (fd < 0)
        return fd;

    if (file_stamp(&status) != record->stamp) {
        close(fd);
        return -ESTALE;
    }

    int r = icc_profile_read(arena, icc_source_file(fd, (uint64_t)status.st_size), ret, &ignored);
    if (r < 0) {
        close(fd);
        return r;
    }
    return fd;
}
