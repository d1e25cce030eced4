#include "daemon/store/index-checksum.h"

#include <fcntl.h>
#include <systemd/sd-id128.h>
#include <zlib.h>

#include "base/file.h"
#include "base/text.h"

static const char *this_boot(Arena *arena) {
    char text[SD_ID128_STRING_MAX];
    sd_id128_t id;
    return sd_id128_get_boot(&id) < 0 ? NULL : arena_strdup(arena, sd_id128_to_string(id, text));
}

static const char *checksum_of(Arena *arena, const char *path) {
    uint8_t piece[64 * KIB];
    struct stat status;
    uLong sum = 0;
    ssize_t size = -1;
    _cleanup_(closep) int fd = file_open_regular(path, &status, &(Error){0});
    while (fd >= 0 && (size = read(fd, piece, sizeof piece)) > 0)
        sum = crc32(sum, piece, (uInt)size);
    return size < 0 ? NULL : arena_printf(arena, "%jd:%lx", (intmax_t)status.st_size, sum);
}

/* Without truncating it, which some file systems answer with a flush. A checksum that is lost only costs a new
 * scan. */
static void write_checksum(Arena *arena, const char *path, const char *checksum) {
    _cleanup_(closep) int fd = open(arena_printf(arena, "%s-seal", path),
                                    O_WRONLY | O_CREAT | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC, 0600);
    if (fd >= 0)
        file_write_all(fd, span_of_text(arena_printf(arena, "%32s %32s\n", text_or(this_boot(arena), "-"),
                                                     text_or(checksum, "-"))));
}

bool index_checksum_verify(const char *path) {
    _cleanup_(arena_done) Arena arena = {0};
    _cleanup_(buffer_done) Buffer text = {0};
    file_read(arena_printf(&arena, "%s-seal", path), KIB, &text, &(Error){0});
    Strings words = strings_split(&arena, buffer_text(&text), " \n");
    if (words.count == 2 && streq(words.items[0], this_boot(&arena)))
        return true;
    bool whole = words.count == 2 && streq(words.items[1], checksum_of(&arena, path));
    /* What is left of the journal must not be played into it. */
    unlink(arena_printf(&arena, "%s-journal", path));
    if (!whole && unlink(path) < 0 && errno != ENOENT)
        return false;
    write_checksum(&arena, path, whole ? words.items[1] : NULL);
    return true;
}

void index_checksum_update(const char *path) {
    _cleanup_(arena_done) Arena arena = {0};
    write_checksum(&arena, path, checksum_of(&arena, path));
}
