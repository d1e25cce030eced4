#include "client/document/document.h"

#define WARNINGS_MAX 100
#define SOURCE_BYTES_MAX (256 * MIB)

static int compare_page_numbers(const void *a, const void *b) {
    return CMP(*(const uint32_t *)a, *(const uint32_t *)b);
}

void numbers_sort(PageNumbers *numbers) {
    LIST_SORT(numbers, compare_page_numbers);
}

const char *numbers_next_range(Arena *arena, const PageNumbers *numbers, size_t *position) {
    size_t first = *position;
    size_t last = first;
    while (last + 1 < numbers->count && numbers->items[last + 1] <= numbers->items[last] + 1)
        last++;

    *position = last + 1;
    if (last > first)
        return arena_printf(arena, "%u-%u", numbers->items[first], numbers->items[last]);
    return arena_printf(arena, "%u", numbers->items[first]);
}

const char *model_name(ColourModel model) {
    static const char *const names[] = {
        [MODEL_GREY] = "grey", [MODEL_RGB] = "RGB",     [MODEL_CMYK] = "CMYK",
        [MODEL_LAB] = "Lab",   [MODEL_OTHER] = "other",
    };
    return names[model];
}

ColourModel model_of_profile(const IccProfile *profile) {
    if (profile->colorspace == fourcc("GRAY"))
        return MODEL_GREY;
    if (profile->colorspace == fourcc("RGB "))
        return MODEL_RGB;
    if (profile->colorspace == fourcc("CMYK"))
        return MODEL_CMYK;
    if (profile->colorspace == fourcc("Lab "))
        return MODEL_LAB;
    return MODEL_OTHER;
}

void document_done(Document *document) {
    arena_done(&document->arena);
}

static bool can_govern(const SourceSpace *source) {
    return source->role == SOURCE_IMAGE || source->role == SOURCE_INTENT;
}

bool source_lists_page(const SourceSpace *source, uint32_t page) {
    const PageNumbers *pages = &source->pages;
    return pages->count > 0 && bsearch(&page, pages->items, pages->count, sizeof page, compare_page_numbers);
}

const SourceSpace *document_source_of_page(const Document *document, uint32_t page) {
    const SourceSpaces *sources = &document->sources;
    if (page == 0) {
        bool is_governed = sources->count > 0 && can_govern(&sources->items[0]);
        return is_governed ? &sources->items[0] : NULL;
    }

    FOREACH (source, sources)
        if (can_govern(source) && source_lists_page(source, page))
            return source;

    FOREACH (source, sources)
        if (can_govern(source) && source->pages.count == 0)
            return source;

    return NULL;
}

/* The profile is read from a copy of the bytes, since it outlives the reader's buffers. */
static int read_embedded_profile(Document *document, Span bytes, SourceSpace *source, Error *err) {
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
    source->model = model_of_profile(profile);
    source->id = icc_profile_id(profile);
    return 0;
}

SourceSpace *document_try_add_source(Document *document, const char *stated_by, const Span *profile,
                                     Error *err) {
    if (document->sources.count == SOURCES_MAX) {
        error_format(err, "the number of colour spaces is over the limit of %d", SOURCES_MAX);
        return NULL;
    }

    SourceSpace source = {.stated_by = stated_by, .details = value_object(&document->arena)};
    if (profile && read_embedded_profile(document, *profile, &source, err) < 0)
        return NULL;

    LIST_PUSH(&document->arena, &document->sources, source);
    if (arena_check(&document->arena, err) < 0)
        return NULL;

    return &document->sources.items[document->sources.count - 1];
}

SourceSpace *document_add_source(Document *document, const char *stated_by, const Span *profile) {
    Error err;
    SourceSpace *source = document_try_add_source(document, stated_by, profile, &err);
    if (!source)
        document_reject_profile(document, err.message);
    return source;
}

void document_reject_profile(Document *document, const char *cause) {
    error_format(&document->bad_profile, "an embedded profile cannot be used: %s", cause);
    PROBLEM_ADD(&document->arena, &document->problems, SEVERITY_ERROR, "embedded-profile-unreadable",
                "an embedded profile cannot be used: {cause}; save the document again", cause);
}

bool document_takes_warnings(const Document *document) {
    return document->problems.count < WARNINGS_MAX;
}

void document_add_resolution(Document *document, double across, double down, double inches) {
    Resolution stated = {across / inches, down / inches};
    bool is_plausible = MIN(stated.across, stated.down) >= 1 && MAX(stated.across, stated.down) <= UINT16_MAX;

    if (is_plausible && document->resolution.across == 0)
        document->resolution = stated;
}
