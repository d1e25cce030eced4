#include "client/render/raster-converter.h"

#include "base/file.h"
#include "client/colour/colour-cache.h"
#include "client/cups/filter/cups-log.h"
#include "client/render/halftone.h"

typedef struct Painter {
    const RenderParams *orders;
    const char *folder;
    RasterEncoding kind;
    cmsHTRANSFORM transform;
    ColourCache *palette;
    Buffer row, earlier, pixels, packed;
} Painter;

static void painter_done(Painter *p) {
    colour_cache_free(p->palette);
    if (p->transform)
        cmsDeleteTransform(p->transform);
    Buffer *const buffers[] = {&p->row, &p->earlier, &p->pixels, &p->packed};
    for (size_t i = 0; i < ELEMENTSOF(buffers); i++)
        buffer_done(buffers[i]);
}

static bool is_plain(const RasterFormat *form) {
    return raster_format_holds(form, raster_format_model(form));
}

/* For the values of a model in a form; what is not plain is first made as chunky pixels of 8 bits. */
static cmsUInt32Number pixel_format(const RasterFormat *form, ColourModel model, RasterEncoding kind) {
    uint32_t channels = model == MODEL_GREY ? 1 : model == MODEL_RGB ? 3 : 4;
    bool wide = is_plain(form) && form->bits == 16;
    uint32_t space = model == MODEL_GREY ? PT_GRAY : model == MODEL_RGB ? PT_RGB : PT_CMYK;
    return COLORSPACE_SH(space) | CHANNELS_SH(channels) | EXTRA_SH(raster_format_channels(form) - channels) |
           BYTES_SH(wide ? 2U : 1U) |
           ENDIAN16_SH(wide && kind.big_endian != (BYTE_ORDER == BIG_ENDIAN) ? 1U : 0U) |
           FLAVOR_SH(form->space == CUPS_CSPACE_K ? 1U : 0U) |
           SWAPFIRST_SH(form->space == CUPS_CSPACE_KCMY || form->space == CUPS_CSPACE_YMCK ? 1U : 0U) |
           DOSWAP_SH(form->space == CUPS_CSPACE_YMCK ? 1U : 0U);
}

static cmsHPROFILE identity_link(ColourModel model) {
    cmsToneCurve *line = cmsBuildGamma(NULL, 1), *lines[] = {line, line, line, line};
    cmsColorSpaceSignature space = model == MODEL_GREY  ? cmsSigGrayData
                                   : model == MODEL_RGB ? cmsSigRgbData
                                                        : cmsSigCmykData;
    cmsHPROFILE link = line ? cmsCreateLinearizationDeviceLink(space, lines) : NULL;
    cmsFreeToneCurve(line);
    return link;
}

static int open_transform(Painter *p, const RasterFormat *from, cmsUInt32Number flags, Error *err) {
    _cleanup_(arena_done) Arena arena = {0};
    const RenderParams *orders = p->orders;
    cmsUInt32Number in = pixel_format(from, orders->carrier, p->kind),
                    out = pixel_format(&orders->form, raster_format_model(&orders->form), p->kind),
                    intent = intent_number(orders->intent);
    cmsHPROFILE first, second = NULL;
    if (p->transform && cmsGetTransformInputFormat(p->transform) == in)
        return 0;
    colour_cache_free(TAKE(p->palette));
    if (p->transform)
        cmsDeleteTransform(TAKE(p->transform));
    if (orders->unchanged)
        first = identity_link(orders->carrier);
    else if (orders->models[model_position(orders->carrier)].has_link) {
        first = cmsOpenProfileFromFile(orders_link_path(&arena, p->folder, orders->carrier), "r");
        intent = first ? cmsGetHeaderRenderingIntent(first) % 4 : 0;
        /* A link's white is what its maker meant, such as a paper tint in a proof. */
        flags |= cmsFLAGS_NOWHITEONWHITEFIXUP;
    } else {
        first = cmsOpenProfileFromFile(orders_source_path(&arena, p->folder, orders->carrier), "r");
        second = cmsOpenProfileFromFile(path_join(&arena, p->folder, FILE_PROFILE), "r");
        flags |= intent_compensates(orders->intent) ? cmsFLAGS_BLACKPOINTCOMPENSATION : 0;
        if (orders->keep_black && intent != INTENT_ABSOLUTE_COLORIMETRIC)
            intent += INTENT_PRESERVE_K_ONLY_PERCEPTUAL;
    }
    if (first)
        p->transform = cmsCreateTransform(first, in, second, out, intent, flags);
    cmsCloseProfile(first);
    cmsCloseProfile(second);
    return p->transform ? 0 : error_set(err, -EBADMSG, "lcms2 cannot convert between the job's profiles");
}

int recolour_check(const RenderParams *orders, const char *folder, Error *err) {
    _cleanup_(painter_done) Painter p = {.orders = orders, .folder = folder};
    RasterFormat from = raster_format_for_model(&orders->form, orders->carrier);
    return open_transform(&p, &from, cmsFLAGS_NOOPTIMIZE, err);
}

static bool resize(Buffer *buffer, size_t size) {
    buffer_clear(buffer);
    return buffer_extend(buffer, size) != NULL;
}

static bool write_rows(Painter *p, const RasterPage *to, uint32_t y, uint32_t count, FILE *out) {
    if (is_plain(&to->form))
        return raster_write_rows(out, p->kind, to, p->pixels.data, count);
    bool written = true;
    for (uint32_t i = 0; i < count && written; i++) {
        halftone_row(to, y + i, p->pixels.data, p->packed.data);
        written = raster_write_rows(out, p->kind, to, p->packed.data, 1);
    }
    return written;
}

/* Returns 1 if the page was whole. */
static int paint_page(Painter *p, RasterReader *reader, const RasterPage *from, FILE *out, Error *err) {
    bool fits =
        raster_format_holds(&from->form, p->orders->carrier) &&
        from->row_size >= (uint64_t)from->width * raster_format_channels(&from->form) * (from->form.bits / 8);
    int r = fits ? open_transform(p, &from->form, 0, err) : 0;
    RasterPage to = fits ? raster_page_in(p->kind, from, &p->orders->form) : *from;
    if (r < 0)
        return r;
    if (fits && !p->palette)
        p->palette = colour_cache_new(p->transform);
    if (!fits)
        cups_log("WARNING", "a page came in another form than the first, and is not converted");
    if (!resize(&p->row, from->row_size) || !resize(&p->earlier, from->row_size) ||
        !resize(&p->packed, to.row_size) || !resize(&p->pixels, MAX(to.row_size, (size_t)to.width * 4)))
        return error_memory(err);
    /* The transform skips the W of RGBW, which must ask for no black of its own. */
    memset(p->pixels.data, 0xff, p->pixels.size);
    bool written = raster_write_page(out, p->kind, &to);
    for (uint32_t y = 0, count; written && y < from->height; y += count) {
        if ((count = raster_read_rows(reader, from, p->row.data)) == 0)
            return 0;
        if (fits && (y == 0 || memcmp(p->row.data, p->earlier.data, from->row_size) != 0)) {
            if (p->palette)
                colour_cache_transform(p->palette, p->row.data, p->pixels.data, from->width);
            else
                cmsDoTransform(p->transform, p->row.data, p->pixels.data, from->width);
            Buffer done = p->row;
            p->row = p->earlier;
            p->earlier = done;
        }
        written =
            fits ? write_rows(p, &to, y, count, out) : raster_write_rows(out, p->kind, &to, p->row.data, count);
    }
    /* A reader that has gone has its own status to give. */
    return written;
}

int recolour(const RenderParams *orders, const char *folder, RasterReader *reader, RasterPage *page, FILE *out,
             Error *err) {
    _cleanup_(painter_done) Painter p = {.orders = orders, .folder = folder, .kind = reader->kind};
    for (;;) {
        int r = paint_page(&p, reader, page, out, err);
        if (r <= 0 || fflush(out) != 0)
            return r;

        if (!raster_read_page(reader, page))
            return feof(reader->file) ? 0 : error_set(err, -EBADMSG, "a later page's raster cannot be read");
    }
}
