#include "client/document/source-profile.h"

#include <math.h>

#include "base/text.h"
#include "icc/evaluate.h"

/* Wider than for the same space, and without shadows: a gamma stands in for any curve that is near it. */
#define N_SAMPLES 5
#define DELTA_E_MAX 3.0

int source_profile(Arena *arena, const Document *document, const SourceSpace *source, const IccProfile **ret,
                   Error *err) {
    if (source->profile) {
        *ret = source->profile;
        return 0;
    }
    if (!source->numbers)
        return error_set(err, -ENOTSUP, "no profile stands for %s",
                         text_or(source->enumerated, "an output intent that embeds none"));
    IccMatrixSpace numbers = *source->numbers;
    IccProfile *profile = arena_alloc(arena, 1, sizeof *profile);
    numbers.grey |= document->model == MODEL_GREY || source->model == MODEL_GREY;
    int r = profile ? icc_matrix_profile(arena, &numbers, source->enumerated, profile, err) : error_memory(err);
    if (r >= 0)
        *ret = profile;
    return r;
}

static int sample(Document *document, const SourceSpace *source, IccColour colours[N_SAMPLES], Error *err) {
    static const double values[N_SAMPLES][3] = {
        {0.5, 0.5, 0.5}, {0.75, 0.75, 0.75}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    _cleanup_(arena_done) Arena scratch = {0};
    const IccProfile *profile = NULL;
    for (size_t i = 0; i < N_SAMPLES; i++)
        colours[i] = (IccColour){{values[i][0], values[i][1], values[i][2]}};
    int r = source_profile(&scratch, document, source, &profile, err);
    if (r >= 0)
        r = profile->damaged || !(model_of_profile(profile) & (MODEL_GREY | MODEL_RGB))
                ? -ENOTSUP
                : icc_evaluate(profile, 1, colours, N_SAMPLES, err);
    document->arena.failed |= r == -ENOMEM;
    return r;
}

SourceComparison sources_compare(Document *document, const SourceSpace *a, const SourceSpace *b) {
    IccColour first[N_SAMPLES], second[N_SAMPLES];
    Error err;
    if (sample(document, a, first, &err) < 0 || sample(document, b, second, &err) < 0)
        return SOURCES_INCOMPARABLE;
    for (size_t i = 0; i < N_SAMPLES; i++) {
        const double *x = first[i].at, *y = second[i].at;
        if (hypot(x[0] - y[0], hypot(x[1] - y[1], x[2] - y[2])) > DELTA_E_MAX)
            return SOURCES_DIFFERENT;
    }
    return SOURCES_ALIKE;
}
