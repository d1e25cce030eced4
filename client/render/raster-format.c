#include "client/render/raster-format.h"

ColourModel raster_format_model(const RasterFormat *format) {
    switch (format->space) {
    case RASTER_RGB:
    case RASTER_RGBW:
    case RASTER_SRGB:
    case RASTER_ADOBE_RGB:
        return MODEL_RGB;
    case RASTER_WHITE:
    case RASTER_SGREY:
    case RASTER_BLACK:
        return MODEL_GREY;
    case RASTER_CMYK:
    case RASTER_KCMY:
    case RASTER_YMCK:
        return MODEL_CMYK;
    default:
        return MODEL_UNKNOWN;
    }
}

uint32_t raster_format_channels(const RasterFormat *format) {
    ColourModel model = raster_format_model(format);

    if (model == MODEL_GREY)
        return 1;
    return model == MODEL_RGB && format->space != RASTER_RGBW ? 3 : 4;
}

bool raster_format_holds(const RasterFormat *format, ColourModel model) {
    ColourModel own = raster_format_model(format);
    bool has_whole_pixels = format->bits >= 8 && (format->order == RASTER_CHUNKY || own == MODEL_GREY);
    bool has_model = own == model || (own == MODEL_RGB && model == MODEL_GREY);

    return has_whole_pixels && has_model;
}

static RasterSpace plain_space_of(ColourModel model) {
    if (model == MODEL_RGB)
        return RASTER_SRGB;
    return model == MODEL_CMYK ? RASTER_CMYK : RASTER_SGREY;
}

RasterFormat raster_format_for_model(const RasterFormat *format, ColourModel model) {
    RasterFormat plain = *format;
    if (raster_format_holds(format, model))
        return plain;

    plain.space = plain_space_of(model);
    plain.order = RASTER_CHUNKY;
    plain.bits = 8;
    return plain;
}

JobOutput raster_format_output(const RasterFormat *format) {
    ColourModel model = raster_format_model(format);

    RendererAbilities renderer = {
        /* The converter works row by row, and planar raster has no row with all of its colours. */
        .converts_raster = format->order != RASTER_PLANAR || model == MODEL_GREY,
        /* Ghostscript gives a link either to a model's untagged colours or to all of them. */
        .links_one_tagged_space = false,
        .links_blended_colours = false,
        /* It converts an isolated page as one picture, always by relative-bpc. */
        .honours_intent_in_group = false,
    };
    return (JobOutput){.model = model, .space_number = format->space, .renderer = renderer};
}
