/* Which profile the service chooses for each combination of a few of a queue's options. */
#pragma once

#include "client/common/service.h"
#include "client/cups/queue/queue.h"

#define MATRIX_AXES_MAX 3

/* The positions of the axes that axes_of_media() gives. */
enum {
    AXIS_MEDIUM,
    AXIS_QUALITY,
};

typedef struct MatrixAxis {
    const char *option; /* NULL if the PPD offers no choice */
    Strings choices;    /* never empty */
    const char *default_choice;
} MatrixAxis;

typedef LIST(MatrixAxis) MatrixAxes;

typedef struct MatrixCell {
    const char *choices[MATRIX_AXES_MAX];
    Pairs conditions;
    Answer answer;
    const ProfileSummary *profile; /* NULL for a tie or no match */
} MatrixCell;

typedef LIST(MatrixCell) MatrixCells;

/* Returns the medium and the quality. */
MatrixAxes axes_of_media(Arena *arena, ppd_file_t *ppd);
/* Returns the three fields of *cupsICCProfile and of colord's qualifiers. */
MatrixAxes axes_of_qualifiers(Arena *arena, ppd_file_t *ppd);

/* Gives a cell for each combination, with the last axis running fastest. Other options are as in `options`, or
 * else the defaults. Fails with -E2BIG if there are too many. */
int option_matrix_fill(const ServiceProxy *service, Arena *arena, const Queue *queue, const MatrixAxes *axes,
                       const char *options, MatrixCells *ret, Error *err);

/* Returns the ID of the cell's profile, or NULL. */
static inline const char *cell_profile_id(const MatrixCell *cell) {
    return cell->profile ? cell->profile->id : NULL;
}
