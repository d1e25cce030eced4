#include "client/document/precedence.h"

#include "base/text.h"
#include "client/document/source-profile.h"
#include "icc/fault.h"
#include "icc/fitness.h"

#define NO_OBJECTION ((Explanation){0})

/* Returns RGB if it is among the ColourModel bits, and otherwise the lowest of them. */
static ColourModel likeliest_model(unsigned models) {
    if (models & MODEL_RGB)
        return MODEL_RGB;
    return (ColourModel)(models & -models);
}

static bool is_allowed_model(ColourModel model, unsigned models) {
    return models == 0 || (models & model);
}

static Explanation model_objection(Arena *arena, ColourModel model, unsigned models) {
    if (is_allowed_model(model, models))
        return NO_OBJECTION;

    return EXPLAIN(arena, "source-wrong-model",
                   "it describes {source_model} values, but the document's values are {document_model}",
                   model_name(model), model_name(likeliest_model(models)));
}

static Explanation structural_objection(Arena *arena, const IccProfile *profile) {
    if (text_in_list(icc_signature_text(arena, profile->device_class), "link abst nmcl"))
        return EXPLAIN(arena, "source-wrong-class", "a profile of its class describes no colour space");
    if (!profile->damaged)
        return NO_OBJECTION;

    FOREACH (problem, &profile->problems)
        if (problem->severity == SEVERITY_ERROR)
            return EXPLAIN(arena, "source-damaged", "it is damaged ({damage})", icc_fault_summary(problem));

    return EXPLAIN(arena, "source-damaged", "it is damaged");
}

Explanation source_profile_objection(Arena *arena, const IccProfile *profile, unsigned models) {
    Explanation objection = structural_objection(arena, profile);
    if (objection.code)
        return objection;

    objection = model_objection(arena, model_of_profile(profile), models);
    if (objection.code)
        return objection;

    /* Colours are only converted from a source, and writers strip a printer's profile of the tables for the
     * other direction. So the profile need only be complete as an input profile. */
    IccProfile as_input = *profile;
    as_input.device_class = fourcc("scnr");
    as_input.problems = (Problems){0};
    int r = icc_profile_examine(arena, &as_input, &(Error){0});
    arena->failed |= r == -ENOMEM;
    return structural_objection(arena, &as_input);
}

static Explanation source_objection(Document *document, const SourceSpace *source) {
    Arena *arena = &document->arena;
    if (source->profile && source->role != SOURCE_IMAGE)
        return structural_objection(arena, source->profile);
    if (source->profile)
        return source_profile_objection(arena, source->profile, document->models);

    /* The name of an RGB space also gives the curve of its greys. */
    bool names_grey_curve = source->model == MODEL_RGB && document->models == MODEL_GREY;
    if (source->model == MODEL_UNKNOWN || names_grey_curve)
        return NO_OBJECTION;

    return model_objection(arena, source->model, document->models);
}

/* Returns a name for messages, such as "sRGB" or "the profile 'Display P3'". */
static const char *source_name(Arena *arena, const SourceSpace *source) {
    const char *description = source->profile ? icc_text_pick(&source->profile->description, NULL) : NULL;
    if (description)
        return arena_printf(arena, "the profile '%s'", text_excerpt(arena, description));

    return text_or(source->enumerated, "the profile");
}

/* The warning takes over the objection's code and arguments. */
static void warn_of_ignored_source(Document *document, const SourceSpace *source,
                                   const Explanation *objection) {
    if (!document_takes_warnings(document))
        return;

    Arena *arena = &document->arena;
    Explanation warning =
        EXPLAIN(arena, objection->code,
                "{source} ({stated_by}) is ignored: {cause}; save the document with a profile that fits",
                source_name(arena, source), source->stated_by, objection->text);
    FOREACH (argument, &objection->arguments)
        explanation_add_argument(arena, &warning, argument->name, argument->value);

    problems_append(arena, &document->problems, SEVERITY_WARNING, warning);
}

/* Returns whether one of the first kept_count sources is the same known space. Formats ask writers to repeat a
 * named space as chromaticities and a gamma, for older readers. */
static bool repeats_earlier_source(const Document *document, size_t kept_count, const SourceSpace *source) {
    if (document->format == FORMAT_JP2 || source->role != SOURCE_IMAGE || !source->numbers)
        return false;

    for (size_t i = 0; i < kept_count; i++)
        if (document->sources.items[i].numbers == source->numbers)
            return true;

    return false;
}

static void remove_unusable_sources(Document *document) {
    size_t kept_count = 0;

    FOREACH (source, &document->sources) {
        Explanation objection = source_objection(document, source);
        if (objection.code) {
            warn_of_ignored_source(document, source, &objection);
            LIST_PUSH(&document->arena, &document->ignored, *source);
        } else if (!repeats_earlier_source(document, kept_count, source)) {
            document->sources.items[kept_count++] = *source;
        }
    }

    document->sources.count = kept_count;
}

/* The sort is stable, because the order in the file decides among equals. */
static void sort_sources(Document *document) {
    SourceSpace *sources = document->sources.items;

    for (size_t i = 1; i < document->sources.count; i++)
        for (size_t j = i; j > 0 && sources[j].order < sources[j - 1].order; j--) {
            SourceSpace moved = sources[j];
            sources[j] = sources[j - 1];
            sources[j - 1] = moved;
        }
}

static ColourModel model_of_samples(const Document *document, const SourceSpace *governing) {
    if (governing && governing->model != MODEL_UNKNOWN && is_allowed_model(governing->model, document->models))
        return governing->model;

    return likeliest_model(document->models);
}

static void warn_of_contradictions(Document *document, const SourceSpace *governing) {
    Arena *arena = &document->arena;

    FOREACH (other, &document->sources) {
        if (other == governing || sources_compare(document, governing, other) != SOURCES_DIFFERENT)
            continue;

        DOCUMENT_WARN(document, "sources-contradict",
                      ("the file contradicts itself: {source} ({stated_by}) is used, but {other_source} "
                       "({other_stated_by}) is a different space; save it again if that is wrong"),
                      source_name(arena, governing), governing->stated_by, source_name(arena, other),
                      other->stated_by);
    }
}

void document_apply_precedence(Document *document) {
    remove_unusable_sources(document);
    sort_sources(document);
    if (document->format == FORMAT_PDF)
        return;

    const SourceSpace *governing = document_source_of_page(document, 0);
    document->model = model_of_samples(document, governing);

    /* The colour boxes of JPEG 2000 are alternatives, of which some may be approximations. */
    if (!governing || document->format == FORMAT_JP2)
        return;

    bool is_only_a_name = !governing->profile && !governing->numbers;
    if (is_only_a_name && governing->model == MODEL_RGB)
        DOCUMENT_WARN(
            document, "space-without-profile",
            "there is no ICC profile for {space}; for printing, save the image in a space such as Display P3",
            governing->enumerated);

    warn_of_contradictions(document, governing);
}
