/* Reads the colour space of the first image of a TIFF or BigTIFF file: its profile, then its Lab encoding, Exif
 * and chromaticities. */
#include <tiffio.h>

#include "base/inflate.h"
#include "client/document/exif.h"
#include "client/document/readers.h"
#include "client/document/stated-space.h"

/* What libtiff has reported while it opened a file. */
typedef struct LibtiffMessages {
    Error first_error;
    bool warned_of_profile;
} LibtiffMessages;

_printf_(4, 0) static int on_error(TIFF *tiff, void *userdata, const char *module, const char *format,
                                   va_list ap) {
    (void)tiff, (void)module;
    LibtiffMessages *messages = userdata;

    Error *first = &messages->first_error;
    if (!*first->message)
        vsnprintf(first->message, sizeof first->message, format, ap);
    return 1;
}

/* libtiff goes on without a tag that it cannot read. Only the text of its warning says which tag that was, so
 * the text has to be searched. */
_printf_(4, 0) static int on_warning(TIFF *tiff, void *userdata, const char *module, const char *format,
                                     va_list ap) {
    (void)tiff, (void)module;
    LibtiffMessages *messages = userdata;

    char message[256];
    vsnprintf(message, sizeof message, format, ap);
    if (strstr(message, "ICC Profile"))
        messages->warned_of_profile = true;
    return 1;
}

/* Samples beyond the four of CMYK may be opacity or further inks. */
static unsigned models_of_inks(uint16_t ink_set, uint16_t samples) {
    if (ink_set != INKSET_CMYK || samples < 4)
        return MODEL_OTHER;
    if (samples == 4)
        return MODEL_CMYK;
    return MODEL_CMYK | MODEL_OTHER;
}

/* Returns the ColourModel bits that the image's samples can be. */
static unsigned possible_models(TIFF *tiff) {
    uint16_t photometric = UINT16_MAX;
    uint16_t samples = 1;
    uint16_t ink_set = INKSET_CMYK;
    TIFFGetField(tiff, TIFFTAG_PHOTOMETRIC, &photometric);
    TIFFGetField(tiff, TIFFTAG_SAMPLESPERPIXEL, &samples);
    TIFFGetField(tiff, TIFFTAG_INKSET, &ink_set);

    switch (photometric) {
    case PHOTOMETRIC_MINISWHITE:
    case PHOTOMETRIC_MINISBLACK:
        return MODEL_GREY;

    case PHOTOMETRIC_RGB:
    case PHOTOMETRIC_PALETTE:
        return MODEL_RGB;

    case PHOTOMETRIC_YCBCR:
        return samples == 1 ? MODEL_GREY : MODEL_RGB;

    case PHOTOMETRIC_SEPARATED:
        return models_of_inks(ink_set, samples);

    case PHOTOMETRIC_CIELAB:
    case PHOTOMETRIC_ICCLAB:
    case PHOTOMETRIC_ITULAB:
        return MODEL_LAB;

    default:
        return 0;
    }
}

static int open_tiff(const char *path, LibtiffMessages *messages, TIFF **ret, Error *err) {
    TIFFOpenOptions *options = TIFFOpenOptionsAlloc();
    if (!options)
        return error_memory(err);

    TIFFOpenOptionsSetMaxSingleMemAlloc(options, INFLATE_MAX);
    TIFFOpenOptionsSetErrorHandlerExtR(options, on_error, messages);
    TIFFOpenOptionsSetWarningHandlerExtR(options, on_warning, messages);

    /* The mode turns off mapping and strip chopping, and defers the strip tables, which are not needed. */
    TIFF *tiff = TIFFOpenExt(path, "rmcO", options);
    TIFFOpenOptionsFree(options);
    if (!tiff)
        return error_set(err, -EBADMSG, "the file is truncated or damaged: %s", messages->first_error.message);

    *ret = tiff;
    return 0;
}

static void add_profile(TIFF *tiff, const LibtiffMessages *messages, Document *document) {
    uint32_t size = 0;
    const uint8_t *profile = NULL;

    if (TIFFGetField(tiff, TIFFTAG_ICCPROFILE, &size, &profile) == 1) {
        document_add_source(document, "ICC tag", &(Span){profile, size});
    } else if (messages->warned_of_profile) {
        const char *cause = arena_printf(
            &document->arena, "it is truncated, damaged or over the limit of %zu MiB", INFLATE_MAX / MIB);
        document_reject_profile(document, cause);
    }
}

int read_tiff(const DocumentFile *input, Document *document, Error *err) {
    LibtiffMessages messages = {0};
    TIFF *tiff = NULL;
    int r = open_tiff(input->path, &messages, &tiff, err);
    if (r < 0)
        return r;

    document->models = possible_models(tiff);
    add_profile(tiff, &messages, document);
    TIFFClose(tiff);

    if (document->models == MODEL_LAB)
        document_add_named_space(document, "PhotometricInterpretation", "CIELab", MODEL_LAB);
    exif_add_sources(document, input->bytes);
    return 0;
}
