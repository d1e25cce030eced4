#include "daemon/store/index-checksum.h"

#include <fcntl.h>
#include <systemd/sd-id128.h>
#include <zlib.h>

#include "base/file.h"
#include "base/text.h"

/* The checksum file lies beside the index. It has two words: the ID of the boot in which it was written, and
 * the index's checksum. A "-" stands for either if it is not known. */
#define CHECKSUM_FILE_SUFFIX "-seal"
#define CHECKSUM_FILE_MAX KIB
#define CHECKSUM_FILE_WORDS 2

#define READ_SIZE (64 * KIB)

/* Returns NULL if the ID is not known. */
static const char *current_boot_id(Arena *arena) {
    sd_id128_t id;
    if (sd_id128_get_boot(&id) < 0)
        return NULL;

    char text[SD_ID128_STRING_MAX];
    return arena_strdup(arena, sd_id128_to_string(id, text));
}

/* Returns the file's size and CRC as one word, or NULL if it cannot be read. */
static const char *compute_checksum(Arena *arena, const char *path) {
    struct stat status;
    _cleanup_(closep) int fd = file_open_regular(path, &status, &(Error){0});
    if (fd < 0)
        return NULL;

    uLong crc = 0;
    for (;;) {
        uint8_t piece[READ_SIZE];
        ssize_t size = read(fd, piece, sizeof piece);
        if (size < 0)
            return NULL;
        if (size == 0)
            return arena_printf(arena, "%jd:%lx", (intmax_t)status.st_size, crc);

        crc = crc32(crc, piece, (uInt)size);
    }
}

static const char *checksum_file_of(Arena *arena, const char *index_path) {
    return arena_printf(arena, "%s" CHECKSUM_FILE_SUFFIX, index_path);
}

/* Overwrites the file with words of a fixed width, since some file systems answer a truncation with a flush.
 * Errors are ignored: a checksum that is lost only costs a new scan. */
static void write_checksum_file(Arena *arena, const char *index_path, const char *checksum) {
    _cleanup_(closep) int fd = open(checksum_file_of(arena, index_path),
                                    O_WRONLY | O_CREAT | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC, 0600);
    if (fd < 0)
        return;

    const char *line =
        arena_printf(arena, "%32s %32s\n", text_or(current_boot_id(arena), "-"), text_or(checksum, "-"));
    file_write_all(fd, span_of_text(line));
}

bool index_checksum_verify(const char *path) {
    _cleanup_(arena_done) Arena arena = {0};
    _cleanup_(buffer_done) Buffer text = {0};
    file_read(checksum_file_of(&arena, path), CHECKSUM_FILE_MAX, &text, &(Error){0});
    Strings words = strings_split(&arena, buffer_text(&text), " \n");

    bool is_well_formed = words.count == CHECKSUM_FILE_WORDS;
    bool is_same_boot = is_well_formed && streq(words.items[0], current_boot_id(&arena));
    if (is_same_boot)
        return true;

    bool is_intact = is_well_formed && streq(words.items[1], compute_checksum(&arena, path));

    /* What is left of the journal must not be played back into the index. */
    unlink(arena_printf(&arena, "%s-journal", path));
    if (!is_intact && unlink(path) < 0 && errno != ENOENT)
        return false;

    write_checksum_file(&arena, path, is_intact ? words.items[1] : NULL);
    return true;
}

void index_checksum_update(const char *path) {
    _cleanup_(arena_done) Arena arena = {0};
    write_checksum_file(&arena, path, compute_checksum(&arena, path));
}
