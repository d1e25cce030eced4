#include "client/render/render-params.h"

#include "base/file.h"
#include "base/text.h"
#include "client/render/job-folder.h"
#include "icc/colour-sum.h"

/* One set's files, while they are being written. */
typedef struct SetWriter {
    Arena *arena;
    const char *folder;
    const IccProfile *output;
    RenderParams *params;
} SetWriter;

static size_t position_of_model(ColourModel model) {
    if (model == MODEL_CMYK)
        return 2;
    return model == MODEL_RGB ? 1 : 0;
}

const ModelParams *render_params_of_model(const RenderParams *params, ColourModel model) {
    return &params->models[position_of_model(model)];
}

ColourModel render_params_rendered_model(const RenderParams *params) {
    if (params->by_guide)
        return MODEL_RGB;
    return params->route == ROUTE_BY_OBJECT ? raster_format_model(&params->format) : params->intermediate;
}

const char *render_file_path(Arena *arena, const char *folder, const RenderParams *params, const char *name) {
    return arena_printf(arena, "%s/%u-%s", folder, params->number, name);
}

const char *render_source_path(Arena *arena, const char *folder, const RenderParams *params,
                               ColourModel model) {
    return render_file_path(arena, folder, params,
                            arena_printf(arena, "source-%s.icc", model_colorspace(model)));
}

const char *render_link_path(Arena *arena, const char *folder, const RenderParams *params, ColourModel model) {
    return render_file_path(arena, folder, params, arena_printf(arena, "link-%s.icc", model_colorspace(model)));
}

const char *render_rendered_space_path(Arena *arena, const char *folder, const RenderParams *params) {
    if (params->route == ROUTE_BY_OBJECT)
        return render_file_path(arena, folder, params, RENDER_FILE_PROFILE);
    return render_source_path(arena, folder, params, params->intermediate);
}

bool render_plan_converts_raster(const RenderPlan *plan) {
    for (size_t i = 0; i < plan->n_sets; i++)
        if (plan->sets[i].route != ROUTE_BY_OBJECT)
            return true;
    return false;
}

static int write_profile(const char *path, const IccProfile *profile, Error *err) {
    return job_file_write(path, icc_profile_bytes(profile), err);
}

/* Ghostscript leaves colours alone only if their profile is the output's to the byte. So of two profiles with
 * the same tables, it gets the one that the document's objects carry. */
static const IccProfile *choose_output_profile(Arena *arena, const IccProfile *installed, const PagePlan *set) {
    FOREACH (conversion, &set->objects) {
        const JobSource *source = &conversion->source;
        bool is_tagged_for_printer = conversion->in_printer_space && !source->untagged;
        if (is_tagged_for_printer &&
            streq(icc_colour_sum(arena, source->profile), icc_colour_sum(arena, installed)))
            return source->profile;
    }
    return installed;
}

static int add_source(const SetWriter *writer, ColourModel model, const IccProfile *profile, Error *err) {
    writer->params->models[position_of_model(model)].has_source = true;
    return write_profile(render_source_path(writer->arena, writer->folder, writer->params, model), profile,
                         err);
}

static int add_conversion(const SetWriter *writer, const SourceConversion *conversion, bool needs_source,
                          Error *err) {
    const JobSource *source = &conversion->source;
    const IccProfile *profile = conversion_keeps_values(conversion) ? writer->output : source->profile;
    if (needs_source && profile) {
        int r = add_source(writer, source->model, profile, err);
        if (r < 0)
            return r;
    }

    if (!conversion->link)
        return 0;

    ModelParams *model = &writer->params->models[position_of_model(source->model)];
    model->has_link = true;
    model->link_is_for_all |= !source->untagged;
    return write_profile(render_link_path(writer->arena, writer->folder, writer->params, source->model),
                         &conversion->link->profile, err);
}

static int add_way_through_press(const SetWriter *writer, const PagePlan *set, Error *err) {
    RenderParams *params = writer->params;
    params->through_press = true;
    params->intermediate = set->separated.model;

    int r = add_source(writer, set->separated.model, set->separated.profile, err);
    if (r >= 0)
        r = write_profile(render_file_path(writer->arena, writer->folder, params, RENDER_FILE_PRESS),
                          set->whole.source.profile, err);
    if (r < 0)
        return r;
    return add_conversion(writer, &set->whole, /* needs_source= */ false, err);
}

static int write_set(const SetWriter *writer, const PagePlan *set, Error *err) {
    int r = write_profile(render_file_path(writer->arena, writer->folder, writer->params, RENDER_FILE_PROFILE),
                          writer->output, err);
    if (r < 0)
        return r;

    /* The renderer needs only the spaces that differ from those it assumes. */
    FOREACH (conversion, &set->objects) {
        r = add_conversion(writer, conversion, conversion->source.untagged && conversion->source.stated, err);
        if (r < 0)
            return r;
    }

    if (set->separated.model)
        return add_way_through_press(writer, set, err);
    if (set->route != ROUTE_BY_OBJECT)
        return add_conversion(writer, &set->whole, /* needs_source= */ true, err);
    return set->in_inks ? add_source(writer, MODEL_CMYK, writer->output, err) : 0;
}

int render_plan_make(Arena *arena, const ColourPlan *plan, const RasterFormat *format, const char *folder,
                     RenderPlan *ret, Error *err) {
    *ret = (RenderPlan){.method = plan->method, .is_picture = plan->is_picture};

    FOREACH (set, &plan->sets) {
        RenderParams *params = &ret->sets[ret->n_sets];
        *params = (RenderParams){
            .number = ret->n_sets++,
            .route = set->route,
            .intent = plan->intent,
            .format = *format,
            .in_inks = set->in_inks,
            .keeps_black = set->keeps_black,
            .intermediate = set->whole.source.model,
            .keeps_values = conversion_keeps_values(&set->whole),
            .neutral = set->neutral,
        };

        SetWriter writer = {arena, folder, choose_output_profile(arena, &plan->profile->profile, set), params};
        int r = write_set(&writer, set, err);
        if (r < 0)
            return r;
    }
    return arena_check(arena, err);
}
