#include "client/document/format.h"

#include "base/file.h"
#include "base/text.h"

/* A format is recognised by this many bytes at the start of the file. */
#define START_SIZE 1024
#define ICC_MAGIC_OFFSET 36
#define BMP_INFO_SIZE_OFFSET 14
#define BMP_INFO_SIZE_MIN 12
#define BMP_INFO_SIZE_MAX 124

/* Expands to a signature's bytes and their number, since the bytes may include NULs. */
#define MAGIC(bytes) bytes, sizeof(bytes) - 1

static const struct {
    const char *magic;
    size_t size;
    DocumentFormat format;
} readable_signatures[] = {
    {MAGIC("\0\0\0\14jP  \r\n\x87\n"), FORMAT_JP2},
    {MAGIC("\xff\x4f\xff\x51"), FORMAT_JP2},
    {MAGIC("\xff\xd8\xff"), FORMAT_JPEG},
    {MAGIC("\x89PNG\r\n\x1a\n"), FORMAT_PNG},
    {MAGIC("II*\0"), FORMAT_TIFF},
    {MAGIC("MM\0*"), FORMAT_TIFF},
    {MAGIC("II+\0"), FORMAT_TIFF},
    {MAGIC("MM\0+"), FORMAT_TIFF},
    {MAGIC("\0\0\0\14JXL \r\n\x87\n"), FORMAT_JXL},
    {MAGIC("\xff\x0a"), FORMAT_JXL},
    {MAGIC("8BPS"), FORMAT_PSD},
    {MAGIC("GIF87a"), FORMAT_GIF},
    {MAGIC("GIF89a"), FORMAT_GIF},
};

static const struct {
    size_t offset;
    const char *magic;
    size_t size;
    const char *name;
} foreign_signatures[] = {
    {16, MAGIC("ftypjpm "), "JPM"},
    {16, MAGIC("ftypmjp2"), "Motion JPEG 2000"},
    {16, MAGIC("ftypmj2s"), "Motion JPEG 2000"},
    {4, MAGIC("ftypcrx "), "Canon raw"},
    {4, MAGIC("ftyp"), "ISO media"},
    {0, MAGIC("%!"), "PostScript"},
    {0, MAGIC("\xc5\xd0\xd3\xc6"), "EPS"},
    {0, MAGIC("II\xbc"), "JPEG XR"},
    {0, MAGIC("\x76\x2f\x31\x01"), "OpenEXR"},
    {0, MAGIC("#?RADIANCE"), "Radiance"},
    {0, MAGIC("gimp xcf "), "XCF"},
    {0, MAGIC("\x8aMNG\r\n"), "MNG"},
    {0, MAGIC("\x8bJNG\r\n"), "JNG"},
    {0, MAGIC("AT&TFORM"), "DjVu"},
    {0, MAGIC("id=ImageMagick"), "MIFF"},
    {0, MAGIC("qoif"), "QOI"},
    {0, MAGIC("DDS "), "DDS"},
    {0, MAGIC("SDPX"), "DPX"},
    {0, MAGIC("XPDS"), "DPX"},
    {0, MAGIC("BPG\xfb"), "BPG"},
    {0, MAGIC("FLIF"), "FLIF"},
    {0, MAGIC("icns"), "ICNS"},
    {0, MAGIC("SIMPLE  ="), "FITS"},
    {0, MAGIC("/* XPM */"), "XPM"},
    {0, MAGIC("\x59\xa6\x6a\x95"), "Sun raster"},
    {0, MAGIC("\x01\xda"), "SGI"},
    {0, MAGIC("FUJIFILMCCD-RAW"), "Fujifilm raw"},
    {0, MAGIC("IIRO"), "Olympus raw"},
    {0, MAGIC("IIU\0"), "Panasonic raw"},
    {0, MAGIC("\0MRM"), "Minolta raw"},
    {0, MAGIC("FOVb"), "Sigma raw"},
    {6, MAGIC("HEAPCCDR"), "Canon raw"},
    {128, MAGIC("DICM"), "DICOM"},
    {0, MAGIC("RIFF"), "RIFF"},
    {0, MAGIC("PK\3\4"), "ZIP"},
};

const char *format_name(DocumentFormat format) {
    static const char *const names[] = {
        [FORMAT_UNKNOWN] = "unknown", [FORMAT_JP2] = "JPEG 2000", [FORMAT_JPEG] = "JPEG",
        [FORMAT_PNG] = "PNG",         [FORMAT_TIFF] = "TIFF",     [FORMAT_PDF] = "PDF",
        [FORMAT_PPML] = "PPML",       [FORMAT_WEBP] = "WebP",     [FORMAT_AVIF] = "AVIF",
        [FORMAT_HEIF] = "HEIF",       [FORMAT_JXL] = "JPEG XL",   [FORMAT_PSD] = "PSD",
        [FORMAT_BMP] = "BMP",         [FORMAT_GIF] = "GIF",       [FORMAT_FOREIGN] = "foreign",
    };
    return names[format];
}

static bool looks_like_xml(Span start) {
    if (span_matches(start, 0, MAGIC(XML_START_IN_EBCDIC)))
        return true;

    /* Blanks and byte order marks are skipped. So are the zeros of wide encodings, which strchr() finds too. */
    for (size_t i = 0; i < start.size; i++)
        if (!strchr(" \t\r\n\xef\xbb\xbf\xfe\xff", start.data[i]))
            return start.data[i] == '<';

    return false;
}

static bool contains_text(Span start, const char *text) {
    return memmem(start.data, start.size, text, strlen(text));
}

static bool is_svg(Span start) {
    return looks_like_xml(start) && contains_text(start, "<svg") && !contains_text(start, "PPML");
}

static bool is_one_of(uint8_t byte, const char *characters) {
    return byte != 0 && strchr(characters, byte);
}

static bool is_netpbm(Span start) {
    return start.size > 3 && span_u8(start, 0) == 'P' && is_one_of(span_u8(start, 1), "1234567Ff") &&
           is_one_of(span_u8(start, 2), " \t\r\n");
}

static bool is_bmp(Span start) {
    uint64_t info_size = span_number_le(start, BMP_INFO_SIZE_OFFSET, 4);
    bool is_plausible = info_size >= BMP_INFO_SIZE_MIN && info_size <= BMP_INFO_SIZE_MAX && info_size % 4 == 0;
    return span_matches(start, 0, MAGIC("BM")) && is_plausible;
}

const char *foreign_format_name(Span file) {
    Span start = span_slice(file, 0, START_SIZE);
    for (size_t i = 0; i < ELEMENTSOF(foreign_signatures); i++)
        if (span_matches(start, foreign_signatures[i].offset, foreign_signatures[i].magic,
                         foreign_signatures[i].size))
            return foreign_signatures[i].name;

    if (is_svg(start))
        return "SVG";
    if (is_netpbm(start))
        return "Netpbm";
    return NULL;
}

/* Every brand of the ftyp box counts, since the first may be a general one. */
static DocumentFormat recognise_iso_media(Span start) {
    Span box = span_slice(start, 0, span_be32(start, 0));
    DocumentFormat format = FORMAT_FOREIGN;

    for (size_t offset = 8; span_has(box, offset, 4); offset += 4) {
        char brand[5] = "";
        memcpy(brand, box.data + offset, 4);

        if (text_in_list(brand, "avif avis"))
            return FORMAT_AVIF;
        if (text_in_list(brand, "heic heix heim heis hevc hevx mif1 mif2 msf1"))
            format = FORMAT_HEIF;
    }
    return format;
}

static DocumentFormat recognise_signature(Span start) {
    for (size_t i = 0; i < ELEMENTSOF(readable_signatures); i++)
        if (span_matches(start, 0, readable_signatures[i].magic, readable_signatures[i].size))
            return readable_signatures[i].format;

    return FORMAT_UNKNOWN;
}

DocumentFormat document_recognise(Span file) {
    Span start = span_slice(file, 0, START_SIZE);
    bool is_foreign = foreign_format_name(start);

    DocumentFormat format = recognise_signature(start);
    if (format != FORMAT_UNKNOWN) {
        /* JPM and Motion JPEG 2000 begin as JP2 does, and differ in the brand of the next box. */
        bool has_foreign_brand = is_foreign && span_matches(start, 16, MAGIC("ftyp"));
        return has_foreign_brand ? FORMAT_FOREIGN : format;
    }

    if (span_matches(start, 0, MAGIC("RIFF")) && span_matches(start, 8, MAGIC("WEBP")))
        return FORMAT_WEBP;
    if (start.size == 0 || span_matches(start, ICC_MAGIC_OFFSET, MAGIC("acsp")))
        return FORMAT_UNKNOWN;
    if (span_matches(start, 4, MAGIC("ftyp")))
        return recognise_iso_media(start);
    if (is_bmp(start))
        return FORMAT_BMP;

    if (looks_like_xml(start))
        return is_foreign ? FORMAT_FOREIGN : FORMAT_PPML;
    if (contains_text(start, "%PDF-"))
        return FORMAT_PDF;
    return is_foreign ? FORMAT_FOREIGN : FORMAT_UNKNOWN;
}

DocumentFormat document_recognise_file(const char *path) {
    struct stat status;
    Error ignored;
    _cleanup_(closep) int fd = file_open_regular(path, &status, &ignored);
    if (fd < 0)
        return FORMAT_UNKNOWN;

    uint8_t start[START_SIZE];
    ssize_t size = pread(fd, start, sizeof start, 0);
    if (size < 0)
        return FORMAT_UNKNOWN;

    return document_recognise((Span){start, (size_t)size});
}
