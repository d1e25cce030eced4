#include "client/render/raster-format.h"

ColourModel form_model(const RasterForm *form) {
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

uint32_t form_channels(const RasterForm *form) {
    ColourModel model = form_model(form);
    return model == MODEL_GREY ? 1 : model == MODEL_RGB && form->space != CUPS_CSPACE_RGBW ? 3 : 4;
}

bool form_carries(const RasterForm *form, ColourModel model) {
    ColourModel own = form_model(form);
    return form->bits >= 8 && (form->order == CUPS_ORDER_CHUNKED || own == MODEL_GREY) &&
           (own == model || (own == MODEL_RGB && model == MODEL_GREY));
}

RasterForm form_for_model(const RasterForm *form, ColourModel model) {
    RasterForm plain = *form;
    if (form_carries(form, model))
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
