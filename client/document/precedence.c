#include "client/document/precedence.h"

#include "base/text.h"
#include "client/document/source-profile.h"
#include "icc/fitness.h"

static ColourModel likeliest(unsigned models) {
    return models & MODEL_RGB ? MODEL_RGB : (ColourModel)(models & -models);
}

static const char *model_objection(Arena *arena, ColourModel model, unsigned models) {
    if (models == 0 || (models & model))
        return NULL;
    return arena_printf(arena, "it is for %s values, but those here are %s", model_name(model),
                        model_name(likeliest(models)));
}

static const char *structural_objection(Arena *arena, const IccProfile *profile) {
    if (text_in_list(icc_signature_text(arena, profile->device_class), "link abst nmcl"))
        return "a profile of its class describes no colour space";
    FOREACH (problem, &profile->problems)
        if (profile->damaged && problem->severity == SEVERITY_ERROR)
            return arena_printf(arena, "it is damaged (%.*s)", (int)strcspn(problem->explanation.text, ";"),
                                problem->explanation.text);
    return profile->damaged ? "it is damaged" : NULL;
}

const char *source_profile_objection(Arena *arena, const IccProfile *profile, unsigned models) {
    const char *objection = structural_objection(arena, profile);
    if (!objection)
        objection = model_objection(arena, model_of_profile(profile), models);
    if (objection)
        return objection;
    /* A source is only converted from, and writers strip a printer's profile of the other direction. */
    IccProfile as_input = *profile;
    as_input.device_class = fourcc("scnr");
    as_input.problems = (Problems){0};
    arena->failed |= icc_profile_examine(arena, &as_input, &(Error){0}) == -ENOMEM;
    return structural_objection(arena, &as_input);
}

static const char *objection_to(Document *document, const SourceSpace *source) {
    if (source->profile && source->role != SOURCE_IMAGE)
        return structural_objection(&document->arena, source->profile);
    if (source->profile)
        return source_profile_objection(&document->arena, source->profile, document->models);
    /* An RGB space's name also gives the curve of its greys. */
    if (source->model == MODEL_UNKNOWN || (source->model == MODEL_RGB && document->models == MODEL_GREY))
        return NULL;
    return model_objection(&document->arena, source->model, document->models);
}

static const char *describe_statement(Arena *arena, const SourceSpace *source) {
    const char *name = source->profile ? icc_text_pick(&source->profile->description, NULL) : NULL;
    return arena_printf(arena, "%s (%s)",
                        name ? arena_printf(arena, "the profile '%s'", text_excerpt(arena, name))
                             : text_or(source->enumerated, "the profile"),
                        source->stated_by);
}

/* Formats ask writers to say a name again in numbers, for older readers. */
static bool is_repetition(const Document *document, size_t kept, const SourceSpace *source) {
    for (size_t i = 0; i < kept && document->format != FORMAT_JP2 && source->role == SOURCE_IMAGE; i++)
        if (source->numbers && document->sources.items[i].numbers == source->numbers)
            return true;
    return false;
}

static void set_aside(Document *document) {
    size_t kept = 0;
    FOREACH (source, &document->sources) {
        const char *objection = objection_to(document, source);
        if (!objection) {
            if (!is_repetition(document, kept, source))
                document->sources.items[kept++] = *source;
            continue;
        }
        document_warn(document, "%s is ignored: %s; save the document with a profile that fits",
                      describe_statement(&document->arena, source), objection);
        LIST_PUSH(&document->arena, &document->ignored, *source);
    }
    document->sources.count = kept;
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

static void warn_of_contradictions(Document *document, const SourceSpace *governing) {
    Arena *arena = &document->arena;
    FOREACH (other, &document->sources)
        if (other != governing && sources_compare(document, governing, other) == SOURCES_DIFFERENT)
            document_warn(document,
                          "the file contradicts itself: %s governs, and %s is another space; save it again if "
                          "that is wrong",
                          describe_statement(arena, governing), describe_statement(arena, other));
}

void document_apply_precedence(Document *document) {
    set_aside(document);
    sort_sources(document);
    if (document->format == FORMAT_PDF)
        return;
    const SourceSpace *governing = document_source_of_page(document, 0);
    bool decides = governing && governing->model != MODEL_UNKNOWN &&
                   (document->models == 0 || (document->models & governing->model));
    document->model = decides ? governing->model : likeliest(document->models);
    /* The colour boxes of JPEG 2000 are alternatives, of which some may be approximations. */
    if (!governing || document->format == FORMAT_JP2)
        return;
    if (!governing->profile && !governing->numbers && governing->model == MODEL_RGB)
        document_warn(document,
                      "no profile stands for %s; for printing, save the image in a space such as Display P3",
                      governing->enumerated);
    warn_of_contradictions(document, governing);
}
