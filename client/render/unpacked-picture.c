#include "client/render/unpacked-picture.h"

#include "base/path.h"

/* How the stored pixels make the upright picture, by Exif's orientation. */
static const struct {
    bool has_columns_for_rows;
    bool runs_backwards[N_AXES];
} orientations[ORIENTATION_LAST + 1] = {
    [2] = {false, {true, false}}, [3] = {false, {true, true}}, [4] = {false, {false, true}},
    [5] = {true, {false, false}}, [6] = {true, {true, false}}, [7] = {true, {true, true}},
    [8] = {true, {false, true}},
};

static void set_upright(UnpackedPicture *picture, const PictureShape *stored) {
    ptrdiff_t pixel = (ptrdiff_t)shape_pixel_size(stored);
    ptrdiff_t row = pixel * stored->width;
    bool is_turned = orientations[stored->orientation].has_columns_for_rows;

    picture->shape = *stored;
    picture->shape.orientation = ORIENTATION_UPRIGHT;
    picture->steps[AXIS_ACROSS] = is_turned ? row : pixel;
    picture->steps[AXIS_DOWN] = is_turned ? pixel : row;
    if (is_turned) {
        picture->shape.width = stored->height;
        picture->shape.height = stored->width;
        picture->shape.resolution = (Resolution){stored->resolution.down, stored->resolution.across};
    }

    picture->top_left = picture->file.bytes.data;
    for (PictureAxis axis = 0; axis < N_AXES; axis++)
        if (orientations[stored->orientation].runs_backwards[axis]) {
            picture->top_left += picture->steps[axis] * (shape_length(&picture->shape, axis) - 1);
            picture->steps[axis] = -picture->steps[axis];
        }
}

int unpacked_picture_open(const char *folder, const PictureShape *shape, UnpackedPicture *ret, Error *err) {
    _cleanup_(arena_done) Arena arena = {0};
    *ret = (UnpackedPicture){0};

    int r = input_open(path_join(&arena, folder, UNPACKED_PIXELS), 0, &ret->file, err);
    ret->file.path = UNPACKED_PIXELS;
    if (r < 0)
        return r;

    bool has_all_pixels =
        ret->file.bytes.size == (uint64_t)shape->width * shape->height * shape_pixel_size(shape);
    if (!has_all_pixels || shape->orientation > ORIENTATION_LAST)
        return error_set(err, -EIO, "the decoded picture is incomplete");

    set_upright(ret, shape);
    return 0;
}

void unpacked_picture_close(UnpackedPicture *picture) {
    if (picture->file.path)
        input_close(&picture->file);
    *picture = (UnpackedPicture){0};
}
