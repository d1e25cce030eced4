#include "client/colord/titled-copy.h"

#include <sys/mman.h>
#include <time.h>

#include "base/file.h"
#include "icc/writer.h"

#define VERSION_4_3 0x04300000
#define TM_FIRST_YEAR 1900

static int write_text_tag(const char *text, Buffer *out, Error *err) {
    IccTranslation english = {.language = "en", .country = "US", .text = text};
    return icc_text_write(&(IccText){.items = &english, .count = 1}, out, err);
}

/* With a NULL copyright, the profile keeps its own. */
static int write_with_texts(const IccProfile *profile, const char *description, const char *copyright,
                            Buffer *out, Error *err) {
    _cleanup_(buffer_done) Buffer description_tag = {0};
    int r = write_text_tag(description, &description_tag, err);
    if (r < 0)
        return r;

    _cleanup_(buffer_done) Buffer copyright_tag = {0};
    r = copyright ? write_text_tag(copyright, &copyright_tag, err) : 0;
    if (r < 0)
        return r;

    IccReplacement tags[] = {
        {.signature = fourcc("desc"), .bytes = buffer_span(&description_tag)},
        {.signature = fourcc("cprt"), .bytes = buffer_span(&copyright_tag)},
    };
    return icc_profile_rewrite(profile, &(IccReplacements){.items = tags, .count = copyright ? 2 : 1}, out,
                               err);
}

static int titled_descriptor(const IccProfile *profile, const char *title, const char *copyright, Error *err) {
    _cleanup_(buffer_done) Buffer copy = {0};
    int r = write_with_texts(profile, title, copyright, &copy, err);
    if (r < 0)
        return r;

    int fd = memfd_create("profile", MFD_CLOEXEC);
    if (fd >= 0 && file_write_all(fd, buffer_span(&copy)) >= 0 && lseek(fd, 0, SEEK_SET) == 0)
        return fd;

    r = error_errno(err, "make a profile for", title);
    closep(&fd);
    return r;
}

int titled_copy(const char *path, const char *title, Error *err) {
    _cleanup_(arena_done) Arena arena = {0};
    _cleanup_(buffer_done) Buffer original = {0};
    IccProfile profile;
    int r = icc_profile_load(&arena, path, &original, &profile, err);
    if (r < 0)
        return r;

    return titled_descriptor(&profile, title, /* copyright= */ NULL, err);
}

/* Panels show a profile's date, and colord would make the year -1 of an empty one. */
static void set_date_to_today(Buffer *header) {
    time_t now = time(NULL);
    struct tm today = {0};
    gmtime_r(&now, &today);

    /* The year, the month, the day and the hour have 16 bits each. */
    uint32_t year = (uint32_t)today.tm_year + TM_FIRST_YEAR;
    uint32_t month = (uint32_t)today.tm_mon + 1;
    buffer_set_be32(header, ICC_DATE_OFFSET, year << 16 | month);
    buffer_set_be32(header, ICC_DATE_OFFSET + 4, (uint32_t)today.tm_mday << 16);
}

int titled_blank(const char *title, Error *err) {
    _cleanup_(buffer_done) Buffer header = {0};
    if (!buffer_extend(&header, ICC_TAG_TABLE_OFFSET))
        return error_memory(err);

    buffer_set_be32(&header, ICC_VERSION_OFFSET, VERSION_4_3);
    buffer_set_be32(&header, ICC_CLASS_OFFSET, fourcc("abst"));
    buffer_set_be32(&header, ICC_COLORSPACE_OFFSET, fourcc("Lab "));
    buffer_set_be32(&header, ICC_PCS_OFFSET, fourcc("Lab "));
    buffer_set_be32(&header, ICC_MAGIC_OFFSET, fourcc("acsp"));
    set_date_to_today(&header);

    /* Without a copyright, colord would have panels show a warning. */
    IccProfile blank = {.source = icc_source_memory(buffer_span(&header)), .header = buffer_span(&header)};
    return titled_descriptor(&blank, title, "No copyright", err);
}
