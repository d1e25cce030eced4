/* PNG, third edition: cICP, then iCCP, then sRGB, then cHRM and gAMA; last of all eXIf. */
#include <png.h>

#include "base/inflate.h"
#include "client/document/exif.h"
#include "client/document/readers.h"
#include "client/document/stated-space.h"

#define UNIT 100000.0

typedef enum Chunk {
    CICP,
    ICCP,
    SRGB,
    CHRM,
    GAMA,
    EXIF,
    N_CHUNKS
} Chunk;

static const struct {
    const char *name;
    size_t size; /* 0 for any */
} kinds[N_CHUNKS] = {{"cICP", 4}, {"iCCP", 0}, {"sRGB", 1}, {"cHRM", 32}, {"gAMA", 4}, {"eXIf", 0}};

typedef struct Png {
    Document *document;
    Error *err;
    int status;
    Span chunks[N_CHUNKS];
} Png;

static void on_error(png_structp png, png_const_charp message) {
    Png *state = png_get_error_ptr(png);
    bool truncated = feof((FILE *)png_get_io_ptr(png));
    if (state->status == 0)
        state->status =
            error_set(state->err, -EBADMSG, "the file is %s: %s", truncated ? "truncated" : "damaged", message);
    png_longjmp(png, 1);
}

static void on_warning(png_structp png, png_const_charp message) {
    (void)png, (void)message;
}

static int on_chunk(png_structp png, png_unknown_chunkp chunk) {
    (void)png, (void)chunk;
    return 1;
}

/* libpng judges the file's structure. The colour chunks are hidden from it, as it drops those it dislikes. */
static void read_header(png_structp png, png_infop info, FILE *file, Png *state) {
    if (setjmp(png_jmpbuf(png)))
        return;
    png_init_io(png, file);
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_set_chunk_malloc_max(png, INFLATE_MAX);
    png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, NULL, -1);
    png_set_read_user_chunk_fn(png, state, on_chunk);
    png_read_info(png, info);
    state->document->models = png_get_color_type(png, info) & PNG_COLOR_MASK_COLOR ? MODEL_RGB : MODEL_GREY;
}

/* whole is the chunk from its name to its checksum. */
static void keep_chunk(Png *state, Chunk kind, Span whole, bool late) {
    size_t size = whole.size - 8;
    const char *fault = size > INFLATE_MAX ? "is over the limit of 64 MiB"
                        : crc32(0, whole.data, (uInt)size + 4) != span_be32(whole, size + 4)
                            ? "has a wrong checksum"
                        : kinds[kind].size > 0 && size != kinds[kind].size ? "has the wrong size"
                                                                           : NULL;
    if (state->chunks[kind].data)
        document_warn(state->document, "a second %s chunk is ignored; save the image again", kinds[kind].name);
    else if (late && kind != EXIF)
        document_warn(state->document,
                      "the %s chunk is ignored, as it follows the pixels; save the image again",
                      kinds[kind].name);
    else if (fault && kind == ICCP && !*state->document->bad_profile.message)
        document_reject_profile(state->document,
                                arena_printf(&state->document->arena, "its iCCP chunk %s", fault));
    else if (fault)
        document_warn(state->document, "the %s chunk %s and is ignored; save the image again", kinds[kind].name,
                      fault);
    else
        state->chunks[kind] = span_slice(whole, 4, size);
}

/* Goes on past the pixels, where the second edition allowed eXIf. */
static void find_chunks(Png *state, Span file) {
    bool late = false;
    for (uint64_t at = 8; span_has(file, at, 12) && !span_matches(file, at + 4, "IEND", 4);) {
        uint64_t size = (uint64_t)span_be32(file, at) + 8;
        if (!span_has(file, at + 4, size))
            return;
        late |= span_matches(file, at + 4, "IDAT", 4);
        for (Chunk kind = 0; kind < N_CHUNKS; kind++)
            if (span_matches(file, at + 4, kinds[kind].name, 4))
                keep_chunk(state, kind, span_slice(file, at + 4, size), late);
        at += 4 + size;
    }
}

static void add_cicp(Document *document, Span chunk) {
    if (span_u8(chunk, 2) != 0 || span_u8(chunk, 3) > 1) {
        document_warn(
            document,
            "the cICP chunk is ignored: its matrix or range is none that PNG allows; save the image again");
        return;
    }
    SourceSpace *source = document_add_cicp_space(document, "cICP", span_u8(chunk, 0), span_u8(chunk, 1));
    if (source && span_u8(chunk, 3) == 0) {
        source->enumerated = arena_printf(&document->arena, "%s in narrow range", source->enumerated);
        source->numbers = NULL;
    }
}

static void add_profile(Document *document, Span chunk) {
    _cleanup_(buffer_done) Buffer profile = {0};
    Error err;
    /* A name, its terminator and the method come first. */
    int r = inflate_all(span_from(chunk, strnlen((const char *)chunk.data, chunk.size) + 2), &profile, &err);
    document->arena.failed |= r == -ENOMEM;
    if (r < 0)
        document_reject_profile(document, err.message);
    else
        document_add_source(document, "iCCP", &(Span){profile.data, profile.size});
}

static IccChromaticity point_at(Span chunk, size_t position) {
    return (IccChromaticity){span_be32(chunk, 8 * position) / UNIT, span_be32(chunk, 8 * position + 4) / UNIT};
}

/* What one chunk alone leaves open is taken from sRGB. */
static void add_numbers(Document *document, Span chromaticities, Span gamma) {
    IccMatrixSpace numbers = *known_space(KNOWN_SRGB);
    if (gamma.data)
        numbers.curve = curve_of_gamma(span_be32(gamma, 0) > 0 ? UNIT / span_be32(gamma, 0) : 0);
    if (chromaticities.data)
        numbers.white = point_at(chromaticities, 0);
    for (size_t i = 0; i < 3 && chromaticities.data; i++)
        numbers.primaries[i] = point_at(chromaticities, i + 1);
    document_add_rounded_matrix_space(document,
                                      !gamma.data            ? "cHRM"
                                      : !chromaticities.data ? "gAMA"
                                                             : "cHRM and gAMA",
                                      &numbers);
}

static void add_sources(Document *document, const Span chunks[N_CHUNKS]) {
    if (chunks[CICP].data)
        add_cicp(document, chunks[CICP]);
    if (chunks[ICCP].data)
        add_profile(document, chunks[ICCP]);
    SourceSpace *named =
        chunks[SRGB].data ? document_add_known_space(document, "sRGB chunk", KNOWN_SRGB) : NULL;
    if (named)
        value_set_integer(named->details, "intent", span_u8(chunks[SRGB], 0));
    if (chunks[CHRM].data || chunks[GAMA].data)
        add_numbers(document, chunks[CHRM], chunks[GAMA]);
    exif_add_sources(document, chunks[EXIF]);
}

int read_png(const Input *input, Document *document, Error *err) {
    _cleanup_(fclosep) FILE *file = fopen(input->path, "rbe");
    Png state = {.document = document, .err = err};
    if (!file)
        return error_errno(err, "open", "it");
    png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING, &state, on_error, on_warning);
    png_infop info = png ? png_create_info_struct(png) : NULL;
    if (info)
        read_header(png, info, file, &state);
    else
        state.status = error_memory(err);
    png_destroy_read_struct(&png, &info, NULL);
    if (state.status < 0)
        return state.status;
    find_chunks(&state, input->bytes);
    add_sources(document, state.chunks);
    return 0;
}
