#include "client/render/raster.h"

#define APPLE_HEADER_SIZE 32
#define ROW_MAX (256 * MIB)
#define RUN_MAX 128

typedef enum Field {
    FIELD_MEDIUM = 128,
    FIELD_RESOLUTION = 276,
    FIELD_WIDTH = 372,
    FIELD_HEIGHT = 376,
    FIELD_BITS_PER_COLOUR = 384,
    FIELD_BITS_PER_PIXEL = 388,
    FIELD_ROW_SIZE = 392,
    FIELD_ORDER = 396,
    FIELD_SPACE = 400,
    FIELD_COLOURS = 420,
    APPLE_WIDTH = 12,
    APPLE_HEIGHT = 16,
    APPLE_RESOLUTION = 20,
} Field;

static const cups_cspace_t apple_spaces[] = {CUPS_CSPACE_SW,       CUPS_CSPACE_SRGB, CUPS_CSPACE_CIELab,
                                             CUPS_CSPACE_ADOBERGB, CUPS_CSPACE_W,    CUPS_CSPACE_RGB,
                                             CUPS_CSPACE_CMYK};

static uint32_t get(RasterEncoding kind, const RasterPage *page, size_t offset) {
    uint32_t number = span_be32((Span){page->header, sizeof page->header}, offset);
    return kind.big_endian ? number : __builtin_bswap32(number);
}

static void set(RasterEncoding kind, RasterPage *page, Field field, uint32_t number) {
    for (size_t i = 0; i < 4; i++)
        page->header[field + i] = (uint8_t)(number >> 8 * (kind.big_endian ? 3 - i : i));
}

bool raster_open(RasterReader *reader, FILE *file) {
    *reader = (RasterReader){.file = file};
    reader->start_size = fread(reader->start, 1, 4, file);
    if (memcmp(reader->start, "UNIR", 4) == 0) {
        reader->start_size += fread(reader->start + 4, 1, 8, file);
        reader->kind = (RasterEncoding){.apple = true, .compressed = true, .big_endian = true};
        return reader->start_size == sizeof reader->start;
    }
    reader->kind.big_endian = memcmp(reader->start, "RaS", 3) == 0;
    uint8_t version = reader->start[reader->kind.big_endian ? 3 : 0];
    reader->kind.compressed = version == '2';
    return (version == '2' || version == '3') &&
           (reader->kind.big_endian || memcmp(reader->start + 1, "SaR", 3) == 0);
}

static void read_apple_page(RasterEncoding kind, RasterPage *page) {
    uint32_t resolution = get(kind, page, APPLE_RESOLUTION), bits = page->header[0];
    page->form = (RasterFormat){
        .space = page->header[1] < ELEMENTSOF(apple_spaces) ? apple_spaces[page->header[1]] : CUPS_CSPACE_ICC1,
        .dpi = {resolution, resolution}};
    page->form.bits = bits / raster_format_channels(&page->form);
    page->width = get(kind, page, APPLE_WIDTH);
    page->height = get(kind, page, APPLE_HEIGHT);
    page->row_size = (uint32_t)MIN((uint64_t)page->width * bits / 8, UINT32_MAX);
    page->unit = (bits + 7) / 8;
}

static void read_cups_page(RasterEncoding kind, RasterPage *page) {
    page->form =
        (RasterFormat){.space = (cups_cspace_t)get(kind, page, FIELD_SPACE),
                       .order = (cups_order_t)get(kind, page, FIELD_ORDER),
                       .bits = get(kind, page, FIELD_BITS_PER_COLOUR),
                       .dpi = {get(kind, page, FIELD_RESOLUTION), get(kind, page, FIELD_RESOLUTION + 4)}};
    for (size_t i = 0; i + 1 < sizeof page->form.medium; i++)
        page->form.medium[i] = (char)page->header[FIELD_MEDIUM + i];
    page->width = get(kind, page, FIELD_WIDTH);
    page->height = get(kind, page, FIELD_HEIGHT);
    page->row_size = get(kind, page, FIELD_ROW_SIZE);
    page->unit = (get(kind, page,
                      page->form.order == CUPS_ORDER_CHUNKED ? FIELD_BITS_PER_PIXEL : FIELD_BITS_PER_COLOUR) +
                  7) /
                 8;
}

static size_t header_size(RasterEncoding kind) {
    return kind.apple ? APPLE_HEADER_SIZE : RASTER_HEADER_SIZE;
}

bool raster_read_page(RasterReader *reader, RasterPage *ret) {
    *ret = (RasterPage){0};
    if (fread(ret->header, header_size(reader->kind), 1, reader->file) != 1)
        return false;
    (reader->kind.apple ? read_apple_page : read_cups_page)(reader->kind, ret);
    return ret->row_size > 0 && ret->row_size <= ROW_MAX && ret->unit > 0 && ret->row_size % ret->unit == 0;
}

uint32_t raster_read_rows(RasterReader *reader, const RasterPage *page, uint8_t *row) {
    FILE *file = reader->file;
    if (!reader->kind.compressed)
        return fread(row, page->row_size, 1, file) == 1;
    int repeats = getc_unlocked(file);
    for (size_t at = 0; at < page->row_size;) {
        int code = getc_unlocked(file);
        size_t left = page->row_size - at,
               size = code == RUN_MAX
                          ? left
                          : MIN(page->unit * (size_t)(code < RUN_MAX ? code + 1 : 257 - code), left);
        if (code == EOF)
            return 0;
        if (code == RUN_MAX)
            memset(row + at,
                   raster_format_model(&page->form) == MODEL_CMYK || page->form.space == CUPS_CSPACE_K ? 0
                                                                                                       : 0xff,
                   size);
        else if ((fread_unlocked)(row + at, code < RUN_MAX ? page->unit : size, 1, file) != 1)
            return 0;
        for (size_t i = page->unit; code < RUN_MAX && i < size; i++)
            row[at + i] = row[at + i - page->unit];
        at += size;
    }
    return (uint32_t)repeats + 1;
}

RasterPage raster_page_in(RasterEncoding kind, const RasterPage *page, const RasterFormat *form) {
    RasterPage changed = *page;
    if (form->space == page->form.space && form->bits == page->form.bits && form->order == page->form.order)
        return changed;
    bool chunked = form->order == CUPS_ORDER_CHUNKED;
    uint32_t channels = raster_format_channels(form),
             bits = form->bits * (!chunked                          ? 1
                                  : channels == 3 && form->bits < 8 ? 4
                                                                    : channels);
    changed.form = *form;
    changed.row_size = (uint32_t)(((uint64_t)page->width * bits + 7) / 8) * (chunked ? 1 : channels);
    changed.unit = (bits + 7) / 8;
    if (kind.apple) {
        changed.header[0] = (uint8_t)bits;
        for (size_t i = 0; i < ELEMENTSOF(apple_spaces); i++)
            if (apple_spaces[i] == form->space)
                changed.header[1] = (uint8_t)i;
        return changed;
    }
    set(kind, &changed, FIELD_BITS_PER_COLOUR, form->bits);
    set(kind, &changed, FIELD_BITS_PER_PIXEL, bits);
    set(kind, &changed, FIELD_ROW_SIZE, changed.row_size);
    set(kind, &changed, FIELD_ORDER, form->order);
    set(kind, &changed, FIELD_SPACE, form->space);
    if (get(kind, page, FIELD_COLOURS) != 0)
        set(kind, &changed, FIELD_COLOURS, channels);
    return changed;
}

bool raster_write_page(FILE *out, RasterEncoding kind, const RasterPage *page) {
    return fwrite(page->header, header_size(kind), 1, out) == 1;
}

static bool repeats_at(const uint8_t *pixel, const uint8_t *end, size_t unit) {
    if (pixel + unit >= end)
        return false;
    for (size_t i = 0; i < unit; i++)
        if (pixel[i] != pixel[unit + i])
            return false;
    return true;
}

bool raster_write_rows(FILE *out, RasterEncoding kind, const RasterPage *page, const uint8_t *row,
                       uint32_t count) {
    const uint8_t *end = row + page->row_size;
    size_t unit = page->unit;
    if (!kind.compressed)
        return fwrite(row, page->row_size, 1, out) == 1;
    putc_unlocked((int)count - 1, out);
    while (row < end) {
        bool run = repeats_at(row, end, unit);
        size_t length = 1;
        while (length < RUN_MAX && row + length * unit < end &&
               (run ? repeats_at(row + (length - 1) * unit, end, unit)
                    : !repeats_at(row + length * unit, end, unit)))
            length++;
        putc_unlocked((int)(run || length == 1 ? length - 1 : 257 - length), out);
        (fwrite_unlocked)(row, run ? unit : length * unit, 1, out);
        row += length * unit;
    }
    return !ferror(out);
}
