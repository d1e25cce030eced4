#include "client/picture/convert.h"

#include "base/file.h"
#include "client/picture/metadata.h"
#include "client/render/set-transform.h"

static int convert_pixels(Picture *picture, const PictureTask *task, const char *folder, Error *err) {
    if (picture->shape.model != task->params.intermediate)
        return error_set(err, -ESTALE, "the file has changed meanwhile");

    uint32_t bits = task->bits > 0 ? task->bits : picture->shape.bits;
    if (task->format == FORMAT_JPEG) {
        bits = 8;
        picture->losses |= picture->shape.has_alpha ? LOST_ALPHA : 0;

        int r = picture_flatten(picture, err);
        if (r < 0)
            return r;
    }

    Transform *transform;
    int r = set_transform_new(&task->params, folder, &transform, err);
    if (r < 0)
        return r;
    return picture_transform(picture, transform, raster_format_model(&task->params.format), bits, err);
}

static int make_encoder(DocumentFormat format, int fd, const PictureHeader *header, Encoder **ret, Error *err) {
    if (format == FORMAT_JPEG)
        return jpeg_encoder_new(fd, header, ret, err);
    if (format == FORMAT_PNG)
        return png_encoder_new(fd, header, PNG_PACKED, ret, err);
    return tiff_encoder_new(fd, header, ret, err);
}

int convert_picture(PictureFile *file, const PictureTask *task, const char *folder, int fd, Error *err) {
    _cleanup_(arena_done) Arena arena = {0};
    _cleanup_(buffer_done) Buffer profile = {0};
    int r = file_read(render_file_path(&arena, folder, &task->params, RENDER_FILE_PROFILE), UINT32_MAX,
                      &profile, err);
    if (r < 0)
        return r;

    Picture *picture = &file->picture;
    _cleanup_(metadata_done) Metadata metadata = metadata_for_copy(file, task->format, buffer_span(&profile));
    picture->losses |= metadata.losses;
    r = convert_pixels(picture, task, folder, err);
    if (r < 0)
        return r;

    PictureHeader header = {
        .shape = picture->shape,
        .profile = buffer_span(&profile),
        .exif = buffer_span(&metadata.exif),
        .xmp = buffer_span(&metadata.xmp),
    };

    _cleanup_(encoder_freep) Encoder *encoder = NULL;
    r = make_encoder(task->format, fd, &header, &encoder, err);
    if (r < 0)
        return r;
    return picture_write(picture, encoder, err);
}
