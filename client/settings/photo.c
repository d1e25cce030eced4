#include "client/settings/photo.h"

#include <gdk-pixbuf/gdk-pixbuf.h>
#include <glib/gi18n.h>

#include "base/file.h"
#include "base/text.h"
#include "client/document/read.h"
#include "client/job/job-sources.h"

#define SIDE_MAX 1400

static int read_space(Arena *arena, const char *path, Photo *photo, Error *err) {
    _cleanup_(document_done) Document document = {0};
    Format format = document_recognize_file(path);
    if (format == FORMAT_PDF)
        return error_set(err, -ENOTSUP, "%s", _("only pictures can be proofed, and this is a PDF"));
    int r = document_read(path, READ_LENIENTLY, &document, err);
    if (r < 0)
        return r;
    JobSources ingredients = job_sources_of(arena, &document, /* image= */ true);
    const JobSource *own = ingredients.list.items;
    /* GdkPixbuf would turn other samples into RGB by a rule of thumb. */
    if (!own || !own->profile || own->model == MODEL_CMYK || document.model == MODEL_LAB)
        return error_set(err, -ENOTSUP, "%s", _("only RGB and grey pictures can be proofed"));
    const Value *copy = value_bytes(arena, (Span){own->profile->source.memory.data, own->profile->size});
    photo->space = arena_strdup(arena, text_excerpt(arena, text_trim(arena, own->name)));
    photo->profile = copy ? copy->bytes : (Span){0};
    return arena_check(arena, err);
}

/* What is transparent prints as paper. */
static uint8_t on_white(uint8_t value, uint8_t alpha) {
    return (uint8_t)(255 - (255 - value) * alpha / 255);
}

static int read_pixels(Arena *arena, const char *path, Photo *photo, Error *err) {
    g_autoptr(GError) error = NULL;
    int width = 0, height = 0;
    gdk_pixbuf_get_file_info(path, &width, &height);
    g_autoptr(GdkPixbuf) stored = MAX(width, height) > SIDE_MAX
                                      ? gdk_pixbuf_new_from_file_at_size(path, SIDE_MAX, SIDE_MAX, &error)
                                      : gdk_pixbuf_new_from_file(path, &error);
    g_autoptr(GdkPixbuf) upright = stored ? gdk_pixbuf_apply_embedded_orientation(stored) : NULL;
    if (!upright)
        return error ? error_set(err, -EBADMSG, "%s", error->message) : error_memory(err);
    photo->width = gdk_pixbuf_get_width(upright);
    photo->height = gdk_pixbuf_get_height(upright);
    Pixel *pixel = arena_alloc(arena, (size_t)photo->width * (size_t)photo->height, sizeof *pixel);
    ptrdiff_t channels = gdk_pixbuf_get_n_channels(upright), stride = gdk_pixbuf_get_rowstride(upright);
    const uint8_t *samples = gdk_pixbuf_read_pixels(upright);
    photo->pixels = pixel;
    for (int y = 0; pixel && y < photo->height; y++)
        for (int x = 0; x < photo->width; x++) {
            const uint8_t *at = samples + y * stride + x * channels, alpha = channels > 3 ? at[3] : 255;
            *pixel++ = (Pixel){on_white(at[0], alpha), on_white(at[1], alpha), on_white(at[2], alpha)};
        }
    return arena_check(arena, err);
}

int photo_load(Arena *arena, const char *path, Photo *ret, Error *err) {
    int r = read_space(arena, path, ret, err);
    return r < 0 ? r : read_pixels(arena, path, ret, err);
}
