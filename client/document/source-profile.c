#include "client/document/source-profile.h"

#include <math.h>

#include "base/text.h"
#include "client/document/stated-space.h"
#include "icc/evaluate.h"
#include "icc/space.h"

/* Files state a plain gamma for any curve that is near it. So the tolerance is wider than that for recognising
 * the same space, and the samples include no shadows. */
#define DELTA_E_MAX 3.0
#define N_SAMPLES 5

int source_profile(Arena *arena, const Document *document, const SourceSpace *source, const IccProfile **ret,
                   Error *err) {
    if (source->profile) {
        *ret = source->profile;
        return 0;
    }
    if (!source->numbers)
        return error_set(err, -ENOTSUP, "there is no ICC profile for %s",
                         text_or(source->enumerated, "an output intent that does not embed one"));

    IccProfile *profile = arena_alloc(arena, 1, sizeof *profile);
    if (!profile)
        return error_memory(err);

    IccMatrixSpace space = *source->numbers;
    space.grey |= document->model == MODEL_GREY || source->model == MODEL_GREY;
    int r = icc_matrix_profile(arena, &space, source->enumerated, profile, err);
    if (r < 0)
        return r;

    *ret = profile;
    return 0;
}

bool profile_is_srgb(const IccProfile *profile) {
    _cleanup_(arena_done) Arena arena = {0};
    IccMatrixSpace space = *known_space(KNOWN_SRGB);
    space.grey = model_of_profile(profile) == MODEL_GREY;

    IccProfile srgb;
    return icc_matrix_profile(&arena, &space, "sRGB", &srgb, &(Error){0}) >= 0 &&
           icc_profiles_have_same_space(profile, &srgb);
}

/* Computes the Lab colours of two greys and the primaries. Returns false if the space cannot be evaluated. */
static bool sample_colours(Document *document, const SourceSpace *source, IccColour colours[N_SAMPLES]) {
    static const IccColour samples[N_SAMPLES] = {
        {{0.5, 0.5, 0.5}}, {{0.75, 0.75, 0.75}}, {{1, 0, 0}}, {{0, 1, 0}}, {{0, 0, 1}}};
    _cleanup_(arena_done) Arena scratch = {0};
    Error err;

    const IccProfile *profile = NULL;
    int r = source_profile(&scratch, document, source, &profile, &err);
    document->arena.failed |= r == -ENOMEM;
    if (r < 0)
        return false;

    bool is_grey_or_rgb = model_of_profile(profile) & (MODEL_GREY | MODEL_RGB);
    if (profile->damaged || !is_grey_or_rgb)
        return false;

    memcpy(colours, samples, sizeof samples);
    r = icc_evaluate(profile, 1, colours, N_SAMPLES, &err);
    document->arena.failed |= r == -ENOMEM;
    return r >= 0;
}

static double delta_e(const IccColour *a, const IccColour *b) {
    return hypot(a->at[0] - b->at[0], hypot(a->at[1] - b->at[1], a->at[2] - b->at[2]));
}

SourceComparison sources_compare(Document *document, const SourceSpace *a, const SourceSpace *b) {
    IccColour first[N_SAMPLES], second[N_SAMPLES];
    if (!sample_colours(document, a, first) || !sample_colours(document, b, second))
        return SOURCES_INCOMPARABLE;

    for (size_t i = 0; i < N_SAMPLES; i++)
        if (delta_e(&first[i], &second[i]) > DELTA_E_MAX)
            return SOURCES_DIFFERENT;

    return SOURCES_ALIKE;
}
