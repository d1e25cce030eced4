#include "client/document/pdf-spaces.h"

#include "base/text.h"
#include "client/document/pdf-tokens.h"
#include "client/document/precedence.h"

/* The contents' profiles rank after every output intent. */
#define ORDER_OF_CONTENTS 100
/* The longest chain with a meaning is a pattern of an indexed separation of a profile, each given by a name. */
#define CHAIN_MAX 12
#define UNUSABLE_PROFILE UINT32_MAX

typedef struct PdfDeviceSpace {
    ColourModel model;
    const char *name;
    const char *inline_name; /* the abbreviation that inline images use */
    const char *default_key; /* the resource that replaces the device space */
} PdfDeviceSpace;

static const PdfDeviceSpace device_spaces[] = {
    {MODEL_GREY, "/DeviceGray", "/G", "/DefaultGray"},
    {MODEL_RGB, "/DeviceRGB", "/RGB", "/DefaultRGB"},
    {MODEL_CMYK, "/DeviceCMYK", "/CMYK", "/DefaultCMYK"},
};

/* What stays the same while one colour space is followed through its bases and alternates. */
typedef struct SpaceResolver {
    PdfSpaces *spaces;
    qpdf_oh resources;
    PdfUsage *usage;
    const PdfDeviceSpace *replaced; /* the device space that this is the default for, or NULL */
} SpaceResolver;

void page_colours_merge(PageColours *colours, const PageColours *more) {
    colours->untagged |= more->untagged;
    colours->others |= more->others;
    colours->blended |= more->blended;
    colours->interplay |= more->interplay;
    colours->marks |= more->marks;
}

void pdf_usage_merge(PdfUsage *usage, const PdfUsage *more) {
    page_colours_merge(&usage->colours, &more->colours);
    for (size_t i = 0; i < ELEMENTSOF(usage->sources); i++)
        usage->sources[i] |= more->sources[i];
}

static bool usage_is_empty(const PdfUsage *usage) {
    for (size_t i = 0; i < ELEMENTSOF(usage->sources); i++)
        if (usage->sources[i] != 0)
            return false;

    return !usage->colours.untagged && !usage->colours.others && !usage->colours.blended;
}

void pdf_spaces_mark_incomplete(PdfSpaces *spaces, const char *reason) {
    if (!spaces->incomplete_reason)
        spaces->incomplete_reason = arena_strdup(&spaces->pdf->arena, reason);
}

void pdf_spaces_note_image(PdfSpaces *spaces, qpdf_oh image) {
    Pdf *pdf = spaces->pdf;
    qpdf_oh space = pdf_key(pdf, image, "/ColorSpace");
    if (!qpdf_oh_is_stream(pdf->qpdf, image) || !qpdf_oh_is_name(pdf->qpdf, space) ||
        !pdf_stream_is_jpeg(pdf, image))
        return;

    UntaggedJpeg jpeg = {
        .number = qpdf_oh_get_object_id(pdf->qpdf, image),
        .generation = qpdf_oh_get_generation(pdf->qpdf, image),
        .model = pdf_device_model(qpdf_oh_get_name(pdf->qpdf, space)),
    };
    if (jpeg.model != MODEL_UNKNOWN)
        LIST_PUSH(&pdf->arena, &spaces->untagged_jpegs, jpeg);
}

static ColourModel replaced_model(const SpaceResolver *resolver) {
    return resolver->replaced ? resolver->replaced->model : MODEL_UNKNOWN;
}

/* Returns the ColourModel bits that a profile may have here. stated is the model of its stream's N. */
static unsigned allowed_models(const SpaceResolver *resolver, ColourModel stated) {
    if (resolver->replaced)
        return resolver->replaced->model;

    /* Three components may be Lab too. */
    if (stated == MODEL_RGB)
        return MODEL_RGB | MODEL_LAB;
    return stated;
}

/* Returns the new source's position, or UNUSABLE_PROFILE with the reason in err. */
static size_t add_source(const SpaceResolver *resolver, Span profile, Error *err) {
    Document *document = resolver->spaces->pdf->document;
    const char *stated_by = "ICCBased";
    SourceRole role = SOURCE_ICC_BASED;
    if (resolver->replaced) {
        stated_by = startswith(resolver->replaced->default_key, "/");
        role = SOURCE_DEFAULT;
    }

    SourceSpace *source = document_try_add_source(document, stated_by, &profile, err);
    if (!source) {
        pdf_spaces_mark_incomplete(resolver->spaces, err->message);
        return UNUSABLE_PROFILE;
    }

    source->role = role;
    source->order = ORDER_OF_CONTENTS + role;
    return document->sources.count - 1;
}

/* Returns the profile's position among the sources, or UNUSABLE_PROFILE with the reason in err. */
static size_t find_or_add_source(const SpaceResolver *resolver, Span bytes, unsigned models, Error *err) {
    _cleanup_(arena_done) Arena scratch = {0};
    PdfSpaces *spaces = resolver->spaces;
    Pdf *pdf = spaces->pdf;

    IccProfile profile;
    int r = icc_profile_read(&scratch, icc_source_memory(bytes), &profile, err);
    pdf->document->arena.failed |= r == -ENOMEM;
    if (r < 0)
        return UNUSABLE_PROFILE;

    Explanation objection = source_profile_objection(&scratch, &profile, models);
    if (objection.code) {
        error_format(err, "%s", objection.text);
        return UNUSABLE_PROFILE;
    }

    /* Writers embed a copy of the profile with each image, so equal profiles are found by their ID. */
    const char *id = text_or(icc_id_text(&scratch, icc_profile_id(&profile)), "");
    const char *key = arena_printf(&pdf->arena, "%d %s", replaced_model(resolver), id);
    size_t position = UNUSABLE_PROFILE;
    if (map_find(&spaces->source_by_key, key, &position))
        return position;

    position = add_source(resolver, bytes, err);
    if (position != UNUSABLE_PROFILE)
        map_add(&pdf->arena, &spaces->source_by_key, key, position);
    return position;
}

/* Returns the profile's position among the sources, or UNUSABLE_PROFILE after a warning. */
static size_t read_profile_stream(const SpaceResolver *resolver, qpdf_oh stream, ColourModel stated) {
    _cleanup_(buffer_done) Buffer bytes = {0};
    Pdf *pdf = resolver->spaces->pdf;
    size_t position = UNUSABLE_PROFILE;
    Error err;

    int r = pdf_read_stream(pdf, stream, &bytes, &err);
    pdf->arena.failed |= r == -ENOMEM;
    if (r >= 0)
        position = find_or_add_source(resolver, buffer_span(&bytes), allowed_models(resolver, stated), &err);

    if (position == UNUSABLE_PROFILE)
        DOCUMENT_WARN(
            pdf->document, "pdf-profile-ignored",
            "the profile in object {object} is ignored: {cause}; its alternate space is taken instead",
            arena_printf(&pdf->arena, "%d", qpdf_oh_get_object_id(pdf->qpdf, stream)), err.message);
    return position;
}

/* Adds the stream's profile to the usage. Returns false if the profile cannot apply. */
static bool use_profile(const SpaceResolver *resolver, qpdf_oh stream, ColourModel stated) {
    PdfSpaces *spaces = resolver->spaces;
    Pdf *pdf = spaces->pdf;

    char key[32];
    snprintf(key, sizeof key, "%d #%d", replaced_model(resolver), qpdf_oh_get_object_id(pdf->qpdf, stream));
    size_t position = UNUSABLE_PROFILE;
    if (!map_find(&spaces->source_by_key, key, &position)) {
        position = read_profile_stream(resolver, stream, stated);
        map_add(&pdf->arena, &spaces->source_by_key, arena_strdup(&pdf->arena, key), position);
    }
    if (position >= SOURCES_MAX)
        return false;

    resolver->usage->sources[position / 64] |= UINT64_C(1) << position % 64;
    return true;
}

ColourModel pdf_device_model(const char *name) {
    for (size_t i = 0; i < ELEMENTSOF(device_spaces); i++)
        if (streq(name, device_spaces[i].name))
            return device_spaces[i].model;
    return MODEL_UNKNOWN;
}

ColourModel pdf_model_of_components(int64_t count) {
    switch (count) {
    case 1:
        return MODEL_GREY;
    case 3:
        return MODEL_RGB;
    case 4:
        return MODEL_CMYK;
    default:
        return MODEL_UNKNOWN;
    }
}

/* The resolve functions return the device space that a space ends in, or MODEL_UNKNOWN if it ends in none. */
static ColourModel resolve_space(const SpaceResolver *resolver, qpdf_oh space, size_t depth);

static ColourModel resolve_name(const SpaceResolver *resolver, const char *name, size_t depth) {
    ColourModel model = pdf_device_model(name);
    if (model != MODEL_UNKNOWN)
        return model;

    Pdf *pdf = resolver->spaces->pdf;
    qpdf_oh space = pdf_key(pdf, pdf_key(pdf, resolver->resources, "/ColorSpace"), name);
    if (!qpdf_oh_is_null(pdf->qpdf, space))
        return resolve_space(resolver, space, depth + 1);

    for (size_t i = 0; i < ELEMENTSOF(device_spaces); i++)
        if (streq(name, device_spaces[i].inline_name))
            return device_spaces[i].model;

    return MODEL_UNKNOWN;
}

static ColourModel resolve_icc_based(const SpaceResolver *resolver, qpdf_oh stream, size_t depth) {
    Pdf *pdf = resolver->spaces->pdf;
    if (!qpdf_oh_is_stream(pdf->qpdf, stream))
        return MODEL_UNKNOWN;

    ColourModel stated = pdf_model_of_components(pdf_key_integer(pdf, stream, "/N"));
    if (use_profile(resolver, stream, stated))
        return MODEL_UNKNOWN;

    qpdf_oh alternate = pdf_key(pdf, stream, "/Alternate");
    if (qpdf_oh_is_null(pdf->qpdf, alternate))
        return stated;
    return resolve_space(resolver, alternate, depth + 1);
}

/* Resolves a Separation or DeviceN space to its alternate. The colourant None paints nothing. */
static ColourModel resolve_colourants(const SpaceResolver *resolver, qpdf_oh space, size_t depth) {
    Pdf *pdf = resolver->spaces->pdf;
    if (qpdf_oh_is_name_and_equals(pdf->qpdf, pdf_item(pdf, space, 1), "/None"))
        return MODEL_UNKNOWN;

    return resolve_space(resolver, pdf_item(pdf, space, 2), depth + 1);
}

static ColourModel resolve_space(const SpaceResolver *resolver, qpdf_oh space, size_t depth) {
    if (depth > CHAIN_MAX) {
        pdf_spaces_mark_incomplete(resolver->spaces, "a colour space's definition refers to itself");
        return MODEL_UNKNOWN;
    }

    /* A space is a name, or an array of its family's name and parameters. */
    Pdf *pdf = resolver->spaces->pdf;
    int length = pdf_length(pdf, space);
    qpdf_oh name = length > 0 ? pdf_item(pdf, space, 0) : space;
    if (!qpdf_oh_is_name(pdf->qpdf, name))
        return MODEL_UNKNOWN;

    char family[PDF_NAME_SIZE];
    snprintf(family, sizeof family, "%s", qpdf_oh_get_name(pdf->qpdf, name));
    if (length < 2)
        return resolve_name(resolver, family, depth);

    if (streq(family, "/ICCBased"))
        return resolve_icc_based(resolver, pdf_item(pdf, space, 1), depth);
    if (text_in_list(family, "/Indexed /I /Pattern"))
        return resolve_space(resolver, pdf_item(pdf, space, 1), depth + 1);
    if (text_in_list(family, "/Separation /DeviceN") && length > 2)
        return resolve_colourants(resolver, space, depth);
    if (streq(family, "/CalCMYK"))
        return MODEL_CMYK;

    PageColours *colours = &resolver->usage->colours;
    if (streq(family, "/CalGray"))
        colours->others |= OTHER_CAL_GRAY;
    else if (streq(family, "/CalRGB"))
        colours->others |= OTHER_CAL_RGB;
    else if (streq(family, "/Lab"))
        colours->others |= OTHER_LAB;
    return MODEL_UNKNOWN;
}

ColourModel pdf_space_use(PdfSpaces *spaces, qpdf_oh space, qpdf_oh resources, PdfUsage *usage) {
    SpaceResolver resolver = {.spaces = spaces, .resources = resources, .usage = usage};
    return resolve_space(&resolver, space, 0);
}

ColourModel pdf_space_use_name(PdfSpaces *spaces, const char *name, qpdf_oh resources, PdfUsage *usage) {
    SpaceResolver resolver = {.spaces = spaces, .resources = resources, .usage = usage};
    return resolve_name(&resolver, name, 0);
}

void pdf_space_apply_defaults(PdfSpaces *spaces, qpdf_oh resources, PdfUsage *usage) {
    Pdf *pdf = spaces->pdf;
    qpdf_oh named_spaces = pdf_key(pdf, resources, "/ColorSpace");
    if (!qpdf_oh_is_dictionary(pdf->qpdf, named_spaces))
        return;

    for (size_t i = 0; i < ELEMENTSOF(device_spaces); i++) {
        const PdfDeviceSpace *device = &device_spaces[i];
        PdfUsage replacement = {0};
        SpaceResolver resolver = {
            .spaces = spaces, .resources = resources, .usage = &replacement, .replaced = device};
        resolve_space(&resolver, pdf_key(pdf, named_spaces, device->default_key), 0);
        if (usage_is_empty(&replacement))
            continue;

        /* A default profile is always listed, but a default CIE space only if something is painted in it. */
        bool is_painted_in = usage->colours.untagged & device->model;
        if (!is_painted_in)
            replacement.colours.others = 0;

        usage->colours.untagged &= ~(unsigned)device->model;
        pdf_usage_merge(usage, &replacement);
    }
}
