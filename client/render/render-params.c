#include "client/render/render-params.h"

#include "base/file.h"
#include "base/text.h"
#include "client/render/job-folder.h"
#include "icc/colour-sum.h"

static size_t position_of_model(ColourModel model) {
    if (model == MODEL_CMYK)
        return 2;
    return model == MODEL_RGB ? 1 : 0;
}

const ModelParams *render_params_of_model(const RenderParams *params, ColourModel model) {
    return &params->models[position_of_model(model)];
}

const char *render_profile_path(Arena *arena, const char *folder) {
    return path_join(arena, folder, "profile.icc");
}

const char *render_source_path(Arena *arena, const char *folder, ColourModel model) {
    return arena_printf(arena, "%s/source-%s.icc", folder, model_colorspace(model));
}

const char *render_link_path(Arena *arena, const char *folder, ColourModel model) {
    return arena_printf(arena, "%s/link-%s.icc", folder, model_colorspace(model));
}

static int write_profile(const char *path, const IccProfile *profile, Error *err) {
    return job_file_write(path, span_slice(profile->source.memory, 0, profile->size), err);
}

/* Ghostscript leaves colours alone only if their profile is the output's to the byte. So of two profiles with
 * the same tables, it gets the one that the document's objects carry. */
static const IccProfile *choose_output_profile(Arena *arena, const ColourPlan *plan) {
    const IccProfile *installed = &plan->profile->profile;

    FOREACH (conversion, &plan->conversions) {
        const JobSource *source = &conversion->source;
        bool is_tagged_for_printer = conversion->in_printer_space && !source->untagged;
        if (is_tagged_for_printer &&
            streq(icc_colour_sum(arena, source->profile), icc_colour_sum(arena, installed)))
            return source->profile;
    }
    return installed;
}

static int add_conversion(Arena *arena, const char *folder, const SourceConversion *conversion,
                          const IccProfile *output, RenderParams *params, Error *err) {
    const JobSource *source = &conversion->source;
    ModelParams *model = &params->models[position_of_model(source->model)];
    if (!source->untagged)
        params->composes_tagged = true;

    /* A renderer that converts by itself needs only the spaces that differ from those it assumes. */
    bool needs_source =
        params->method == METHOD_ON_RASTER ? !model->has_source : source->untagged && source->stated;
    if (needs_source) {
        const IccProfile *profile = conversion_keeps_values(conversion) ? output : source->profile;
        int r = write_profile(render_source_path(arena, folder, source->model), profile, err);
        if (r < 0)
            return r;
        model->has_source = true;
    }

    if (!conversion->link)
        return 0;

    model->has_link = true;
    model->link_is_for_all |= !source->untagged;
    return write_profile(render_link_path(arena, folder, source->model), &conversion->link->profile, err);
}

static void set_intermediate_space(const ColourPlan *plan, RenderParams *params) {
    const SourceConversion *whole_page = &plan->conversions.items[0];
    params->intermediate = whole_page->source.model;
    params->keeps_values = conversion_keeps_values(whole_page);
    params->neutral = plan->neutral;

    if (plan->composed) {
        params->composes_tagged = true;
        params->keep_black =
            params->intermediate == MODEL_CMYK && raster_format_model(&params->format) == MODEL_CMYK;
    }
}

int render_params_make(Arena *arena, const ColourPlan *plan, const RasterFormat *format, const char *folder,
                       RenderParams *ret, Error *err) {
    *ret = (RenderParams){.method = plan->method, .intent = plan->intent, .format = *format};
    if (!plan->profile)
        return 0;

    const IccProfile *output = choose_output_profile(arena, plan);
    int r = write_profile(render_profile_path(arena, folder), output, err);
    if (r < 0)
        return r;

    FOREACH (conversion, &plan->conversions) {
        r = add_conversion(arena, folder, conversion, output, ret, err);
        if (r < 0)
            return r;
    }

    if (plan->method == METHOD_ON_RASTER)
        set_intermediate_space(plan, ret);
    return arena_check(arena, err);
}
