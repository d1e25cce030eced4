#include "client/install/unpack.h"

#include "base/text.h"

#if HAVE_ARCHIVE
#include <archive.h>
#include <archive_entry.h>

#include "client/document/on-demand.h"

#define PIECE_SIZE (64 * KIB)

/* Not all that libarchive knows: one format reads files of this machine, and some filters run programs. */
#define KINDS(F)                                                                                               \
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
    KINDS(F)                                                                                                   \
    F(archive_read_new)                                                                                        \
    F(archive_read_free)                                                                                       \
    F(archive_read_open_fd)                                                                                    \
    F(archive_read_open_memory)                                                                                \
    F(archive_read_next_header)                                                                                \
    F(archive_read_data)                                                                                       \
    F(archive_error_string)                                                                                    \
    F(archive_entry_pathname)                                                                                  \
    F(archive_entry_pathname_utf8)                                                                             \
    F(archive_entry_filetype)                                                                                  \
    F(archive_entry_hardlink)                                                                                  \
    F(archive_entry_size)                                                                                      \
    F(archive_entry_is_encrypted)

#define SUPPORT(name) lib.name(unpacker->archive);

static struct { FUNCTIONS(ON_DEMAND_MEMBER) } lib;

static int fail(const Unpacker *unpacker, Error *err) {
    const char *cause = text_or(lib.archive_error_string(unpacker->archive), "it ends too early");
    if (strstr(cause, "Unrecognized archive format"))
        return error_set(err, -ENOEXEC, "it is no archive of a known kind");
    return error_set(err, -EBADMSG, "the archive cannot be read (%s); download it again", cause);
}

int unpacker_open(Unpacker *unpacker, int fd, Span memory, Error *err) {
    static const OnDemandSymbol symbols[] = {FUNCTIONS(ON_DEMAND_SYMBOL)};
    int r = load_on_demand("libarchive.so.13", symbols, ELEMENTSOF(symbols), err);
    if (r < 0)
        return r;
    unpacker->archive = lib.archive_read_new();
    if (!unpacker->archive)
        return error_memory(err);
    KINDS(SUPPORT)
    r = fd < 0 ? lib.archive_read_open_memory(unpacker->archive, memory.data, memory.size)
               : lib.archive_read_open_fd(unpacker->archive, fd, PIECE_SIZE);
    return r < ARCHIVE_WARN ? fail(unpacker, err) : 0;
}

int unpacker_next(Unpacker *unpacker, const char **ret_name, Error *err) {
    struct archive_entry *entry;
    int r = lib.archive_read_next_header(unpacker->archive, &entry);
    if (r == ARCHIVE_EOF)
        return 0;
    if (r != ARCHIVE_OK && r != ARCHIVE_WARN)
        return fail(unpacker, err);
    if (lib.archive_entry_is_encrypted(entry))
        return error_set(err, -EACCES,
                         "the archive has a password; unpack it yourself, and install the folder");
    const char *name = text_or(lib.archive_entry_pathname(entry), lib.archive_entry_pathname_utf8(entry));
    bool plain = lib.archive_entry_filetype(entry) == AE_IFREG && !lib.archive_entry_hardlink(entry);
    unpacker->declared_size = (uint64_t)MAX(lib.archive_entry_size(entry), 0);
    *ret_name = !plain ? "" : isempty(name) ? "unnamed" : name;
    return 1;
}

int unpacker_read(Unpacker *unpacker, size_t size, Buffer *out, Error *err) {
    uint8_t piece[PIECE_SIZE];
    la_ssize_t got = 1;
    while (out->size < size && !out->failed &&
           (got = lib.archive_read_data(unpacker->archive, piece, sizeof piece)) > 0)
        buffer_add(out, piece, (size_t)got);
    return got < 0 ? fail(unpacker, err) : buffer_check(out, err);
}

void unpacker_done(Unpacker *unpacker) {
    if (unpacker->archive)
        lib.archive_read_free(unpacker->archive);
}
#else
int unpacker_open(Unpacker *unpacker, int fd, Span memory, Error *err) {
    (void)unpacker, (void)fd, (void)memory;
    return error_set(err, -ENOTSUP,
                     "this iccmatch was built without libarchive; unpack it, and install the folder");
}

int unpacker_next(Unpacker *unpacker, const char **ret_name, Error *err) {
    *ret_name = "";
    return unpacker_open(unpacker, -1, (Span){0}, err);
}

int unpacker_read(Unpacker *unpacker, size_t size, Buffer *out, Error *err) {
    (void)size;
    return unpacker_open(unpacker, -1, buffer_span(out), err);
}

void unpacker_done(Unpacker *unpacker) {
    unpacker->archive = NULL;
}
#endif
