/* HEIF, HEIC and AVIF: the primary image's profile, then its code points, then Exif. */
#include <libheif/heif.h>

#include "base/inflate.h"
#include "client/document/exif.h"
#include "client/document/on-demand.h"
#include "client/document/readers.h"
#include "client/document/stated-space.h"

#define FUNCTIONS(F)                                                                                           \
    F(heif_context_alloc)                                                                                      \
    F(heif_context_free)                                                                                       \
    F(heif_context_read_from_memory_without_copy)                                                              \
    F(heif_context_get_primary_image_handle)                                                                   \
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
    _cleanup_(buffer_done) Buffer bytes = {0};
    size_t size = lib.heif_image_handle_get_raw_color_profile_size(image);
    if (size > INFLATE_MAX)
        return error_set(err, -E2BIG, "the embedded profile is over the limit of %zu MiB", INFLATE_MAX / MIB);
    if (size > 0 && buffer_extend(&bytes, size) &&
        lib.heif_image_handle_get_raw_color_profile(image, bytes.data).code == heif_error_Ok)
        document_add_source(document, "colr", &(Span){bytes.data, size});
    return buffer_check(&bytes, err);
}

static void add_code_points(const struct heif_image_handle *image, Document *document) {
    struct heif_color_profile_nclx *nclx = NULL;
    struct heif_error status = lib.heif_image_handle_get_nclx_color_profile(image, &nclx);
    if (status.code == heif_error_Invalid_input)
        document_warn(document, "nclx is ignored: it has reserved code points; save the image with a profile");
    if (status.code != heif_error_Ok || !nclx)
        return;
    document_add_cicp_space(document, "nclx", nclx->color_primaries, nclx->transfer_characteristics);
    lib.heif_nclx_color_profile_free(nclx);
}

static int add_exif(const struct heif_image_handle *image, Document *document, Error *err) {
    _cleanup_(buffer_done) Buffer bytes = {0};
    heif_item_id id = 0;
    size_t size = lib.heif_image_handle_get_list_of_metadata_block_IDs(image, "Exif", &id, 1) > 0
                      ? lib.heif_image_handle_get_metadata_size(image, id)
                      : 0;
    /* It begins with the number of bytes to skip. */
    if (size > 0 && size <= INFLATE_MAX && buffer_extend(&bytes, size) &&
        lib.heif_image_handle_get_metadata(image, id, bytes.data).code == heif_error_Ok)
        exif_add_sources(document,
                         span_from(buffer_span(&bytes), 4 + (uint64_t)span_be32(buffer_span(&bytes), 0)));
    return buffer_check(&bytes, err);
}

/* libheif refuses what is newer than itself as it refuses damage, and overlooks a missing end. */
static int check_boxes(Span file, Error *err) {
    bool has_content = false;
    for (uint64_t at = 0, size; span_has(file, at, 8); at += size) {
        size = span_be32(file, at);
        size = size == 1 ? span_number(file, at + 8, 8) : size == 0 ? file.size - at : size;
        bool data = span_matches(file, at + 4, "mdat", 4),
             header = span_matches(file, at + 4, "meta", 4) || span_matches(file, at + 4, "moov", 4);
        /* Phones append data of their own. */
        if (size < 8 || !span_has(file, at, size))
            return has_content && !data && !header
                       ? 0
                       : error_set(err, -EBADMSG,
                                   "the file is truncated or damaged: the box at byte %ju does not fit",
                                   (uintmax_t)at);
        has_content |= data || header;
    }
    return 0;
}

int read_heif(const Input *input, Document *document, Error *err) {
    static const OnDemandSymbol symbols[] = {FUNCTIONS(ON_DEMAND_SYMBOL)};
    int r = check_boxes(input->bytes, err);
    if (r >= 0)
        r = load_on_demand("libheif.so.1", symbols, ELEMENTSOF(symbols), err);
    if (r < 0)
        return r;
    struct heif_context *context = lib.heif_context_alloc();
    struct heif_image_handle *image = NULL;
    if (!context)
        return error_memory(err);
    struct heif_error status =
        lib.heif_context_read_from_memory_without_copy(context, input->bytes.data, input->bytes.size, NULL);
    if (status.code == heif_error_Ok)
        status = lib.heif_context_get_primary_image_handle(context, &image);
    if (status.code == heif_error_Ok) {
        document->models = MODEL_RGB | MODEL_GREY;
        r = add_profile(image, document, err);
        add_code_points(image, document);
        r = r < 0 ? r : add_exif(image, document, err);
        lib.heif_image_handle_release(image);
    } else
        r = error_set(err, -ENOTSUP, "libheif does not read this %s file: %s", format_name(document->format),
                      status.message);
    lib.heif_context_free(context);
    return r;
}
