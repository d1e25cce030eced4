#include "client/document/document.h"

#define WARNINGS_MAX 100
#define SOURCE_BYTES_MAX (256 * MIB)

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
    source->model = model_of_profile(profile);
    source->id = icc_profile_id(profile);
    return 0;
}

const char *model_name(ColourModel model) {
    static const char *const names[] = {[MODEL_GREY] = "grey",
                                        [MODEL_RGB] = "RGB",
                                        [MODEL_CMYK] = "CMYK",
                                        [MODEL_LAB] = "Lab",
                                        [MODEL_OTHER] = "other"};
    return names[model];
}

ColourModel model_of_profile(const IccProfile *profile) {
    return profile->colorspace == fourcc("GRAY")   ? MODEL_GREY
           : profile->colorspace == fourcc("RGB ") ? MODEL_RGB
           : profile->colorspace == fourcc("CMYK") ? MODEL_CMYK
           : profile->colorspace == fourcc("Lab ") ? MODEL_LAB
                                                   : MODEL_OTHER;
}

void document_warn(Document *document, const char *format, ...) {
    if (document->problems.count >= WARNINGS_MAX)
        return;
    va_list ap;
    va_start(ap, format);
    problems_add(&document->arena, &document->problems, SEVERITY_WARNING, "%s",
                 arena_vprintf(&document->arena, format, ap));
    va_end(ap);
}

void document_reject_profile(Document *document, const char *cause) {
    error_format(&document->bad_profile, "an embedded profile cannot be used: %s", cause);
    problems_add(&document->arena, &document->problems, SEVERITY_ERROR, "%s; save the document again",
                 document->bad_profile.message);
}

SourceSpace *document_try_add_source(Document *document, const char *stated_by, const Span *profile,
                                     Error *err) {
    SourceSpace source = {.stated_by = stated_by, .details = value_object(&document->arena)};
    int r = document->sources.count == SOURCES_MAX
                ? error_set(err, -E2BIG, "there are more than the limit of %d", SOURCES_MAX)
            : profile ? embed(document, *profile, &source, err)
                      : 0;
    if (r >= 0) {
        LIST_PUSH(&document->arena, &document->sources, source);
        r = arena_check(&document->arena, err);
    }
    return r < 0 ? NULL : &document->sources.items[document->sources.count - 1];
}

SourceSpace *document_add_source(Document *document, const char *stated_by, const Span *profile) {
    Error err;
    SourceSpace *source = document_try_add_source(document, stated_by, profile, &err);
    if (!source)
        document_reject_profile(document, err.message);
    return source;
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
        return document->sources.count > 0 && document->sources.items[0].role <= SOURCE_INTENT
                   ? &document->sources.items[0]
                   : NULL;
    FOREACH (source, &document->sources)
        if (source->role <= SOURCE_INTENT && source->pages.count > 0 &&
            bsearch(&page, source->pages.items, source->pages.count, sizeof page, compare_numbers))
            return source;
    FOREACH (source, &document->sources)
        if (source->role <= SOURCE_INTENT && source->pages.count == 0)
            return source;
    return NULL;
}
