#include "client/document/pdf-spaces.h"

#include "base/text.h"
#include "client/document/pdf-tokens.h"
#include "client/document/precedence.h"

/* After every output intent. */
#define CONTENT_ORDER 100
/* A pattern of an indexed separation of a profile, each by a name, is the longest chain with a meaning. */
#define CHAIN_MAX 12
#define UNUSABLE UINT32_MAX

typedef struct Use {
    PdfSpaces *spaces;
    qpdf_oh resources;
    PdfUsage *usage;
    const char *default_key; /* if the space is a default one, */
    ColourModel replaces;    /* for this device space */
} Use;

void pdf_usage_merge(PdfUsage *usage, const PdfUsage *more) {
    usage->colours.untagged |= more->colours.untagged;
    usage->colours.others |= more->colours.others;
    usage->colours.blended |= more->colours.blended;
    for (size_t i = 0; i < ELEMENTSOF(usage->sources); i++)
        usage->sources[i] |= more->sources[i];
}

void pdf_spaces_mark_incomplete(PdfSpaces *spaces, const char *cause) {
    if (!spaces->gap)
        spaces->gap = arena_strdup(&spaces->pdf->arena, cause);
}

static size_t add_profile(const Use *use, Span bytes, unsigned models, Error *err) {
    _cleanup_(arena_done) Arena scratch = {0};
    Pdf *pdf = use->spaces->pdf;
    Document *document = pdf->document;
    IccProfile profile;
    int r = icc_profile_read(&scratch, icc_source_memory(bytes), &profile, err);
    document->arena.failed |= r == -ENOMEM;
    const char *objection = r < 0 ? NULL : source_profile_objection(&scratch, &profile, models);
    if (objection)
        error_format(err, "%s", objection);
    if (r < 0 || objection)
        return UNUSABLE;

    /* Writers embed a copy with each image. */
    const char *key = arena_printf(&pdf->arena, "%d %s", use->replaces,
                                   text_or(icc_id_text(&scratch, icc_profile_id(&profile)), ""));
    size_t position = document->sources.count;
    if (map_find(&use->spaces->known, key, &position))
        return position;
    SourceSpace *source =
        document_try_add_source(document, text_or(startswith(use->default_key, "/"), "ICCBased"), &bytes, err);
    if (!source) {
        pdf_spaces_mark_incomplete(use->spaces, err->message);
        return UNUSABLE;
    }
    source->role = use->default_key ? SOURCE_DEFAULT : SOURCE_ICC_BASED;
    source->order = CONTENT_ORDER + source->role;
    map_add(&pdf->arena, &use->spaces->known, key, position);
    return position;
}

static ColourModel model_of_count(Pdf *pdf, qpdf_oh count) {
    long long n = qpdf_oh_is_integer(pdf->qpdf, count) ? qpdf_oh_get_int_value(pdf->qpdf, count) : 0;
    return n == 1 ? MODEL_GREY : n == 3 ? MODEL_RGB : n == 4 ? MODEL_CMYK : MODEL_UNKNOWN;
}

/* False if the profile cannot apply. */
static bool use_profile(const Use *use, qpdf_oh stream, ColourModel model) {
    Pdf *pdf = use->spaces->pdf;
    int object = qpdf_oh_get_object_id(pdf->qpdf, stream);
    char key[32];
    size_t position = UNUSABLE;
    snprintf(key, sizeof key, "%d #%d", use->replaces, object);
    if (!map_find(&use->spaces->known, key, &position)) {
        _cleanup_(buffer_done) Buffer bytes = {0};
        Error err;
        /* Three components may be Lab too. */
        unsigned models = use->replaces ? use->replaces : model == MODEL_RGB ? MODEL_RGB | MODEL_LAB : model;
        int r = pdf_read_stream(pdf, stream, &bytes, &err);
        pdf->arena.failed |= r == -ENOMEM;
        if (r >= 0)
            position = add_profile(use, buffer_span(&bytes), models, &err);
        if (position == UNUSABLE)
            document_warn(pdf->document,
                          "the profile in object %d is ignored: %s; its alternate space is taken instead",
                          object, err.message);
        map_add(&pdf->arena, &use->spaces->known, arena_strdup(&pdf->arena, key), position);
    }
    if (position < SOURCES_MAX)
        use->usage->sources[position / 64] |= UINT64_C(1) << position % 64;
    return position < SOURCES_MAX;
}

static ColourModel follow(const Use *use, qpdf_oh space, size_t depth);

static ColourModel follow_name(const Use *use, const char *name, size_t depth) {
    static const struct {
        const char *name, *brief; /* the second in inline images */
        ColourModel model;
    } devices[] = {{"/DeviceGray", "/G", MODEL_GREY},
                   {"/DeviceRGB", "/RGB", MODEL_RGB},
                   {"/DeviceCMYK", "/CMYK", MODEL_CMYK}};
    Pdf *pdf = use->spaces->pdf;
    for (size_t i = 0; i < ELEMENTSOF(devices); i++)
        if (streq(name, devices[i].name))
            return devices[i].model;
    qpdf_oh space = pdf_key(pdf, pdf_key(pdf, use->resources, "/ColorSpace"), name);
    if (!qpdf_oh_is_null(pdf->qpdf, space))
        return follow(use, space, depth + 1);
    for (size_t i = 0; i < ELEMENTSOF(devices); i++)
        if (streq(name, devices[i].brief))
            return devices[i].model;
    return MODEL_UNKNOWN;
}

static ColourModel follow_profile(const Use *use, qpdf_oh stream, size_t depth) {
    Pdf *pdf = use->spaces->pdf;
    if (!qpdf_oh_is_stream(pdf->qpdf, stream))
        return MODEL_UNKNOWN;
    ColourModel model = model_of_count(pdf, pdf_key(pdf, stream, "/N"));
    if (use_profile(use, stream, model))
        return MODEL_UNKNOWN;
    qpdf_oh alternate = pdf_key(pdf, stream, "/Alternate");
    return qpdf_oh_is_null(pdf->qpdf, alternate) ? model : follow(use, alternate, depth + 1);
}

static ColourModel follow(const Use *use, qpdf_oh space, size_t depth) {
    Pdf *pdf = use->spaces->pdf;
    int length = pdf_length(pdf, space);
    qpdf_oh head = length > 0 ? pdf_item(pdf, space, 0) : space;
    char family[PDF_NAME_SIZE];
    if (depth > CHAIN_MAX)
        pdf_spaces_mark_incomplete(use->spaces, "a colour space is defined by itself");
    if (depth > CHAIN_MAX || !qpdf_oh_is_name(pdf->qpdf, head))
        return MODEL_UNKNOWN;
    snprintf(family, sizeof family, "%s", qpdf_oh_get_name(pdf->qpdf, head));
    if (length < 2)
        return follow_name(use, family, depth);
    if (streq(family, "/ICCBased"))
        return follow_profile(use, pdf_item(pdf, space, 1), depth);
    if (text_in_list(family, "/Indexed /I /Pattern"))
        return follow(use, pdf_item(pdf, space, 1), depth + 1);
    if (text_in_list(family, "/Separation /DeviceN") && length > 2)
        return qpdf_oh_is_name_and_equals(pdf->qpdf, pdf_item(pdf, space, 1), "/None")
                   ? MODEL_UNKNOWN
                   : follow(use, pdf_item(pdf, space, 2), depth + 1);
    use->usage->colours.others |= streq(family, "/CalGray")  ? OTHER_CAL_GRAY
                                  : streq(family, "/CalRGB") ? OTHER_CAL_RGB
                                  : streq(family, "/Lab")    ? OTHER_LAB
                                                             : 0U;
    return streq(family, "/CalCMYK") ? MODEL_CMYK : MODEL_UNKNOWN;
}

ColourModel pdf_space_use(PdfSpaces *spaces, qpdf_oh space, qpdf_oh resources, PdfUsage *usage) {
    return follow(&(Use){.spaces = spaces, .resources = resources, .usage = usage}, space, 0);
}

ColourModel pdf_space_use_name(PdfSpaces *spaces, const char *name, qpdf_oh resources, PdfUsage *usage) {
    return follow_name(&(Use){.spaces = spaces, .resources = resources, .usage = usage}, name, 0);
}

static bool usage_is_empty(const PdfUsage *usage) {
    uint64_t bits = usage->colours.untagged | usage->colours.others | usage->colours.blended;
    for (size_t i = 0; i < ELEMENTSOF(usage->sources); i++)
        bits |= usage->sources[i];
    return bits == 0;
}

void pdf_space_apply_defaults(PdfSpaces *spaces, qpdf_oh resources, PdfUsage *usage) {
    static const char *const keys[] = {"/DefaultGray", "/DefaultRGB", "/DefaultCMYK"};
    Pdf *pdf = spaces->pdf;
    qpdf_oh all = pdf_key(pdf, resources, "/ColorSpace");
    for (size_t i = 0; i < ELEMENTSOF(keys) && qpdf_oh_is_dictionary(pdf->qpdf, all); i++) {
        PdfUsage own = {0};
        ColourModel device = (ColourModel)(MODEL_GREY << i);
        follow(&(Use){spaces, resources, &own, keys[i], device}, pdf_key(pdf, all, keys[i]), 0);
        if (usage_is_empty(&own))
            continue;
        if (!(usage->colours.untagged & device))
            own.colours.others = 0;
        usage->colours.untagged &= ~(unsigned)device;
        pdf_usage_merge(usage, &own);
    }
}
