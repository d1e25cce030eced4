#include "icc/fitness.h"

#include <math.h>

#include "base/text.h"
#include "icc/fault.h"
#include "icc/lut.h"

/* These are the limits of Little CMS. */
#define ENGINE_TAGS_MAX 100
#define ENGINE_VERSION_MAX 0x0500
#define ENGINE_DETERMINANT_MIN 1e-4

#define ICCMAX_MAJOR_VERSION 5

/* Describes one of the two directions in which a profile converts. */
typedef struct IccDirection {
    bool to_device;
    const char *table_prefix;       /* the signature of its integer tables, without the intent's digit */
    const char *float_table_prefix; /* the signature of its floating-point tables, without the intent's digit */
    const char *wording;            /* what follows "converts colours" in a message */
} IccDirection;

static const IccDirection from_device = {false, "A2B", "D2B", "from its space"};
static const IccDirection to_device = {true, "B2A", "B2D", "for its device"};

/* The check functions in this file fail with -EBADMSG, and the reason, if no engine can use the profile. */

static int name_tag_in_error(Arena *arena, const IccTag *tag, int code, Error *err) {
    if (code != -EBADMSG)
        return code;

    return error_set(err, code, "the tag '%s' %s", icc_signature_text(arena, tag->signature), err->message);
}

static int check_tone_curves(Arena *arena, const IccProfile *profile, Error *err) {
    for (const char *const *signature = icc_tone_curve_tags(profile->colorspace); *signature; signature++) {
        const IccTag *tag = icc_colour_tag(profile, *signature);
        if (!tag)
            return error_set(err, -EBADMSG, "the tag '%s' is missing", *signature);

        IccTable curve;
        int r = icc_curve_read(arena, profile, tag, &curve, err);
        if (r < 0)
            return name_tag_in_error(arena, tag, r, err);
    }
    return 0;
}

static int check_colourants(Arena *arena, const IccProfile *profile, const IccDirection *direction,
                            Error *err) {
    double m[3][3];
    int r = icc_colourants_read(arena, profile, m, err);
    if (r < 0)
        return r;

    /* Only converting to the device needs the inverse of the matrix. */
    if (!direction->to_device)
        return 0;

    double determinant = 0;
    for (size_t i = 0; i < 3; i++) {
        size_t j = (i + 1) % 3;
        size_t k = (i + 2) % 3;
        determinant += m[0][i] * (m[1][j] * m[2][k] - m[1][k] * m[2][j]);
    }
    if (fabs(determinant) < ENGINE_DETERMINANT_MIN)
        return error_set(err, -EBADMSG, "its red, green and blue primaries enclose no gamut");

    return 0;
}

/* Returns whether the profile is meant to convert by tone curves, with a matrix unless it is grey. */
static bool is_curve_based(const IccProfile *profile) {
    if (profile->device_class == fourcc("link") || profile->device_class == fourcc("abst"))
        return false;
    if (profile->colorspace == fourcc("GRAY"))
        return icc_colour_tag(profile, "kTRC") != NULL;

    bool has_red_tag = icc_colour_tag(profile, "rXYZ") || icc_colour_tag(profile, "rTRC");
    return has_red_tag && icc_channel_count(profile->colorspace) == 3;
}

static int check_curves_and_matrix(Arena *arena, const IccProfile *profile, const IccDirection *direction,
                                   Error *err) {
    if (!is_curve_based(profile))
        return error_set(err, -EBADMSG, "it has no table '%s0' that converts colours %s",
                         direction->table_prefix, direction->wording);

    int r = check_tone_curves(arena, profile, err);
    if (r < 0)
        return r;
    if (profile->colorspace == fourcc("GRAY"))
        return 0;

    return check_colourants(arena, profile, direction, err);
}

static const IccTag *find_table(const IccProfile *profile, const char *prefix, IccIntent intent) {
    const char signature[] = {prefix[0], prefix[1], prefix[2], (char)('0' + intent)};
    return icc_colour_tag(profile, signature);
}

/* Returns the table that an engine takes for the intent, or NULL if there is none. */
static const IccTag *choose_table(const IccProfile *profile, const IccDirection *direction, IccIntent intent) {
    const IccTag *tag = find_table(profile, direction->float_table_prefix, intent);
    if (!tag && profile->device_class == fourcc("link"))
        tag = find_table(profile, direction->float_table_prefix, ICC_INTENT_PERCEPTUAL);
    if (tag)
        return tag;

    /* The two colorimetric intents share an integer table. */
    if (intent == ICC_INTENT_ABSOLUTE)
        intent = ICC_INTENT_RELATIVE;

    tag = find_table(profile, direction->table_prefix, intent);
    if (tag)
        return tag;

    return find_table(profile, direction->table_prefix, ICC_INTENT_PERCEPTUAL);
}

static int check_table(Arena *arena, const IccProfile *profile, const IccTag *tag, Error *err) {
    IccTable table;
    int r = icc_table_read(arena, profile, tag, &table, err);
    if (r < 0)
        return name_tag_in_error(arena, tag, r, err);

    return 0;
}

/* Checks what an engine takes for each intent. Unless it is required, a direction may be absent, but it may
 * never be broken. */
static int check_direction(Arena *arena, const IccProfile *profile, const IccDirection *direction,
                           bool required, Error *err) {
    const IccTag *previous = NULL;
    bool curves_checked = false;

    for (uint32_t intent = ICC_INTENT_PERCEPTUAL; intent <= ICC_INTENT_ABSOLUTE; intent++) {
        const IccTag *tag = choose_table(profile, direction, (IccIntent)intent);
        bool table_checked = tag && previous && previous->offset == tag->offset;
        previous = tag;

        int r = 0;
        if (tag && !table_checked) {
            r = check_table(arena, profile, tag, err);
        } else if (!tag && required && !curves_checked) {
            r = check_curves_and_matrix(arena, profile, direction, err);
            curves_checked = true;
        }
        if (r < 0)
            return r;
    }
    return 0;
}

/* A link has its output space in the header's field for the PCS. */
static bool has_valid_spaces(const IccProfile *profile, bool is_link) {
    if (icc_channel_count(profile->colorspace) == 0)
        return false;
    if (is_link)
        return icc_channel_count(profile->pcs) > 0;

    return profile->pcs == fourcc("XYZ ") || profile->pcs == fourcc("Lab ");
}

static int check_profile(Arena *arena, const IccProfile *profile, Error *err) {
    if (span_be16(profile->header, ICC_VERSION_OFFSET) > ENGINE_VERSION_MAX)
        return error_set(err, -EBADMSG, "its version, %u.%u, is too new", profile->major, profile->minor);

    const char *class_name = text_or(icc_class_name(arena, profile->device_class), "");
    bool is_known_class = text_in_list(class_name, "input display output link colorspace abstract named");
    if (profile->device_class != 0 && !is_known_class)
        return error_set(err, -EBADMSG, "its class '%s' is unknown", class_name);
    if (profile->tags.count > ENGINE_TAGS_MAX)
        return error_set(err, -EBADMSG, "it has more than %d tags", ENGINE_TAGS_MAX);

    if (streq(class_name, "named")) {
        if (!icc_colour_tag(profile, "ncl2"))
            return error_set(err, -EBADMSG, "the tag 'ncl2' is missing");
        return 0;
    }

    bool is_link = streq(class_name, "link");
    if (!has_valid_spaces(profile, is_link))
        return error_set(err, -EBADMSG, "its header names a colour space that is not valid for its class");

    bool is_output = streq(class_name, "output");
    int r = check_direction(arena, profile, &from_device, /* required= */ !is_output, err);
    if (r < 0 || is_link)
        return r;

    return check_direction(arena, profile, &to_device, /* required= */ is_output, err);
}

static void report_unusable(Arena *arena, IccProfile *profile, const char *cause) {
    if (profile->major == ICCMAX_MAJOR_VERSION)
        ICC_FAULT_ADD(arena, &profile->problems,
                      "ask its maker for a profile of version 2 or 4 in place of iccMAX",
                      "profile-iccmax-unusable", "colour engines cannot use it: {cause}", cause);
    else
        ICC_FAULT_ADD(arena, &profile->problems, "get a complete copy of the profile", "profile-unusable",
                      "colour engines cannot use it: {cause}", cause);
}

int icc_profile_examine(Arena *arena, IccProfile *profile, Error *err) {
    if (profile->damaged)
        return 0;

    _cleanup_(arena_done) Arena scratch = {0};
    int r = check_profile(&scratch, profile, err);
    if (scratch.failed)
        return error_memory(err);
    if (r != -EBADMSG)
        return r;

    profile->damaged = true;
    report_unusable(arena, profile, err->message);
    return 0;
}
