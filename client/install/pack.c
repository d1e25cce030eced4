#include "client/install/pack.h"

#include "base/text.h"

#if HAVE_ARCHIVE
#include <archive.h>
#include <archive_entry.h>
#include <time.h>

#include "base/on-demand.h"

#define FUNCTIONS(F)                                                                                           \
    F(archive_write_new)                                                                                       \
    F(archive_write_set_format_zip)                                                                            \
    F(archive_write_set_bytes_in_last_block)                                                                   \
    F(archive_write_open)                                                                                      \
    F(archive_write_header)                                                                                    \
    F(archive_write_data)                                                                                      \
    F(archive_write_close)                                                                                     \
    F(archive_write_free)                                                                                      \
    F(archive_error_string)                                                                                    \
    F(archive_entry_new)                                                                                       \
    F(archive_entry_free)                                                                                      \
    F(archive_entry_set_pathname)                                                                              \
    F(archive_entry_set_mode)                                                                                  \
    F(archive_entry_set_mtime)                                                                                 \
    F(archive_entry_set_size)

static struct { FUNCTIONS(ON_DEMAND_MEMBER) } lib;

static int error_unwritable(const Packer *packer, Error *err) {
    return error_set(err, -EIO, "the archive cannot be made: %s",
                     text_or(lib.archive_error_string(packer->archive), "out of memory"));
}

static la_ssize_t on_write(struct archive *archive, void *userdata, const void *data, size_t size) {
    (void)archive;
    Buffer *bytes = userdata;
    buffer_add(bytes, data, size);
    return bytes->failed ? -1 : (la_ssize_t)size;
}

int packer_open(Packer *packer, Error *err) {
    static const OnDemandSymbol symbols[] = {FUNCTIONS(ON_DEMAND_SYMBOL)};
    int r = load_on_demand("libarchive.so.13", symbols, ELEMENTSOF(symbols), err);
    if (r < 0)
        return r;

    packer->archive = lib.archive_write_new();
    if (!packer->archive)
        return error_memory(err);

    /* Without the second setting, the file would be padded as for a tape. */
    if (lib.archive_write_set_format_zip(packer->archive) != ARCHIVE_OK ||
        lib.archive_write_set_bytes_in_last_block(packer->archive, 1) != ARCHIVE_OK ||
        lib.archive_write_open(packer->archive, &packer->bytes, NULL, on_write, NULL) != ARCHIVE_OK)
        return error_unwritable(packer, err);
    return 0;
}

int packer_add(Packer *packer, const char *name, Span contents, Error *err) {
    struct archive_entry *entry = lib.archive_entry_new();
    if (!entry)
        return error_memory(err);

    lib.archive_entry_set_pathname(entry, name);
    lib.archive_entry_set_mode(entry, AE_IFREG | 0644);
    lib.archive_entry_set_mtime(entry, time(NULL), 0);
    lib.archive_entry_set_size(entry, (la_int64_t)contents.size);
    int r = lib.archive_write_header(packer->archive, entry);
    lib.archive_entry_free(entry);

    if (r < ARCHIVE_WARN ||
        lib.archive_write_data(packer->archive, contents.data, contents.size) != (la_ssize_t)contents.size)
        return error_unwritable(packer, err);
    return 0;
}

int packer_finish(Packer *packer, Error *err) {
    return lib.archive_write_close(packer->archive) == ARCHIVE_OK ? 0 : error_unwritable(packer, err);
}

void packer_done(Packer *packer) {
    if (packer->archive)
        lib.archive_write_free(packer->archive);
    buffer_done(&packer->bytes);
}
#else
static int error_not_built(Error *err) {
    return error_set(err, -ENOTSUP, "this iccmatch was built without libarchive, and cannot write a ZIP file");
}

int packer_open(Packer *packer, Error *err) {
    (void)packer;
    return error_not_built(err);
}

int packer_add(Packer *packer, const char *name, Span contents, Error *err) {
    (void)packer, (void)name, (void)contents;
    return error_not_built(err);
}

int packer_finish(Packer *packer, Error *err) {
    (void)packer;
    return error_not_built(err);
}

void packer_done(Packer *packer) {
    buffer_done(&packer->bytes);
}
#endif
