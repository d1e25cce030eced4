/* Reads the colour space of Photoshop's PSD and PSB files, whose image resources hold the profile and Exif. */
#include "client/document/exif.h"
#include "client/document/readers.h"
#include "client/document/stated-space.h"

#define VERSION_OFFSET 4
#define COLOUR_MODE_OFFSET 24
#define HEADER_SIZE 26
#define RESOURCE_SIZE_MIN 12
#define RESOURCES_MAX 100000

enum {
    VERSION_PSD = 1,
    VERSION_PSB = 2,
};

enum {
    RESOURCE_PROFILE = 1039,
    RESOURCE_UNTAGGED = 1041,
    RESOURCE_EXIF = 1058,
};

/* The data of the first resource of each kind. */
typedef struct PsdResources {
    Span profile;
    Span untagged;
    Span exif;
} PsdResources;

static void keep_resource(PsdResources *resources, uint16_t id, Span data) {
    if (id == RESOURCE_PROFILE && !resources->profile.data)
        resources->profile = data;
    if (id == RESOURCE_UNTAGGED && !resources->untagged.data)
        resources->untagged = data;
    if (id == RESOURCE_EXIF && !resources->exif.data)
        resources->exif = data;
}

static uint64_t pad_to_even(uint64_t size) {
    return size + size % 2;
}

/* A resource has a signature, an ID, a name that follows its length byte, the data's size, and the data. */
static int find_resources(Span rest, PsdResources *resources, Error *err) {
    for (size_t count = 0; rest.size >= RESOURCE_SIZE_MIN; count++) {
        if (count == RESOURCES_MAX)
            return error_set(err, -E2BIG, "it is over the limit of %d image resources", RESOURCES_MAX);

        uint64_t name_length = span_u8(rest, 6);
        uint64_t size_offset = 6 + pad_to_even(1 + name_length);
        uint64_t data_offset = size_offset + 4;
        uint64_t data_size = span_be32(rest, size_offset);
        if (!span_has(rest, data_offset, data_size))
            return error_set(err, -EBADMSG, "the file is damaged: an image resource runs past its section");

        if (span_matches(rest, 0, "8BIM", 4))
            keep_resource(resources, span_be16(rest, 4), span_slice(rest, data_offset, data_size));
        rest = span_from(rest, data_offset + pad_to_even(data_size));
    }
    return 0;
}

static ColourModel model_of_colour_mode(uint16_t mode) {
    static const ColourModel models[] = {
        [0] = MODEL_GREY,  /* bitmap */
        [1] = MODEL_GREY,  /* greyscale */
        [2] = MODEL_RGB,   /* indexed */
        [3] = MODEL_RGB,   /* RGB */
        [4] = MODEL_CMYK,  /* CMYK */
        [7] = MODEL_OTHER, /* multichannel */
        [8] = MODEL_GREY,  /* duotone */
        [9] = MODEL_LAB,   /* Lab */
    };
    return mode < ELEMENTSOF(models) ? models[mode] : MODEL_UNKNOWN;
}

static void add_sources(Document *document, const PsdResources *resources) {
    bool is_untagged = span_u8(resources->untagged, 0) == 1;

    if (resources->profile.data && is_untagged)
        DOCUMENT_WARN(document, "profile-marked-untagged",
                      "the profile is ignored, as the file is marked as untagged on purpose; assign it again "
                      "if that is wrong");
    else if (resources->profile.data)
        document_add_source(document, "resource 1039", &resources->profile);

    if (document->models == MODEL_LAB)
        document_add_named_space(document, "colour mode", "CIELab", MODEL_LAB);
    if (!is_untagged)
        exif_add_sources(document, resources->exif);
}

int read_psd(const DocumentFile *input, Document *document, Error *err) {
    Span file = input->bytes;

    /* The header is followed by the colour mode data and then the resources, each after its size. */
    uint64_t mode_data_size = span_be32(file, HEADER_SIZE);
    uint64_t section_offset = HEADER_SIZE + 4 + mode_data_size;
    uint64_t section_size = span_be32(file, section_offset);
    if (!span_has(file, section_offset + 4, section_size))
        return error_set(err, -EBADMSG, "the file is truncated within its header");

    uint16_t version = span_be16(file, VERSION_OFFSET);
    if (version != VERSION_PSD && version != VERSION_PSB)
        return error_set(err, -ENOTSUP, "it is PSD of version %u, which iccmatch does not read", version);

    PsdResources resources = {0};
    int r = find_resources(span_slice(file, section_offset + 4, section_size), &resources, err);
    if (r < 0)
        return r;

    document->models = model_of_colour_mode(span_be16(file, COLOUR_MODE_OFFSET));
    add_sources(document, &resources);
    return 0;
}
