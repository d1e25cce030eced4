/* JPEG XL, bare or in its container: the original's profile or enumerated encoding. */
#include <jxl/decode.h>
#include <jxl/version.h>

#include "base/inflate.h"
#include "client/document/on-demand.h"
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

/* Before 0.9 an unused pixel format came first. */
#if JPEGXL_MAJOR_VERSION == 0 && JPEGXL_MINOR_VERSION < 9
#define ORIGINAL NULL, JXL_COLOR_PROFILE_TARGET_ORIGINAL
#else
#define ORIGINAL JXL_COLOR_PROFILE_TARGET_ORIGINAL
#endif

static struct { FUNCTIONS(ON_DEMAND_MEMBER) } lib;

static ColourModel model_of(const JxlDecoder *decoder) {
    JxlBasicInfo info = {0};
    JxlExtraChannelInfo channel;
    lib.JxlDecoderGetBasicInfo(decoder, &info);
    for (size_t i = 0; i < info.num_extra_channels; i++)
        if (lib.JxlDecoderGetExtraChannelInfo(decoder, i, &channel) == JXL_DEC_SUCCESS &&
            channel.type == JXL_CHANNEL_BLACK)
            return MODEL_CMYK;
    return info.num_color_channels == 1 ? MODEL_GREY : MODEL_RGB;
}

/* Its codes are those of CICP, apart from the custom ones. */
static void add_encoding(Document *document, const JxlColorEncoding *encoding) {
    const char *stated_by = "ColourEncoding";
    bool grey = encoding->color_space == JXL_COLOR_SPACE_GRAY;
    IccMatrixSpace numbers = {
        .grey = grey,
        .white = {encoding->white_point_xy[0], encoding->white_point_xy[1]},
        .primaries = {{encoding->primaries_red_xy[0], encoding->primaries_red_xy[1]},
                      {encoding->primaries_green_xy[0], encoding->primaries_green_xy[1]},
                      {encoding->primaries_blue_xy[0], encoding->primaries_blue_xy[1]}},
    };
    if ((!grey && encoding->color_space != JXL_COLOR_SPACE_RGB) ||
        encoding->transfer_function == JXL_TRANSFER_FUNCTION_UNKNOWN)
        return;
    if (encoding->transfer_function == JXL_TRANSFER_FUNCTION_GAMMA)
        numbers.curve = curve_of_gamma(encoding->gamma > 0 ? 1 / encoding->gamma : 0);
    else if (!curve_of_cicp(encoding->transfer_function, &numbers.curve)) {
        bool p3 = encoding->primaries == JXL_PRIMARIES_P3 && encoding->white_point == JXL_WHITE_POINT_D65;
        if (grey || encoding->primaries == JXL_PRIMARIES_CUSTOM)
            document_add_named_space(document, stated_by,
                                     encoding->transfer_function == JXL_TRANSFER_FUNCTION_PQ ? "PQ" : "HLG",
                                     MODEL_RGB);
        else
            document_add_cicp_space(document, stated_by, p3 ? CICP_PRIMARIES_DISPLAY_P3 : encoding->primaries,
                                    encoding->transfer_function);
        return;
    }
    document_add_matrix_space(document, stated_by, &numbers);
}

static int read_colour(JxlDecoder *decoder, Span file, Document *document, Error *err) {
    _cleanup_(buffer_done) Buffer profile = {0};
    JxlColorEncoding encoding = {0};
    size_t size = 0;
    lib.JxlDecoderSubscribeEvents(decoder, JXL_DEC_COLOR_ENCODING);
    lib.JxlDecoderSetInput(decoder, file.data, file.size);
    JxlDecoderStatus status = lib.JxlDecoderProcessInput(decoder);
    if (status != JXL_DEC_COLOR_ENCODING)
        return error_set(err, -EBADMSG, "the file is %s within its header",
                         status == JXL_DEC_NEED_MORE_INPUT ? "truncated" : "damaged");
    document->models = model_of(decoder);
    if (lib.JxlDecoderGetColorAsEncodedProfile(decoder, ORIGINAL, &encoding) == JXL_DEC_SUCCESS) {
        add_encoding(document, &encoding);
        return 0;
    }
    lib.JxlDecoderGetICCProfileSize(decoder, ORIGINAL, &size);
    if (size > INFLATE_MAX)
        return error_set(err, -E2BIG, "the embedded profile is over the limit of %zu MiB", INFLATE_MAX / MIB);
    if (size > 0 && buffer_extend(&profile, size) &&
        lib.JxlDecoderGetColorAsICCProfile(decoder, ORIGINAL, profile.data, size) == JXL_DEC_SUCCESS)
        document_add_source(document, "ICC stream", &(Span){profile.data, size});
    return buffer_check(&profile, err);
}

int read_jxl(const Input *input, Document *document, Error *err) {
    static const OnDemandSymbol symbols[] = {FUNCTIONS(ON_DEMAND_SYMBOL)};
    char library[32];
    /* Before 1.0, each minor version has a name of its own. */
    snprintf(library, sizeof library, JPEGXL_MAJOR_VERSION > 0 ? "libjxl.so.%d" : "libjxl.so.0.%d",
             JPEGXL_MAJOR_VERSION > 0 ? JPEGXL_MAJOR_VERSION : JPEGXL_MINOR_VERSION);
    int r = load_on_demand(library, symbols, ELEMENTSOF(symbols), err);
    if (r < 0)
        return r;
    JxlDecoder *decoder = lib.JxlDecoderCreate(NULL);
    if (!decoder)
        return error_memory(err);
    r = read_colour(decoder, input->bytes, document, err);
    lib.JxlDecoderDestroy(decoder);
    return r;
}
