#include "client/document/jp2-colour.h"

#include "client/document/readers.h"
#include "client/document/source-profile.h"
#include "client/document/stated-space.h"
#include "icc/restricted.h"

/* These are the offsets of fields within the data of a colour box. */
enum {
    COLR_METHOD = 0,
    COLR_PRECEDENCE = 1,
    COLR_APPROXIMATION = 2,
    COLR_SPACE = 3, /* a profile, or the EnumCS code */
    COLR_ENUMERATED_SIZE = 7,
};

typedef enum Jp2ColourMethod {
    JP2_METHOD_ENUMERATED = 1,
    JP2_METHOD_RESTRICTED = 2,
    JP2_METHOD_ANY_ICC = 3,
} Jp2ColourMethod;

typedef enum Jp2EnumeratedSpace {
    ENUMCS_CMYK = 12,
    ENUMCS_LAB = 14,
    ENUMCS_SRGB = 16,
    ENUMCS_GREYSCALE = 17,
    ENUMCS_SYCC = 18,
    ENUMCS_JAB = 19,
    ENUMCS_E_SRGB = 20,
    ENUMCS_ROMM = 21,
    ENUMCS_E_SYCC = 24,
} Jp2EnumeratedSpace;

static void set_enumerated_space(Arena *arena, uint32_t code, SourceSpace *source) {
    static const struct {
        const char *name;
        ColourModel model;
    } spaces[] = {
        [ENUMCS_CMYK] = {"CMYK", MODEL_CMYK},    [ENUMCS_LAB] = {"CIELab", MODEL_LAB},
        [ENUMCS_SRGB] = {"sRGB", MODEL_RGB},     [ENUMCS_GREYSCALE] = {"greyscale", MODEL_GREY},
        [ENUMCS_SYCC] = {"sYCC", MODEL_RGB},     [ENUMCS_E_SRGB] = {"e-sRGB", MODEL_RGB},
        [ENUMCS_ROMM] = {"ROMM-RGB", MODEL_RGB}, [ENUMCS_E_SYCC] = {"e-sYCC", MODEL_RGB},
    };

    bool is_known = code < ELEMENTSOF(spaces) && spaces[code].name;
    if (!is_known) {
        source->enumerated = arena_printf(arena, "EnumCS %u", code);
        return;
    }

    source->enumerated = spaces[code].name;
    source->model = spaces[code].model;

    /* sYCC is decoded to sRGB. */
    if (code == ENUMCS_SRGB || code == ENUMCS_GREYSCALE || code == ENUMCS_SYCC)
        source->numbers = known_space(KNOWN_SRGB);
    else if (code == ENUMCS_ROMM)
        source->numbers = known_space(KNOWN_ROMM);
}

static void read_enumerated_space(Document *document, bool is_jpx, Span box, SourceSpace *source) {
    uint32_t code = span_be32(box, COLR_SPACE);
    set_enumerated_space(&document->arena, code, source);
    value_set_integer(source->details, "enumcs", code);

    bool takes_parameters = is_jpx && (code == ENUMCS_LAB || code == ENUMCS_JAB);
    if (box.size > COLR_ENUMERATED_SIZE && !takes_parameters)
        DOCUMENT_WARN(
            document, "jp2-colour-box-too-long",
            "a colour box has {bytes} bytes after EnumCS, which must be its last field; save the image again",
            arena_printf(&document->arena, "%zu", box.size - COLR_ENUMERATED_SIZE));
}

/* In JPX the highest precedence governs. A JP2 reader ignores the precedence, and knows only the first two
 * methods. The order 0 is left for jp2_prefer_equal_profile() to give to a JPX box. */
static unsigned order_of_colour_box(bool is_jpx, uint8_t method, int8_t precedence) {
    if (is_jpx)
        return (unsigned)(INT8_MAX + 1 - precedence);
    return method == JP2_METHOD_ANY_ICC ? 1 : 0;
}

int jp2_read_colour_box(Document *document, bool is_jpx, Span box, Error *err) {
    uint8_t method = span_u8(box, COLR_METHOD);
    if (method < JP2_METHOD_ENUMERATED || method > JP2_METHOD_ANY_ICC) {
        PROBLEM_ADD(&document->arena, &document->problems, SEVERITY_INFO, "jp2-reserved-method",
                    "a colour box of the reserved method {method} is skipped",
                    arena_printf(&document->arena, "%u", method));
        return 0;
    }
    if (box.size < COLR_ENUMERATED_SIZE)
        return error_set(err, -EBADMSG, "a colour box is cut short");

    bool is_enumerated = method == JP2_METHOD_ENUMERATED;
    Span profile = span_from(box, COLR_SPACE);
    SourceSpace *source = document_add_source(document, "colr", is_enumerated ? NULL : &profile);
    if (!source)
        return 0;

    int8_t precedence = (int8_t)span_u8(box, COLR_PRECEDENCE);
    source->order = order_of_colour_box(is_jpx, method, precedence);
    value_set_integer(source->details, "method", method);
    value_set_integer(source->details, "precedence", precedence);
    value_set_integer(source->details, "approximation", span_u8(box, COLR_APPROXIMATION));

    if (is_enumerated)
        read_enumerated_space(document, is_jpx, box, source);
    return 0;
}

const SourceSpace *jp2_preferred_source(const Document *document) {
    const SourceSpace *preferred = NULL;
    FOREACH (source, &document->sources)
        if (!preferred || source->order < preferred->order)
            preferred = source;

    return preferred;
}

void jp2_prefer_equal_profile(Document *document) {
    const SourceSpace *preferred = jp2_preferred_source(document);
    if (!preferred || preferred->profile)
        return;

    FOREACH (source, &document->sources)
        if (source->profile && sources_compare(document, preferred, source) == SOURCES_ALIKE)
            source->order = 0;
}

void jp2_check_restricted_profiles(Document *document) {
    FOREACH (source, &document->sources) {
        bool is_restricted =
            source->profile && value_get_integer(source->details, "method") == JP2_METHOD_RESTRICTED;
        if (is_restricted && !icc_fits_jp2(&document->arena, source->profile, NULL))
            PROBLEM_ADD(&document->arena, &document->problems, SEVERITY_WARNING, "jp2-profile-not-restricted",
                        "a profile is embedded by the restricted method but does not qualify; 'iccmatch check "
                        "--jp2' says why");
    }
}
