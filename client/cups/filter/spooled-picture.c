#include "client/cups/filter/spooled-picture.h"

#include "base/path.h"
#include "client/cups/ppd/filter-route.h"
#include "client/render/picture-task.h"

int spooled_picture_unpack(SpooledPicture *picture, Error *err) {
    if (picture->is_unpacked)
        return 0;

    PictureTask task = {.action = PICTURE_UNPACK};
    PictureReport report;
    int r = picture_task_run(&task, picture->path, picture->folder, &report, err);
    if (r >= 0 && !shape_fits_plain_png(&report.shape))
        r = unpacked_picture_open(picture->folder, &report.shape, &picture->pixels, err);
    if (r < 0)
        return r;

    if (report.losses & LOST_PAGES)
        cups_log(LEVEL_WARNING, "only the picture's first page or frame is printed");
    picture->shape = report.shape;
    picture->is_unpacked = true;
    return 0;
}

void spooled_picture_done(SpooledPicture *picture) {
    unpacked_picture_close(&picture->pixels);
}

void spooled_picture_substitute(const SpooledPicture *picture, const char *name, Arena *arena,
                                Invocation *invocation) {
    invocation->file = path_join(arena, picture->folder, name);
    invocation_set_variable(arena, invocation, "CONTENT_TYPE", TYPE_PNG);
}
