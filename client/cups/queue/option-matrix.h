/* What the filter would choose for each combination of a queue's options. */
#pragma once

#include "client/common/service.h"
#include "client/cups/ppd/job-options.h"
#include "client/cups/queue/queue.h"

#define AXES_MAX 3

typedef struct MatrixAxis {
    const char *option; /* NULL if the PPD offers no choice */
    Strings choices;    /* never empty */
    const char *preset;
} MatrixAxis;

typedef LIST(MatrixAxis) MatrixAxes;

typedef struct MatrixCell {
    const char *choices[AXES_MAX];
    Pairs conditions;
    const Value *answer, *match; /* match is NULL for a gap or a tie */
} MatrixCell;

typedef LIST(MatrixCell) MatrixCells;

/* The medium and the quality. */
MatrixAxes axes_of_media(Arena *arena, ppd_file_t *ppd);
/* The three fields of *cupsICCProfile and of colord's qualifiers. */
MatrixAxes axes_of_qualifiers(Arena *arena, ppd_file_t *ppd);
/* The last axis runs fastest. Other options are as in `options`, or the defaults. */
int option_matrix_fill(IccmatchClient *client, Arena *arena, const Queue *queue, const MatrixAxes *axes,
                       const char *options, MatrixCells *ret, Error *err);
