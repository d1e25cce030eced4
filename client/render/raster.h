/* CUPS, PWG and Apple raster. libcups would rewrite the page headers; here they stay byte for byte, but for the
 * fields that describe the colours. */
#pragma once

#include "client/render/raster-format.h"

#define RASTER_HEADER_SIZE 1796

typedef struct RasterEncoding {
    bool apple, compressed, big_endian;
} RasterEncoding;

typedef struct RasterPage {
    uint8_t header[RASTER_HEADER_SIZE];
    RasterFormat form;
    uint32_t width, height, row_size;
    uint32_t unit; /* the bytes that are compressed as one */
} RasterPage;

typedef struct RasterReader {
    FILE *file;
    RasterEncoding kind;
    uint8_t start[12];
    size_t start_size;
} RasterReader;

/* Reads the start of the stream. False if that is no raster, or of the first version. */
bool raster_open(RasterReader *reader, FILE *file);
/* False at the end, or for a header that describes no page. */
bool raster_read_page(RasterReader *reader, RasterPage *ret);
/* Returns how many rows are like this one, or 0 if the stream ends. */
uint32_t raster_read_rows(RasterReader *reader, const RasterPage *page, uint8_t *row);

/* The same page in another form. */
RasterPage raster_page_in(RasterEncoding kind, const RasterPage *page, const RasterFormat *form);
bool raster_write_page(FILE *out, RasterEncoding kind, const RasterPage *page);
bool raster_write_rows(FILE *out, RasterEncoding kind, const RasterPage *page, const uint8_t *row,
                       uint32_t count);
