/* Has the program iccmatch-picture work on a picture file. Only that program loads libvips, which takes longer
 * than most commands do, and a decoder that crashes ends nothing else.
 *
 * It gets the picture's path and the folder as arguments, and a PictureTask on its standard input. It answers
 * with a PictureReport on its standard output. */
#pragma once

#include <sys/types.h>

#include "client/render/picture-shape.h"
#include "client/render/render-params.h"

#define PICTURE_PROGRAM "iccmatch-picture"
/* At this size, a CMYK picture of 16 bits with opacity just fits into a TIFF file. */
#define PICTURE_MEGAPIXELS_MAX 400
/* The program finds the file for a converted picture open as this descriptor. */
#define PICTURE_RESULT_FD 3

typedef enum PictureAction {
    PICTURE_CONVERT, /* by the params, whose profiles are in the folder */
    PICTURE_UNPACK,  /* into the folder's files, which unpacked-picture.h names */
    PICTURE_CHECK,   /* decode it, and keep nothing */
} PictureAction;

/* What a converted picture lacks of its original. These are bits. */
typedef enum PictureLoss {
    LOST_ALPHA = 1,
    LOST_CHANNELS = 2, /* those after the colours and the opacity */
    LOST_PAGES = 4,    /* all but the first page or frame */
    LOST_EXIF = 8,
    LOST_XMP = 16,
    LOST_EXTENDED_XMP = 32, /* the part that a JPEG keeps in further segments */
    LOST_XMP_HISTORY = 64,
    LOST_LARGE_XMP = 128,
    LOST_PIXELS = 256, /* perhaps, since the decoder has passed over flaws */
} PictureLoss;

typedef struct PictureTask {
    PictureAction action;
    uint32_t threads; /* 0 for all cores */

    /* These are for a conversion. */
    RenderParams params;
    DocumentFormat format;
    uint32_t bits; /* 0 keeps the depth, as far as the format allows */
} PictureTask;

typedef struct PictureReport {
    int32_t status; /* 0 or a negative errno */
    Error error;
    PictureShape shape; /* of what has been written */
    unsigned losses;    /* PictureLoss bits */
} PictureReport;

typedef struct PictureRun {
    pid_t child;
    int report; /* this becomes readable when the work has ended */
} PictureRun;

/* Fails with -ENOPKG if the program is missing, and so does starting a task. */
int picture_task_check_program(Error *err);

/* The result is a descriptor that stays the caller's, or -1. */
int picture_task_start(const PictureTask *task, const char *path, const char *folder, int result,
                       PictureRun *ret, Error *err);
/* Waits for the end of the work. The error does not name the picture. */
int picture_task_finish(const PictureRun *run, PictureReport *ret, Error *err);
void picture_task_cancel(const PictureRun *run);

/* Starts and finishes a task that has no result. */
int picture_task_run(const PictureTask *task, const char *path, const char *folder, PictureReport *ret,
                     Error *err);
