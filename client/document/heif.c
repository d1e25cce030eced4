/* Reads the colour space of the primary image of a HEIF, HEIC or AVIF file: its profile, then its code points,
 * then Exif. */
#include <libheif/heif.h>

#include "base/inflate.h"
#include "base/on-demand.h"
#include "client/document/box.h"
#include "client/document/exif.h"
#include "client/document/readers.h"
#include "client/document/stated-space.h"

#define FUNCTIONS(F)                                                                                           \
    F(heif_context_alloc)                                                                                      \
    F(heif_context_free)                                                                                       \
    F(heif_context_read_from_memory_without_copy)                                                              \
    F(heif_context_get_primary_image_handle)                                                                   \
    F(heif_image_handle_is_premultiplied_alpha)                                                                \
    F(heif_image_handle_release)                                                                               \
    F(heif_image_handle_get_raw_color_profile_size)                                                            \
    F(heif_image_handle_get_raw_color_profile)                                                                 \
    F(heif_image_handle_get_nclx_color_profile)                                                                \
    F(heif_nclx_color_profile_free)                                                                            \
    F(heif_image_handle_get_list_of_metadata_block_IDs)                                                        \
    F(heif_image_handle_get_metadata_size)                                                                     \
    F(heif_image_handle_get_metadata)

static struct { FUNCTIONS(ON_DEMAND_MEMBER) } lib;

static int add_profile(const struct heif_image_handle *image, Document *document, Error *err) {
    size_t size = lib.heif_image_handle_get_raw_color_profile_size(image);
    if (size == 0)
        return 0;
    if (size > INFLATE_MAX)
        return error_set(err, -E2BIG, "the embedded profile is over the limit of %zu MiB", INFLATE_MAX / MIB);

    _cleanup_(buffer_done) Buffer profile = {0};
    if (!buffer_extend(&profile, size))
        return error_memory(err);

    if (lib.heif_image_handle_get_raw_color_profile(image, profile.data).code == heif_error_Ok)
        document_add_source(document, "colr", &(Span){profile.data, size});
    return 0;
}

static void add_code_points(const struct heif_image_handle *image, Document *document) {
    struct heif_color_profile_nclx *nclx = NULL;
    struct heif_error status = lib.heif_image_handle_get_nclx_color_profile(image, &nclx);
    if (status.code == heif_error_Invalid_input)
        DOCUMENT_WARN(document, "code-points-reserved",
                      "nclx is ignored: it has reserved code points; save the image with a profile");
    if (status.code != heif_error_Ok || !nclx)
        return;

    document_add_cicp_space(document, "nclx", nclx->color_primaries, nclx->transfer_characteristics);
    lib.heif_nclx_color_profile_free(nclx);
}

static int add_exif(const struct heif_image_handle *image, Document *document, Error *err) {
    heif_item_id id = 0;
    if (lib.heif_image_handle_get_list_of_metadata_block_IDs(image, "Exif", &id, 1) <= 0)
        return 0;

    size_t size = lib.heif_image_handle_get_metadata_size(image, id);
    if (size == 0 || size > INFLATE_MAX)
        return 0;

    _cleanup_(buffer_done) Buffer bytes = {0};
    if (!buffer_extend(&bytes, size))
        return error_memory(err);
    if (lib.heif_image_handle_get_metadata(image, id, bytes.data).code != heif_error_Ok)
        return 0;

    /* The block begins with the number of further bytes to skip. */
    Span block = buffer_span(&bytes);
    uint64_t skipped = span_be32(block, 0);
    exif_add_sources(document, span_from(block, 4 + skipped));
    return 0;
}

static int add_sources(const struct heif_image_handle *image, Document *document, Error *err) {
    int r = add_profile(image, document, err);
    add_code_points(image, document);
    if (r < 0)
        return r;

    return add_exif(image, document, err);
}

/* libheif refuses a file that is newer than itself just as it refuses a damaged one, and it overlooks a missing
 * end. So the top-level boxes are checked here. */
static int check_boxes(Span file, Document *document, Error *err) {
    bool has_content = false;
    uint64_t offset = 0;

    while (span_has(file, offset, BOX_HEADER_SIZE)) {
        BoxHeader box = box_read_header(span_from(file, offset), file.size - offset);
        bool is_content =
            box.type == fourcc("mdat") || box.type == fourcc("meta") || box.type == fourcc("moov");
        bool fits = box.size >= BOX_HEADER_SIZE && span_has(file, offset, box.size);

        /* Phones append data of their own, which is not made of boxes. */
        if (!fits && has_content && !is_content)
            return 0;
        if (!fits)
            return error_set(err, -EBADMSG,
                             "the file is truncated or damaged: the box at byte %ju does not fit",
                             (uintmax_t)offset);

        has_content |= is_content;
        document->is_animated |= box.type == fourcc("moov");
        offset += box.size;
    }
    return 0;
}

static int read_primary_image(struct heif_context *context, Span file, Document *document, Error *err) {
    struct heif_image_handle *image = NULL;
    struct heif_error status =
        lib.heif_context_read_from_memory_without_copy(context, file.data, file.size, NULL);
    if (status.code == heif_error_Ok)
        status = lib.heif_context_get_primary_image_handle(context, &image);
    if (status.code != heif_error_Ok)
        return error_set(err, -ENOTSUP, "libheif does not read this %s file: %s", format_name(document->format),
                         status.message);

    document->models = MODEL_RGB | MODEL_GREY;
    document->is_premultiplied = lib.heif_image_handle_is_premultiplied_alpha(image);
    int r = add_sources(image, document, err);
    lib.heif_image_handle_release(image);
    return r;
}

int read_heif(const DocumentFile *input, Document *document, Error *err) {
    static const OnDemandSymbol symbols[] = {FUNCTIONS(ON_DEMAND_SYMBOL)};

    int r = check_boxes(input->bytes, document, err);
    if (r < 0)
        return r;

    r = load_on_demand("libheif.so.1", symbols, ELEMENTSOF(symbols), err);
    if (r < 0)
        return r;

    struct heif_context *context = lib.heif_context_alloc();
    if (!context)
        return error_memory(err);

    r = read_primary_image(context, input->bytes, document, err);
    lib.heif_context_free(context);
    return r;
}
