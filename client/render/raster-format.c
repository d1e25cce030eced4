#include "client/render/raster-format.h"

ColourModel raster_format_model(const RasterFormat *form) {
    switch (form->space) {
    case CUPS_CSPACE_RGB:
    case CUPS_CSPACE_RGBW:
    case CUPS_CSPACE_SRGB:
    case CUPS_CSPACE_ADOBERGB:
        return MODEL_RGB;
    case CUPS_CSPACE_W:
    case CUPS_CSPACE_SW:
    case CUPS_CSPACE_K:
        return MODEL_GREY;
    case CUPS_CSPACE_CMYK:
    case CUPS_CSPACE_KCMY:
    case CUPS_CSPACE_YMCK:
        return MODEL_CMYK;
    default:
        return MODEL_UNKNOWN;
    }
}

uint32_t raster_format_channels(const RasterFormat *form) {
    ColourModel model = raster_format_model(form);
    return model == MODEL_GREY ? 1 : model == MODEL_RGB && form->space != CUPS_CSPACE_RGBW ? 3 : 4;
}

bool raster_format_holds(const RasterFormat *form, ColourModel model) {
    ColourModel own = raster_format_model(form);
    return form->bits >= 8 && (form->order == CUPS_ORDER_CHUNKED || own == MODEL_GREY) &&
           (own == model || (own == MODEL_RGB && model == MODEL_GREY));
}

RasterFormat raster_format_for_model(const RasterFormat *form, ColourModel model) {
    RasterFormat plain = *form;
    if (raster_format_holds(form, model))
        return plain;
    plain.space = model == MODEL_RGB    ? CUPS_CSPACE_SRGB
                  : model == MODEL_CMYK ? CUPS_CSPACE_CMYK
                                        : CUPS_CSPACE_SW;
    plain.order = CUPS_ORDER_CHUNKED;
    plain.bits = 8;
    return plain;
}

const char *model_colorspace(ColourModel model) {
    return model == MODEL_RGB ? "RGB" : model == MODEL_GREY ? "GRAY" : model == MODEL_CMYK ? "CMYK" : NULL;
}
