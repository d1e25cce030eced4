#include "client/document/tiff-layout.h"

#include "client/document/tiff-fields.h"

typedef enum LayoutTag {
    TAG_SUBFILE_TYPE = 254,
    TAG_WIDTH = 256,
    TAG_BITS = 258,
    TAG_COMPRESSION = 259,
    TAG_PHOTOMETRIC = 262,
    TAG_ORIENTATION = 274,
    TAG_SAMPLES = 277,
    TAG_PLANES = 284,
    TAG_TILE_WIDTH = 322,
    TAG_SUBDIRECTORIES = 330,
    TAG_EXTRA_SAMPLES = 338,
    TAG_SAMPLE_FORMAT = 339,
    TAG_DNG_VERSION = 50706,
} LayoutTag;

typedef enum Photometric {
    WHITE_IS_ZERO = 0,
    BLACK_IS_ZERO = 1,
    PHOTOMETRIC_RGB = 2,
    PHOTOMETRIC_PALETTE = 3,
    PHOTOMETRIC_INKS = 5,
} Photometric;

#define SUBFILE_IS_PREVIEW 1
#define COMPRESSION_OLD_JPEG 6
#define SAMPLES_ARE_FLOATS 3
#define EXTRA_IS_PLAIN_OPACITY 2
#define PLANES_ARE_SEPARATE 2
/* The orientations above this one have columns for rows. */
#define LAST_UNTURNED_ORIENTATION 4
#define CANON_RAW_MARK_OFFSET 8

static bool has_baseline_samples(uint64_t photometric, uint64_t samples) {
    switch (photometric) {
    case WHITE_IS_ZERO:
    case BLACK_IS_ZERO:
    case PHOTOMETRIC_PALETTE:
        return samples == 1;
    case PHOTOMETRIC_RGB:
        return samples == 3 || samples == 4;
    case PHOTOMETRIC_INKS:
        return samples == 4;
    default:
        return false;
    }
}

static uint64_t number_of(const TiffBlock *tiff, LayoutTag tag) {
    return tiff_find_integer(tiff, tiff->first_directory, (uint16_t)tag);
}

static bool has_field(const TiffBlock *tiff, LayoutTag tag) {
    return tiff_find_field(tiff, tiff->first_directory, (uint16_t)tag).count > 0;
}

static bool has_odd_samples(const TiffBlock *tiff) {
    uint64_t bits = number_of(tiff, TAG_BITS);
    if (number_of(tiff, TAG_SAMPLE_FORMAT) == SAMPLES_ARE_FLOATS)
        return bits != 32;

    bool is_power_of_two = (bits & (bits - 1)) == 0;
    return !is_power_of_two;
}

static bool is_baseline(const TiffBlock *tiff) {
    uint64_t samples = MAX(number_of(tiff, TAG_SAMPLES), 1);
    bool has_whole_pixels = samples == 1 || number_of(tiff, TAG_PLANES) != PLANES_ARE_SEPARATE;
    bool has_rows =
        !has_field(tiff, TAG_TILE_WIDTH) && number_of(tiff, TAG_ORIENTATION) <= LAST_UNTURNED_ORIENTATION;
    bool is_big_tiff = tiff->offset_size == 8;
    bool is_obsolete = number_of(tiff, TAG_COMPRESSION) == COMPRESSION_OLD_JPEG;

    return !is_big_tiff && !is_obsolete && !has_odd_samples(tiff) && has_field(tiff, TAG_WIDTH) && has_rows &&
           has_whole_pixels && number_of(tiff, TAG_BITS) <= 8 &&
           has_baseline_samples(number_of(tiff, TAG_PHOTOMETRIC), samples);
}

TiffLayout tiff_layout_of(Span file) {
    TiffBlock tiff;
    if (!tiff_block_open(file, &tiff))
        return (TiffLayout){0};

    bool is_preview =
        (number_of(&tiff, TAG_SUBFILE_TYPE) & SUBFILE_IS_PREVIEW) && has_field(&tiff, TAG_SUBDIRECTORIES);
    bool is_canon_raw = span_matches(file, CANON_RAW_MARK_OFFSET, "CR\2", 3);

    /* An extra sample of the kind 0 is a saved selection or a spot colour. */
    return (TiffLayout){
        .is_baseline = is_baseline(&tiff),
        .has_odd_samples = has_odd_samples(&tiff),
        .has_odd_extra = has_field(&tiff, TAG_EXTRA_SAMPLES) &&
                         number_of(&tiff, TAG_EXTRA_SAMPLES) != EXTRA_IS_PLAIN_OPACITY,
        .is_cmyk = number_of(&tiff, TAG_PHOTOMETRIC) == PHOTOMETRIC_INKS,
        .has_opacity = !has_field(&tiff, TAG_EXTRA_SAMPLES) || number_of(&tiff, TAG_EXTRA_SAMPLES) != 0,
        .is_raw = is_preview || is_canon_raw || has_field(&tiff, TAG_DNG_VERSION),
    };
}
