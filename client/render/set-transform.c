#include "client/render/set-transform.h"

#include "base/file.h"
#include "client/colour/black-ink.h"

/* A link from grey or CMYK has its own way with black. */
static KeptBlack kept_black_of(const RenderParams *params) {
    if (params->has_black_marks)
        return KEEP_BLACK_MARKS;

    bool has_black_ink =
        params->intermediate != MODEL_RGB && raster_format_model(&params->format) == MODEL_CMYK;
    bool is_linked = render_params_of_model(params, params->intermediate)->has_link;
    return params->keeps_black && has_black_ink && !is_linked ? KEEP_BLACK_INK : KEEP_NO_BLACK;
}

/* Black is converted if it is not black at all. */
static int add_black(const RenderParams *params, TransformSpec *spec, BlackCurve *curve, Error *err) {
    spec->kept_black = kept_black_of(params);
    if (spec->kept_black == KEEP_NO_BLACK || spec->output.space != PIXEL_CMYK)
        return 0;

    int r = black_curve_make(spec, curve, err);
    if (r == -EDOM)
        spec->kept_black = KEEP_NO_BLACK;
    else
        spec->black_curve = curve;
    return r == -EDOM ? 0 : r;
}

int set_transform_new(const RenderParams *params, const char *folder, Transform **ret, Error *err) {
    _cleanup_(arena_done) Arena arena = {0};
    _cleanup_(buffer_done) Buffer source = {0};
    _cleanup_(buffer_done) Buffer press = {0};
    _cleanup_(buffer_done) Buffer link = {0};
    _cleanup_(buffer_done) Buffer destination = {0};
    ColourModel linked = params->through_press ? MODEL_CMYK : params->intermediate;
    bool has_link = render_params_of_model(params, linked)->has_link;

    /* A picture keeps its values in a job without any profile too. */
    int r = 0;
    if (!params->keeps_values || params->keeps_black)
        r = file_read(render_file_path(&arena, folder, params, RENDER_FILE_PROFILE), UINT32_MAX, &destination,
                      err);
    if (r >= 0 && render_params_of_model(params, params->intermediate)->has_source)
        r = file_read(render_source_path(&arena, folder, params, params->intermediate), UINT32_MAX, &source,
                      err);
    if (r >= 0 && params->through_press)
        r = file_read(render_file_path(&arena, folder, params, RENDER_FILE_PRESS), UINT32_MAX, &press, err);
    if (r >= 0 && has_link)
        r = file_read(render_link_path(&arena, folder, params, linked), UINT32_MAX, &link, err);
    if (r < 0)
        return r;

    TransformSpec spec = {
        .input.space = pixel_space_of_model(params->intermediate),
        .output.space = pixel_space_of_model(raster_format_model(&params->format)),
        .source = buffer_span(&source),
        .press = buffer_span(&press),
        .link = buffer_span(&link),
        .destination = buffer_span(&destination),
        .intent = params->intent,
        .neutral = params->neutral,
    };
    if (params->keeps_values)
        spec.kind = TRANSFORM_IDENTITY;
    else if (has_link)
        spec.kind = TRANSFORM_LINK;

    BlackCurve curve;
    r = add_black(params, &spec, &curve, err);
    if (r >= 0)
        r = transform_new(&spec, ret, err);
    if (r < 0)
        return error_set(err, r, "lcms2 cannot convert between the job's profiles");
    return 0;
}
