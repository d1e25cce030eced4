#include "icc/fitness.h"

#include <math.h>

#include "base/text.h"
#include "icc/lut.h"

#define ENGINE_TAGS_MAX 100
#define ENGINE_VERSION_MAX 0x0500
#define DETERMINANT_MIN 1e-4

typedef enum Direction {
    FROM_DEVICE,
    TO_DEVICE,
} Direction;

static const IccTag *table_tag(const IccProfile *p, const char *stem, unsigned intent) {
    return icc_colour_tag(p, (const char[]){stem[0], stem[1], stem[2], (char)('0' + intent)});
}

static int name_tag(Arena *arena, const IccTag *tag, int r, Error *err) {
    return r == -EBADMSG
               ? error_set(err, r, "the tag '%s' %s", icc_signature_text(arena, tag->signature), err->message)
               : r;
}

static int examine_curves(Arena *arena, const IccProfile *p, const char *signatures, Error *err) {
    for (; *signatures; signatures += 4) {
        const IccTag *tag = icc_colour_tag(p, signatures);
        IccTable curve;
        int r = tag ? name_tag(arena, tag, icc_curve_read(arena, p, tag, &curve, err), err)
                    : error_set(err, -EBADMSG, "the tag '%.4s' is missing", signatures);
        if (r < 0)
            return r;
    }
    return 0;
}

static int examine_matrix(Arena *arena, const IccProfile *p, Direction direction, Error *err) {
    double m[3][3], determinant = 0;
    bool grey = p->colorspace == fourcc("GRAY");
    if (p->device_class == fourcc("link") || p->device_class == fourcc("abst") ||
        (!grey && icc_channel_count(p->colorspace) != 3) ||
        (grey ? !icc_colour_tag(p, "kTRC") : !icc_colour_tag(p, "rXYZ") && !icc_colour_tag(p, "rTRC")))
        return error_set(err, -EBADMSG, "it has no table '%s' that converts colours %s",
                         direction == TO_DEVICE ? "B2A0" : "A2B0",
                         direction == TO_DEVICE ? "for its device" : "from its space");
    int r = examine_curves(arena, p, grey ? "kTRC" : "rTRCgTRCbTRC", err);
    if (r < 0 || grey)
        return r;
    r = icc_colourants_read(arena, p, m, err);
    if (r < 0 || direction == FROM_DEVICE)
        return r;
    for (size_t i = 0; i < 3; i++)
        determinant +=
            m[0][i] * (m[1][(i + 1) % 3] * m[2][(i + 2) % 3] - m[1][(i + 2) % 3] * m[2][(i + 1) % 3]);
    return fabs(determinant) < DETERMINANT_MIN ? error_set(err, -EBADMSG, "its primaries span no colours") : 0;
}

/* Looks at what an engine takes for each intent. A direction that is not needed may be absent, but not broken.
 */
static int examine_direction(Arena *arena, const IccProfile *p, Direction direction, bool needed, Error *err) {
    const char *stem = direction == TO_DEVICE ? "B2A" : "A2B",
               *floating = direction == TO_DEVICE ? "B2D" : "D2B";
    const IccTag *previous = NULL;
    for (unsigned intent = 0; intent <= 3; intent++) {
        const IccTag *tag = table_tag(p, floating, intent);
        IccTable table;
        if (!tag && p->device_class == fourcc("link"))
            tag = table_tag(p, floating, 0);
        if (!tag)
            tag = table_tag(p, stem, intent == 3 ? 1 : intent);
        if (!tag)
            tag = table_tag(p, stem, 0);
        int r = 0;
        if (tag && (!previous || previous->offset != tag->offset))
            r = name_tag(arena, tag, icc_table_read(arena, p, tag, &table, err), err);
        else if (!tag && needed) {
            r = examine_matrix(arena, p, direction, err);
            needed = false;
        }
        if (r < 0)
            return r;
        previous = tag;
    }
    return 0;
}

static int examine(Arena *arena, const IccProfile *p, Error *err) {
    const char *kind = text_or(icc_class_name(arena, p->device_class), "");
    bool link = streq(kind, "link"), output = streq(kind, "output");
    if (span_be16(p->header, 8) > ENGINE_VERSION_MAX)
        return error_set(err, -EBADMSG, "its version, %u.%u, is too new", p->major, p->minor);
    if (p->device_class != 0 && !text_in_list(kind, "input display output link colorspace abstract named"))
        return error_set(err, -EBADMSG, "its class '%s' is unknown", kind);
    if (p->tags.count > ENGINE_TAGS_MAX)
        return error_set(err, -EBADMSG, "it has more than %d tags", ENGINE_TAGS_MAX);
    if (streq(kind, "named"))
        return icc_colour_tag(p, "ncl2") ? 0 : error_set(err, -EBADMSG, "the tag 'ncl2' is missing");
    if (icc_channel_count(p->colorspace) == 0 ||
        (link ? icc_channel_count(p->pcs) == 0 : p->pcs != fourcc("XYZ ") && p->pcs != fourcc("Lab ")))
        return error_set(err, -EBADMSG, "its header names a colour space that does not belong there");
    int r = examine_direction(arena, p, FROM_DEVICE, /* needed= */ !output, err);
    return r < 0 || link ? r : examine_direction(arena, p, TO_DEVICE, /* needed= */ output, err);
}

int icc_profile_examine(Arena *arena, IccProfile *profile, Error *err) {
    _cleanup_(arena_done) Arena scratch = {0};
    int r = profile->damaged ? 0 : examine(&scratch, profile, err);
    if (scratch.failed)
        return error_memory(err);
    if (r != -EBADMSG)
        return r;
    profile->damaged = true;
    problems_add(arena, &profile->problems, SEVERITY_ERROR, "colour engines cannot use it: %s; %s",
                 err->message,
                 profile->major == 5 ? "ask its maker for a profile of version 2 or 4 in place of iccMAX"
                                     : "get a complete copy of the profile");
    return 0;
}
