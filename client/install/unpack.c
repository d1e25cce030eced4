#include "client/install/unpack.h"

#include "base/text.h"

#if HAVE_ARCHIVE
#include <archive.h>
#include <archive_entry.h>

#include "base/on-demand.h"

#define PIECE_SIZE (64 * KIB)
/* This is ARCHIVE_ERRNO_FILE_FORMAT on Linux, which libarchive's public header does not define. */
#define ERRNO_FILE_FORMAT EILSEQ

/* The rest of libarchive's formats and filters stay off, because one format reads local files and some filters
 * run programs. */
#define FORMATS_AND_FILTERS(F)                                                                                 \
    F(archive_read_support_format_zip)                                                                         \
    F(archive_read_support_format_tar)                                                                         \
    F(archive_read_support_format_7zip)                                                                        \
    F(archive_read_support_format_rar)                                                                         \
    F(archive_read_support_format_rar5)                                                                        \
    F(archive_read_support_format_cab)                                                                         \
    F(archive_read_support_filter_gzip)                                                                        \
    F(archive_read_support_filter_bzip2)                                                                       \
    F(archive_read_support_filter_xz)                                                                          \
    F(archive_read_support_filter_zstd)

#define FUNCTIONS(F)                                                                                           \
    FORMATS_AND_FILTERS(F)                                                                                     \
    F(archive_read_new)                                                                                        \
    F(archive_read_free)                                                                                       \
    F(archive_read_open_fd)                                                                                    \
    F(archive_read_open_memory)                                                                                \
    F(archive_read_next_header)                                                                                \
    F(archive_read_data)                                                                                       \
    F(archive_errno)                                                                                           \
    F(archive_error_string)                                                                                    \
    F(archive_entry_pathname)                                                                                  \
    F(archive_entry_pathname_utf8)                                                                             \
    F(archive_entry_filetype)                                                                                  \
    F(archive_entry_hardlink)                                                                                  \
    F(archive_entry_size)                                                                                      \
    F(archive_entry_is_encrypted)

#define ENABLE_SUPPORT(name) lib.name(unpacker->archive);

static struct { FUNCTIONS(ON_DEMAND_MEMBER) } lib;

static int error_unreadable(const Unpacker *unpacker, Error *err) {
    const char *cause = text_or(lib.archive_error_string(unpacker->archive), "it ends too early");
    return error_set(err, -EBADMSG, "the archive cannot be read (%s); download it again", cause);
}

int unpacker_open(Unpacker *unpacker, int fd, Span memory, bool *ret_is_archive, Error *err) {
    static const OnDemandSymbol symbols[] = {FUNCTIONS(ON_DEMAND_SYMBOL)};
    int r = load_on_demand("libarchive.so.13", symbols, ELEMENTSOF(symbols), err);
    if (r < 0)
        return r;

    unpacker->archive = lib.archive_read_new();
    if (!unpacker->archive)
        return error_memory(err);
    FORMATS_AND_FILTERS(ENABLE_SUPPORT)

    if (fd < 0)
        r = lib.archive_read_open_memory(unpacker->archive, memory.data, memory.size);
    else
        r = lib.archive_read_open_fd(unpacker->archive, fd, PIECE_SIZE);

    /* Opening only recognises the format, so an error of format means that none was recognised. */
    bool is_open = r >= ARCHIVE_WARN;
    if (!is_open && lib.archive_errno(unpacker->archive) != ERRNO_FILE_FORMAT)
        return error_unreadable(unpacker, err);

    *ret_is_archive = is_open;
    return 0;
}

static const char *name_of_entry(struct archive_entry *entry) {
    bool is_regular_file = lib.archive_entry_filetype(entry) == AE_IFREG && !lib.archive_entry_hardlink(entry);
    if (!is_regular_file)
        return "";

    const char *name = text_or(lib.archive_entry_pathname(entry), lib.archive_entry_pathname_utf8(entry));
    return isempty(name) ? "unnamed" : name;
}

int unpacker_next(Unpacker *unpacker, const char **ret_name, Error *err) {
    struct archive_entry *entry;
    int r = lib.archive_read_next_header(unpacker->archive, &entry);
    if (r == ARCHIVE_EOF)
        return 0;
    if (r != ARCHIVE_OK && r != ARCHIVE_WARN)
        return error_unreadable(unpacker, err);

    if (lib.archive_entry_is_encrypted(entry))
        return error_set(err, -EACCES,
                         "the archive has a password; unpack it yourself, and install the folder");

    unpacker->declared_size = (uint64_t)MAX(lib.archive_entry_size(entry), 0);
    *ret_name = name_of_entry(entry);
    return 1;
}

int unpacker_read(Unpacker *unpacker, size_t size, Buffer *out, Error *err) {
    uint8_t piece[PIECE_SIZE];

    while (out->size < size && !out->failed) {
        la_ssize_t piece_size = lib.archive_read_data(unpacker->archive, piece, sizeof piece);
        if (piece_size < 0)
            return error_unreadable(unpacker, err);
        if (piece_size == 0)
            break;

        buffer_add(out, piece, (size_t)piece_size);
    }
    return buffer_check(out, err);
}

void unpacker_done(Unpacker *unpacker) {
    if (unpacker->archive)
        lib.archive_read_free(unpacker->archive);
}
#else
static int error_not_built(Error *err) {
    return error_set(err, -ENOTSUP,
                     "this iccmatch was built without libarchive; unpack it, and install the folder");
}

int unpacker_open(Unpacker *unpacker, int fd, Span memory, bool *ret_is_archive, Error *err) {
    (void)unpacker, (void)fd, (void)memory;
    *ret_is_archive = false;
    return error_not_built(err);
}

int unpacker_next(Unpacker *unpacker, const char **ret_name, Error *err) {
    (void)unpacker;
    *ret_name = "";
    return error_not_built(err);
}

int unpacker_read(Unpacker *unpacker, size_t size, Buffer *out, Error *err) {
    (void)unpacker, (void)size, (void)out;
    return error_not_built(err);
}

void unpacker_done(Unpacker *unpacker) {
    unpacker->archive = NULL;
}
#endif
