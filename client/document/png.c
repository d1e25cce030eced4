/* Reads the colour space of a PNG file. The third edition ranks the chunks: cICP, then iCCP, then sRGB, then
 * cHRM and gAMA. eXIf comes last of all. */
#include <png.h>

#include "base/inflate.h"
#include "client/document/exif.h"
#include "client/document/readers.h"
#include "client/document/stated-space.h"

#define SIGNATURE_SIZE 8
/* A chunk's length, name and checksum each have this size. */
#define WORD_SIZE UINT64_C(4)
/* cHRM and gAMA store their numbers multiplied by this. */
#define FIXED_POINT_ONE 100000.0

typedef enum PngChunkKind {
    CHUNK_CICP,
    CHUNK_ICCP,
    CHUNK_SRGB,
    CHUNK_CHRM,
    CHUNK_GAMA,
    CHUNK_EXIF,
    N_CHUNK_KINDS,
} PngChunkKind;

static const struct {
    const char *name;
    size_t size; /* the size that the data must have, or 0 for any */
} chunk_kinds[N_CHUNK_KINDS] = {
    [CHUNK_CICP] = {"cICP", 4},  [CHUNK_ICCP] = {"iCCP", 0}, [CHUNK_SRGB] = {"sRGB", 1},
    [CHUNK_CHRM] = {"cHRM", 32}, [CHUNK_GAMA] = {"gAMA", 4}, [CHUNK_EXIF] = {"eXIf", 0},
};

typedef struct PngChunk {
    PngChunkKind kind;
    Span data;
    uint32_t checksum;
    bool follows_pixels;
} PngChunk;

typedef struct PngReader {
    Document *document;
    Error *err;
    int status;                 /* the first failure in libpng */
    Span chunks[N_CHUNK_KINDS]; /* the data of the first valid chunk of each kind */
} PngReader;

static void on_error(png_structp png, png_const_charp message) {
    PngReader *reader = png_get_error_ptr(png);
    FILE *file = png_get_io_ptr(png);

    const char *fault = feof(file) ? "truncated" : "damaged";
    if (reader->status == 0)
        reader->status = error_set(reader->err, -EBADMSG, "the file is %s: %s", fault, message);
    png_longjmp(png, 1);
}

static void ignore_warning(png_structp png, png_const_charp message) {
    (void)png, (void)message;
}

/* Tells libpng that the chunk has been handled. */
static int ignore_chunk(png_structp png, png_unknown_chunkp chunk) {
    (void)png, (void)chunk;
    return 1;
}

/* libpng judges the file's structure. The colour chunks are hidden from it, as it drops those it dislikes. */
static void read_info(png_structp png, png_infop info, FILE *file, PngReader *reader) {
    if (setjmp(png_jmpbuf(png)))
        return;

    png_init_io(png, file);
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_set_chunk_malloc_max(png, INFLATE_MAX);
    png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, NULL, -1);
    png_set_read_user_chunk_fn(png, reader, ignore_chunk);
    png_read_info(png, info);

    bool is_colour = png_get_color_type(png, info) & PNG_COLOR_MASK_COLOR;
    reader->document->models = is_colour ? MODEL_RGB : MODEL_GREY;
}

static int read_header(PngReader *reader, const char *path) {
    _cleanup_(fclosep) FILE *file = fopen(path, "rbe");
    if (!file)
        return error_errno(reader->err, "open", "it");

    png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING, reader, on_error, ignore_warning);
    if (!png)
        return error_memory(reader->err);

    png_infop info = png_create_info_struct(png);
    if (info)
        read_info(png, info, file, reader);
    else
        reader->status = error_memory(reader->err);

    png_destroy_read_struct(&png, &info, NULL);
    return reader->status;
}

/* Returns what is wrong with the chunk, as words that follow its name, or NULL if nothing is. */
static const char *find_chunk_fault(const PngChunk *chunk) {
    if (chunk->data.size > INFLATE_MAX)
        return "is over the limit of 64 MiB";

    uLong checksum = crc32(0, (const Bytef *)chunk_kinds[chunk->kind].name, WORD_SIZE);
    checksum = crc32(checksum, chunk->data.data, (uInt)chunk->data.size);
    if (checksum != chunk->checksum)
        return "has a wrong checksum";

    size_t required_size = chunk_kinds[chunk->kind].size;
    if (required_size > 0 && chunk->data.size != required_size)
        return "has the wrong size";

    return NULL;
}

static void keep_chunk_if_valid(PngReader *reader, const PngChunk *chunk) {
    Document *document = reader->document;
    const char *name = chunk_kinds[chunk->kind].name;

    if (reader->chunks[chunk->kind].data) {
        DOCUMENT_WARN(document, "png-chunk-repeated", "a second {chunk} chunk is ignored; save the image again",
                      name);
        return;
    }
    if (chunk->follows_pixels && chunk->kind != CHUNK_EXIF) {
        DOCUMENT_WARN(document, "png-chunk-after-pixels",
                      "the {chunk} chunk is ignored, as it follows the pixels; save the image again", name);
        return;
    }

    const char *fault = find_chunk_fault(chunk);
    bool is_first_bad_profile = chunk->kind == CHUNK_ICCP && !*document->bad_profile.message;
    if (!fault)
        reader->chunks[chunk->kind] = chunk->data;
    else if (is_first_bad_profile)
        document_reject_profile(document, arena_printf(&document->arena, "its iCCP chunk %s", fault));
    else
        DOCUMENT_WARN(document, "png-chunk-damaged",
                      "the {chunk} chunk {cause} and is ignored; save the image again", name, fault);
}

static void add_resolution(Document *document, Span chunk) {
    if (span_u8(chunk, 2 * WORD_SIZE) == PNG_RESOLUTION_METER)
        document_add_resolution(document, span_be32(chunk, 0), span_be32(chunk, WORD_SIZE), INCHES_PER_METRE);
}

/* The search goes on past the pixels, where the second edition allowed eXIf. */
static void find_colour_chunks(PngReader *reader, Span file) {
    Span rest = span_from(file, SIGNATURE_SIZE);
    bool follows_pixels = false;

    for (;;) {
        uint64_t data_size = span_be32(rest, 0);
        uint32_t name = span_be32(rest, WORD_SIZE);
        uint64_t chunk_size = 3 * WORD_SIZE + data_size;
        if (!span_has(rest, 0, chunk_size) || name == fourcc("IEND"))
            return;

        follows_pixels |= name == fourcc("IDAT");
        reader->document->is_animated |= name == fourcc("fdAT");
        if (name == fourcc("pHYs") && !follows_pixels)
            add_resolution(reader->document, span_slice(rest, 2 * WORD_SIZE, data_size));
        for (PngChunkKind kind = 0; kind < N_CHUNK_KINDS; kind++) {
            if (name != fourcc(chunk_kinds[kind].name))
                continue;

            PngChunk chunk = {
                .kind = kind,
                .data = span_slice(rest, 2 * WORD_SIZE, data_size),
                .checksum = span_be32(rest, 2 * WORD_SIZE + data_size),
                .follows_pixels = follows_pixels,
            };
            keep_chunk_if_valid(reader, &chunk);
        }

        rest = span_from(rest, chunk_size);
    }
}

static void add_code_points(Document *document, Span chunk) {
    uint8_t primaries = span_u8(chunk, 0);
    uint8_t transfer = span_u8(chunk, 1);
    uint8_t matrix = span_u8(chunk, 2);
    uint8_t full_range = span_u8(chunk, 3);
    if (matrix != 0 || full_range > 1) {
        DOCUMENT_WARN(
            document, "png-cicp-invalid",
            "the cICP chunk is ignored: PNG does not allow its matrix or range; save the image again");
        return;
    }

    SourceSpace *source = document_add_cicp_space(document, "cICP", primaries, transfer);
    if (source && !full_range) {
        source->enumerated = arena_printf(&document->arena, "%s in narrow range", source->enumerated);
        source->numbers = NULL;
    }
}

static void add_profile(Document *document, Span chunk) {
    /* A name, its terminator and the compression method come before the profile. */
    size_t name_length = strnlen((const char *)chunk.data, chunk.size);
    Span compressed = span_from(chunk, name_length + 2);

    _cleanup_(buffer_done) Buffer profile = {0};
    Error err;
    int r = inflate_all(compressed, &profile, &err);
    document->arena.failed |= r == -ENOMEM;
    if (r < 0)
        document_reject_profile(document, err.message);
    else
        document_add_source(document, "iCCP", &(Span){profile.data, profile.size});
}

static void add_srgb(Document *document, Span chunk) {
    SourceSpace *source = document_add_known_space(document, "sRGB chunk", KNOWN_SRGB);
    if (source)
        value_set_integer(source->details, "intent", span_u8(chunk, 0));
}

static IccChromaticity chromaticity_at(Span chunk, size_t position) {
    return (IccChromaticity){span_be32(chunk, 8 * position) / FIXED_POINT_ONE,
                             span_be32(chunk, 8 * position + 4) / FIXED_POINT_ONE};
}

/* If the file has only one of the two chunks, what the other would give is taken from sRGB. */
static void add_calibrated_space(Document *document, Span chromaticities, Span gamma) {
    IccMatrixSpace space = *known_space(KNOWN_SRGB);

    if (gamma.data) {
        uint32_t inverse = span_be32(gamma, 0);
        space.curve = curve_of_gamma(inverse > 0 ? FIXED_POINT_ONE / inverse : 0);
    }
    if (chromaticities.data) {
        space.white = chromaticity_at(chromaticities, 0);
        for (size_t i = 0; i < 3; i++)
            space.primaries[i] = chromaticity_at(chromaticities, i + 1);
    }

    const char *stated_by = "cHRM and gAMA";
    if (!gamma.data)
        stated_by = "cHRM";
    else if (!chromaticities.data)
        stated_by = "gAMA";
    document_add_rounded_matrix_space(document, stated_by, &space);
}

static void add_sources(Document *document, const Span chunks[N_CHUNK_KINDS]) {
    if (chunks[CHUNK_CICP].data)
        add_code_points(document, chunks[CHUNK_CICP]);
    if (chunks[CHUNK_ICCP].data)
        add_profile(document, chunks[CHUNK_ICCP]);
    if (chunks[CHUNK_SRGB].data)
        add_srgb(document, chunks[CHUNK_SRGB]);
    if (chunks[CHUNK_CHRM].data || chunks[CHUNK_GAMA].data)
        add_calibrated_space(document, chunks[CHUNK_CHRM], chunks[CHUNK_GAMA]);
    exif_add_sources(document, chunks[CHUNK_EXIF]);
}

int read_png(const DocumentFile *input, Document *document, Error *err) {
    PngReader reader = {.document = document, .err = err};
    int r = read_header(&reader, input->path);
    if (r < 0)
        return r;

    find_colour_chunks(&reader, input->bytes);

    /* Readers go by pHYs alone, whatever Exif says. */
    Resolution resolution = document->resolution;
    add_sources(document, reader.chunks);
    document->resolution = resolution;
    return 0;
}
