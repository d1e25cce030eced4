/* TIFF and BigTIFF: the first image's profile, then its Lab encoding, Exif and chromaticities. */
#include <tiffio.h>

#include "base/inflate.h"
#include "client/document/exif.h"
#include "client/document/readers.h"
#include "client/document/stated-space.h"

typedef struct Complaints {
    Error first;
    bool about_profile;
} Complaints;

_printf_(4, 0) static int on_error(TIFF *tiff, void *userdata, const char *module, const char *format,
                                   va_list ap) {
    Complaints *complaints = userdata;
    (void)tiff, (void)module;
    if (!*complaints->first.message)
        vsnprintf(complaints->first.message, sizeof complaints->first.message, format, ap);
    return 1;
}

/* libtiff goes on without a tag that it cannot read. */
_printf_(4, 0) static int on_warning(TIFF *tiff, void *userdata, const char *module, const char *format,
                                     va_list ap) {
    char message[256];
    (void)tiff, (void)module;
    vsnprintf(message, sizeof message, format, ap);
    ((Complaints *)userdata)->about_profile |= strstr(message, "ICC Profile") != NULL;
    return 1;
}

static unsigned models_of(TIFF *tiff) {
    uint16_t photometric = UINT16_MAX, samples = 1, inks = INKSET_CMYK;
    TIFFGetField(tiff, TIFFTAG_PHOTOMETRIC, &photometric);
    TIFFGetField(tiff, TIFFTAG_SAMPLESPERPIXEL, &samples);
    TIFFGetField(tiff, TIFFTAG_INKSET, &inks);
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
        return inks == INKSET_CMYK && samples == 4  ? MODEL_CMYK
               : inks == INKSET_CMYK && samples > 4 ? MODEL_CMYK | MODEL_OTHER
                                                    : MODEL_OTHER;
    case PHOTOMETRIC_CIELAB:
    case PHOTOMETRIC_ICCLAB:
    case PHOTOMETRIC_ITULAB:
        return MODEL_LAB;
    default:
        return 0;
    }
}

int read_tiff(const Input *input, Document *document, Error *err) {
    Complaints complaints = {0};
    TIFFOpenOptions *options = TIFFOpenOptionsAlloc();
    if (!options)
        return error_memory(err);
    TIFFOpenOptionsSetMaxSingleMemAlloc(options, INFLATE_MAX);
    TIFFOpenOptionsSetErrorHandlerExtR(options, on_error, &complaints);
    TIFFOpenOptionsSetWarningHandlerExtR(options, on_warning, &complaints);
    /* No mapping, no strip chopping, and the strip tables only on demand, which is never. */
    TIFF *tiff = TIFFOpenExt(input->path, "rmcO", options);
    TIFFOpenOptionsFree(options);
    if (!tiff)
        return error_set(err, -EBADMSG, "the file is truncated or damaged: %s", complaints.first.message);

    uint32_t size = 0;
    const uint8_t *profile = NULL;
    bool found = TIFFGetField(tiff, TIFFTAG_ICCPROFILE, &size, &profile) == 1;
    if (found)
        document_add_source(document, "ICC tag", &(Span){profile, size});
    document->models = models_of(tiff);
    TIFFClose(tiff);
    if (!found && complaints.about_profile)
        document_reject_profile(document, arena_printf(&document->arena,
                                                       "it is truncated, damaged or over the limit of %zu MiB",
                                                       INFLATE_MAX / MIB));
    if (document->models == MODEL_LAB)
        document_add_named_space(document, "PhotometricInterpretation", "CIELab", MODEL_LAB);
    exif_add_sources(document, input->bytes);
    return 0;
}
