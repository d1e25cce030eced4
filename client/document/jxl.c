/* Reads the colour space of a JPEG XL file, bare or in its container: the original's profile or enumerated
 * encoding. */
#include <jxl/decode.h>
#include <jxl/version.h>

#include "base/inflate.h"
#include "base/on-demand.h"
#include "client/document/readers.h"
#include "client/document/stated-space.h"

#define FUNCTIONS(F)                                                                                           \
    F(JxlDecoderCreate)                                                                                        \
    F(JxlDecoderDestroy)                                                                                       \
    F(JxlDecoderSubscribeEvents)                                                                               \
    F(JxlDecoderSetInput)                                                                                      \
    F(JxlDecoderProcessInput)                                                                                  \
    F(JxlDecoderGetBasicInfo)                                                                                  \
    F(JxlDecoderGetExtraChannelInfo)                                                                           \
    F(JxlDecoderGetColorAsEncodedProfile)                                                                      \
    F(JxlDecoderGetICCProfileSize)                                                                             \
    F(JxlDecoderGetColorAsICCProfile)

/* Before libjxl 0.9, an unused pixel format came before the target argument. */
#if JPEGXL_MAJOR_VERSION == 0 && JPEGXL_MINOR_VERSION < 9
#define TARGET_ORIGINAL NULL, JXL_COLOR_PROFILE_TARGET_ORIGINAL
#else
#define TARGET_ORIGINAL JXL_COLOR_PROFILE_TARGET_ORIGINAL
#endif

static struct { FUNCTIONS(ON_DEMAND_MEMBER) } lib;

#define STATED_BY_ENCODING "ColourEncoding"

static ColourModel model_of_image(const JxlDecoder *decoder) {
    JxlBasicInfo info = {0};
    lib.JxlDecoderGetBasicInfo(decoder, &info);

    for (size_t i = 0; i < info.num_extra_channels; i++) {
        JxlExtraChannelInfo channel;
        JxlDecoderStatus status = lib.JxlDecoderGetExtraChannelInfo(decoder, i, &channel);
        if (status == JXL_DEC_SUCCESS && channel.type == JXL_CHANNEL_BLACK)
            return MODEL_CMYK;
    }

    return info.num_color_channels == 1 ? MODEL_GREY : MODEL_RGB;
}

/* JPEG XL's transfer functions have the codes of CICP, apart from the gamma. Returns false for PQ and HLG. */
static bool curve_of_encoding(const JxlColorEncoding *encoding, IccCurve *ret) {
    if (encoding->transfer_function != JXL_TRANSFER_FUNCTION_GAMMA)
        return curve_of_cicp(encoding->transfer_function, ret);

    *ret = curve_of_gamma(encoding->gamma > 0 ? 1 / encoding->gamma : 0);
    return true;
}

static void add_hdr_encoding(Document *document, const JxlColorEncoding *encoding) {
    if (encoding->color_space == JXL_COLOR_SPACE_GRAY || encoding->primaries == JXL_PRIMARIES_CUSTOM) {
        const char *name = encoding->transfer_function == JXL_TRANSFER_FUNCTION_PQ ? "PQ" : "HLG";
        document_add_named_space(document, STATED_BY_ENCODING, name, MODEL_RGB);
        return;
    }

    /* The primaries have the codes of CICP too, but CICP has a code of its own for P3 with a D65 white. */
    bool is_display_p3 =
        encoding->primaries == JXL_PRIMARIES_P3 && encoding->white_point == JXL_WHITE_POINT_D65;
    unsigned primaries = is_display_p3 ? CICP_PRIMARIES_DISPLAY_P3 : encoding->primaries;
    document_add_cicp_space(document, STATED_BY_ENCODING, primaries, encoding->transfer_function);
}

static void add_encoding(Document *document, const JxlColorEncoding *encoding) {
    bool is_grey = encoding->color_space == JXL_COLOR_SPACE_GRAY;
    bool is_rgb = encoding->color_space == JXL_COLOR_SPACE_RGB;
    if ((!is_grey && !is_rgb) || encoding->transfer_function == JXL_TRANSFER_FUNCTION_UNKNOWN)
        return;

    IccMatrixSpace space = {
        .grey = is_grey,
        .white = {encoding->white_point_xy[0], encoding->white_point_xy[1]},
        .primaries = {{encoding->primaries_red_xy[0], encoding->primaries_red_xy[1]},
                      {encoding->primaries_green_xy[0], encoding->primaries_green_xy[1]},
                      {encoding->primaries_blue_xy[0], encoding->primaries_blue_xy[1]}},
    };
    if (curve_of_encoding(encoding, &space.curve))
        document_add_matrix_space(document, STATED_BY_ENCODING, &space);
    else
        add_hdr_encoding(document, encoding);
}

static int add_profile(const JxlDecoder *decoder, Document *document, Error *err) {
    size_t size = 0;
    lib.JxlDecoderGetICCProfileSize(decoder, TARGET_ORIGINAL, &size);
    if (size == 0)
        return 0;
    if (size > INFLATE_MAX)
        return error_set(err, -E2BIG, "the embedded profile is over the limit of %zu MiB", INFLATE_MAX / MIB);

    _cleanup_(buffer_done) Buffer profile = {0};
    if (!buffer_extend(&profile, size))
        return error_memory(err);

    if (lib.JxlDecoderGetColorAsICCProfile(decoder, TARGET_ORIGINAL, profile.data, size) == JXL_DEC_SUCCESS)
        document_add_source(document, "ICC stream", &(Span){profile.data, size});
    return 0;
}

static int read_colour_space(JxlDecoder *decoder, Span file, Document *document, Error *err) {
    lib.JxlDecoderSubscribeEvents(decoder, JXL_DEC_COLOR_ENCODING);
    lib.JxlDecoderSetInput(decoder, file.data, file.size);
    JxlDecoderStatus status = lib.JxlDecoderProcessInput(decoder);
    if (status == JXL_DEC_NEED_MORE_INPUT)
        return error_set(err, -EBADMSG, "the file is truncated within its header");
    if (status != JXL_DEC_COLOR_ENCODING)
        return error_set(err, -EBADMSG, "the file is damaged within its header");

    document->models = model_of_image(decoder);

    JxlColorEncoding encoding = {0};
    if (lib.JxlDecoderGetColorAsEncodedProfile(decoder, TARGET_ORIGINAL, &encoding) != JXL_DEC_SUCCESS)
        return add_profile(decoder, document, err);

    add_encoding(document, &encoding);
    return 0;
}

static int load_libjxl(Error *err) {
    static const OnDemandSymbol symbols[] = {FUNCTIONS(ON_DEMAND_SYMBOL)};

    /* Before 1.0, each minor version has a file name of its own. */
    char library[32];
    if (JPEGXL_MAJOR_VERSION > 0)
        snprintf(library, sizeof library, "libjxl.so.%d", JPEGXL_MAJOR_VERSION);
    else
        snprintf(library, sizeof library, "libjxl.so.0.%d", JPEGXL_MINOR_VERSION);

    return load_on_demand(library, symbols, ELEMENTSOF(symbols), err);
}

int read_jxl(const DocumentFile *input, Document *document, Error *err) {
    int r = load_libjxl(err);
    if (r < 0)
        return r;

    JxlDecoder *decoder = lib.JxlDecoderCreate(NULL);
    if (!decoder)
        return error_memory(err);

    r = read_colour_space(decoder, input->bytes, document, err);
    lib.JxlDecoderDestroy(decoder);
    return r;
}
