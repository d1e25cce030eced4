#include "client/picture/jp2-palette.h"

/* The box has the number of entries, that of columns, each column's depth less one, and then the entries. */
#define COLUMN_COUNT_OFFSET 2
#define DEPTHS_OFFSET 3
#define INDEX_BITS 8

static bool has_common_depth(Span box, uint32_t n_columns, uint32_t depth) {
    for (size_t column = 0; column < n_columns; column++)
        if (span_u8(box, DEPTHS_OFFSET + column) + 1U != depth)
            return false;
    return true;
}

int jp2_apply_palette(Picture *picture, const Document *document, Error *err) {
    Span box = document->palette;
    uint32_t n_columns = span_u8(box, COLUMN_COUNT_OFFSET);
    uint32_t depth = span_u8(box, DEPTHS_OFFSET) + 1U;
    int64_t index_bits = value_get_integer(value_at(value_get(document->image, "components"), 0), "depth");

    bool is_usual = picture->image->Bands == 1 && index_bits >= 1 && index_bits <= INDEX_BITS &&
                    n_columns >= 1 && n_columns <= CHANNELS_MAX && (depth == 8 || depth == 16) &&
                    has_common_depth(box, n_columns, depth);
    if (!is_usual)
        return error_set(err, -ENOTSUP, "its palette is not one of at most 256 colours of 8 or 16 bits");

    /* libvips has shifted the indices to the left. */
    uint16_t colours[(1 << INDEX_BITS) * CHANNELS_MAX];
    size_t size = depth / 8;
    for (size_t i = 0; i < (size_t)n_columns << INDEX_BITS; i++) {
        size_t entry = i / n_columns >> (INDEX_BITS - index_bits);
        colours[i] = (uint16_t)span_number(
            box, DEPTHS_OFFSET + n_columns + (entry * n_columns + i % n_columns) * size, size);
    }

    _cleanup_(image_unrefp) VipsImage *wide =
        vips_image_new_from_memory_copy(colours, (sizeof *colours * n_columns) << INDEX_BITS, 1 << INDEX_BITS,
                                        1, (int)n_columns, VIPS_FORMAT_USHORT);
    _cleanup_(image_unrefp) VipsImage *table = NULL;
    if (!wide || vips_cast(wide, &table, depth == 8 ? VIPS_FORMAT_UCHAR : VIPS_FORMAT_USHORT, NULL) != 0)
        return error_from_vips(err);

    VipsImage *mapped;
    return picture_advance(picture, vips_maplut(picture->image, &mapped, table, NULL), &mapped, err);
}
