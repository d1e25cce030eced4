/* Photoshop's PSD and PSB: the image resources that hold the profile and Exif. */
#include "client/document/exif.h"
#include "client/document/readers.h"
#include "client/document/stated-space.h"

#define HEADER_SIZE 26
#define RESOURCES_MAX 100000

enum {
    RESOURCE_PROFILE = 1039,
    RESOURCE_UNTAGGED = 1041,
    RESOURCE_EXIF = 1058
};

typedef struct Resources {
    Span profile, untagged, exif;
} Resources;

static int find_resources(Span rest, Resources *ret, Error *err) {
    for (size_t count = 0; rest.size >= 12; count++) {
        /* A signature, a number and a name, which like the data is padded to an even size. */
        uint64_t head = 6 + ((span_u8(rest, 6) + 2U) & ~1U), size = span_be32(rest, head);
        if (count == RESOURCES_MAX)
            return error_set(err, -E2BIG, "it is over the limit of %d image resources", RESOURCES_MAX);
        if (!span_has(rest, head + 4, size))
            return error_set(err, -EBADMSG, "the file is damaged: an image resource runs past its section");
        unsigned id = span_matches(rest, 0, "8BIM", 4) ? span_be16(rest, 4) : 0;
        Span *kept = id == RESOURCE_PROFILE    ? &ret->profile
                     : id == RESOURCE_UNTAGGED ? &ret->untagged
                     : id == RESOURCE_EXIF     ? &ret->exif
                                               : NULL;
        if (kept && !kept->data)
            *kept = span_slice(rest, head + 4, size);
        rest = span_from(rest, head + 4 + size + size % 2);
    }
    return 0;
}

int read_psd(const Input *input, Document *document, Error *err) {
    /* Bitmap, greyscale, indexed, RGB, CMYK; then multichannel, duotone and Lab. */
    static const ColourModel modes[] = {MODEL_GREY, MODEL_GREY,        MODEL_RGB,  MODEL_RGB,
                                        MODEL_CMYK, [7] = MODEL_OTHER, MODEL_GREY, MODEL_LAB};
    Span file = input->bytes;
    Resources found = {0};
    uint64_t section = HEADER_SIZE + 4 + (uint64_t)span_be32(file, HEADER_SIZE),
             size = span_be32(file, section);
    if (!span_has(file, section + 4, size))
        return error_set(err, -EBADMSG, "the file is truncated within its header");
    if (span_be16(file, 4) != 1 && span_be16(file, 4) != 2)
        return error_set(err, -ENOTSUP, "it is PSD of version %u, which iccmatch does not read",
                         span_be16(file, 4));
    int r = find_resources(span_slice(file, section + 4, size), &found, err);
    if (r < 0)
        return r;
    document->models = span_be16(file, 24) < ELEMENTSOF(modes) ? modes[span_be16(file, 24)] : 0;
    bool untagged = span_u8(found.untagged, 0) == 1;
    if (untagged && found.profile.data)
        document_warn(document, "the profile is ignored, as the file is marked as untagged on purpose; assign "
                                "it again if that is wrong");
    else if (found.profile.data)
        document_add_source(document, "resource 1039", &found.profile);
    if (document->models == MODEL_LAB)
        document_add_named_space(document, "colour mode", "CIELab", MODEL_LAB);
    if (!untagged)
        exif_add_sources(document, found.exif);
    return 0;
}
