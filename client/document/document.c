#include "client/document/document.h"

#include "base/encoding.h"
#include "base/file.h"
#include "base/text.h"

#define SOURCES_MAX 1024
#define SOURCE_BYTES_MAX (256 * MIB)
#define START_SIZE 1024

typedef int (*Reader)(const Input *input, Document *document, Error *err);

static const struct {
    const char *name;
    Reader read;
} formats[] = {
    [FORMAT_UNKNOWN] = {"unknown", NULL}, [FORMAT_JP2] = {"JPEG 2000", read_jp2},
#if HAVE_JPEG
    [FORMAT_JPEG] = {"JPEG", read_jpeg},
#else
    [FORMAT_JPEG] = {"JPEG", NULL},
#endif
#if HAVE_PNG
    [FORMAT_PNG] = {"PNG", read_png},
#else
    [FORMAT_PNG] = {"PNG", NULL},
#endif
#if HAVE_TIFF
    [FORMAT_TIFF] = {"TIFF", read_tiff},
#else
    [FORMAT_TIFF] = {"TIFF", NULL},
#endif
#if HAVE_QPDF
    [FORMAT_PDF] = {"PDF", read_pdf},
#else
    [FORMAT_PDF] = {"PDF", NULL},
#endif
#if HAVE_EXPAT
    [FORMAT_PPML] = {"PPML", read_ppml},
#else
    [FORMAT_PPML] = {"PPML", NULL},
#endif
};

const char *format_name(Format format) {
    return formats[format].name;
}

static bool looks_like_xml(Span start) {
    if (span_matches(start, 0, "\x4c\x6f\xa7\x94", 4))
        return true;
    /* Past blanks, marks and the zeros of wide encodings. */
    for (size_t i = 0; i < start.size; i++)
        if (!strchr(" \t\r\n\xef\xbb\xbf\xfe\xff", start.data[i]))
            return start.data[i] == '<';
    return false;
}

Format document_recognize(Span start) {
    static const struct {
        const char *magic;
        size_t size;
        Format format;
    } signatures[] = {
        {"\0\0\0\14jP  \r\n\x87\n", 12, FORMAT_JP2},
        {"\xff\x4f\xff\x51", 4, FORMAT_JP2},
        {"\xff\xd8\xff", 3, FORMAT_JPEG},
        {"\x89PNG\r\n\x1a\n", 8, FORMAT_PNG},
        {"II*\0", 4, FORMAT_TIFF},
        {"MM\0*", 4, FORMAT_TIFF},
        {"II+\0", 4, FORMAT_TIFF},
        {"MM\0+", 4, FORMAT_TIFF},
    };
    for (size_t i = 0; i < ELEMENTSOF(signatures); i++)
        if (span_matches(start, 0, signatures[i].magic, signatures[i].size))
            return signatures[i].format;
    if (start.size == 0 || span_be32(start, 36) == fourcc("acsp"))
        return FORMAT_UNKNOWN;
    if (looks_like_xml(start))
        return FORMAT_PPML;
    return memmem(start.data, start.size, "%PDF-", 5) ? FORMAT_PDF : FORMAT_UNKNOWN;
}

static Format recognize_open_file(int fd) {
    uint8_t start[START_SIZE];
    ssize_t size = pread(fd, start, sizeof start, 0);
    return document_recognize((Span){start, (size_t)MAX(size, 0)});
}

Format document_recognize_file(const char *path) {
    struct stat status;
    Error ignored;
    _cleanup_(closep) int fd = file_open_regular(path, &status, &ignored);
    return fd < 0 ? FORMAT_UNKNOWN : recognize_open_file(fd);
}

static int embed(Document *document, Span bytes, SourceSpace *source, Error *err) {
    if (document->arena.size + bytes.size > SOURCE_BYTES_MAX)
        return error_set(err, -E2BIG, "the profiles are over the limit of %zu MiB", SOURCE_BYTES_MAX / MIB);
    IccProfile *profile = arena_alloc(&document->arena, 1, sizeof *profile);
    const Value *copy = value_bytes(&document->arena, bytes);
    if (!profile || !copy)
        return error_memory(err);
    int r = icc_profile_read(&document->arena, icc_source_memory(copy->bytes), profile, err);
    if (r < 0)
        return r;
    if (profile->truncated)
        return error_set(err, -EBADMSG, "it is truncated, with %zu of its %u bytes", bytes.size, profile->size);
    source->profile = profile;
    source->id = icc_profile_id(profile);
    return 0;
}

SourceSpace *document_add_source(Document *document, const Span *profile) {
    SourceSpace source = {.details = value_object(&document->arena)};
    Error err;
    int r = profile ? embed(document, *profile, &source, &err) : 0;
    if (r >= 0 && document->sources.count == SOURCES_MAX)
        r = error_set(&err, -E2BIG, "there are more than the limit of %d", SOURCES_MAX);
    if (r < 0) {
        error_format(&document->bad_profile, "an embedded profile cannot be used: %s", err.message);
        problems_add(&document->arena, &document->problems, SEVERITY_ERROR, "%s; save the document again",
                     document->bad_profile.message);
        return NULL;
    }
    LIST_PUSH(&document->arena, &document->sources, source);
    return document->arena.failed ? NULL : &document->sources.items[document->sources.count - 1];
}

/* Stable, because the order in the file decides among equals. */
static void sort_sources(Document *document) {
    SourceSpace *sources = document->sources.items;
    for (size_t i = 1; i < document->sources.count; i++)
        for (size_t j = i; j > 0 && sources[j].order < sources[j - 1].order; j--) {
            SourceSpace moved = sources[j];
            sources[j] = sources[j - 1];
            sources[j - 1] = moved;
        }
}

int document_read(const char *path, bool with_parts, Document *document, Error *err) {
    struct stat status;
    *document = (Document){0};
    _cleanup_(closep) int fd = file_open_regular(path, &status, err);
    if (fd < 0)
        return fd;
    document->format = recognize_open_file(fd);
    if (document->format == FORMAT_UNKNOWN)
        return error_set(err, -ENOEXEC, "%s: %s", path,
                         status.st_size == 0 ? "the file is empty"
                                             : "it is no JPEG 2000, JPEG, PNG, TIFF, PDF or PPML file");
    if (!formats[document->format].read)
        return error_set(err, -ENOTSUP, "%s: this iccmatch was built without %s", path,
                         format_name(document->format));

    int r =
        formats[document->format].read(&(Input){path, fd, (uint64_t)status.st_size, with_parts}, document, err);
    if (document->arena.failed)
        r = error_memory(err);
    /* "No profile" would be the wrong answer for a document that has a broken one. */
    if (r >= 0 && !with_parts && document->sources.count == 0 && *document->bad_profile.message)
        r = error_set(err, -EBADMSG, "%s", document->bad_profile.message);
    sort_sources(document);
    return r < 0 ? error_set(err, r, "%s: %s", path, err->message) : 0;
}

void document_done(Document *document) {
    arena_done(&document->arena);
}

static int compare_numbers(const void *a, const void *b) {
    return CMP(*(const uint32_t *)a, *(const uint32_t *)b);
}

void numbers_sort(Numbers *numbers) {
    LIST_SORT(numbers, compare_numbers);
}

const SourceSpace *document_source_of_page(const Document *document, uint32_t page) {
    if (page == 0)
        return document->sources.count > 0 ? &document->sources.items[0] : NULL;
    FOREACH (source, &document->sources)
        if (source->pages.count > 0 &&
            bsearch(&page, source->pages.items, source->pages.count, sizeof page, compare_numbers))
            return source;
    FOREACH (source, &document->sources)
        if (source->pages.count == 0)
            return source;
    return NULL;
}

const char *part_place(const Document *document, Arena *arena, const Part *part) {
    return arena_printf(arena, "%s %u",
                        document->format == FORMAT_PDF ? "the part in object" : "the part at line",
                        part->location);
}

const Value *part_value(const Part *part, const char *key) {
    FOREACH (property, &part->properties)
        if (streq(property->key, key))
            return property->value;
    return NULL;
}
