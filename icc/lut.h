/* The layout of the tags that convert colours: curves and lookup tables. Only their headers are read. */
#pragma once

#include "icc/profile.h"

#define ICC_CHANNELS_MAX 15
#define ICC_STAGES_MAX 5

typedef enum IccCurveKind {
    ICC_CURVE_SAMPLED,    /* count samples of width bytes; none for the identity */
    ICC_CURVE_GAMMA,      /* one u8Fixed8Number */
    ICC_CURVE_PARAMETRIC, /* count s15Fixed16Numbers, which tells the function */
} IccCurveKind;

/* Offsets count from the start of the tag. */
typedef struct IccCurveLayout {
    IccCurveKind kind;
    uint32_t offset, count, width;
} IccCurveLayout;

typedef enum IccStageKind {
    ICC_STAGE_CURVES,
    ICC_STAGE_MATRIX, /* 3 by 3 */
    ICC_STAGE_AFFINE, /* the same, and three offsets */
    ICC_STAGE_GRID,
} IccStageKind;

typedef struct IccStage {
    IccStageKind kind;
    uint32_t inputs, outputs, offset, width;
    uint8_t points[ICC_CHANNELS_MAX];
    IccCurveLayout curves[ICC_CHANNELS_MAX];
} IccStage;

typedef struct IccTable {
    uint32_t type, inputs, outputs;
    uint32_t size; /* of the tag, as far as its stages reach */
    size_t stage_count;
    IccStage stages[ICC_STAGES_MAX];
} IccTable;

/* 0 for a space that no specification has. */
uint32_t icc_channel_count(uint32_t colorspace);
/* NULL also for an entry that is only a placeholder, without size or place. */
const IccTag *icc_colour_tag(const IccProfile *profile, const char *signature);

/* These fail with -EBADMSG for a tag that no engine can use. */

/* A tone curve, as a table of one stage. */
int icc_curve_read(Arena *arena, const IccProfile *profile, const IccTag *tag, IccTable *ret, Error *err);
/* A2Bx or B2Ax; of D2Bx and B2Dx, the stages are checked but not given. */
int icc_table_read(Arena *arena, const IccProfile *profile, const IccTag *tag, IccTable *ret, Error *err);
/* The colourants of red, green and blue. */
int icc_colourants_read(Arena *arena, const IccProfile *profile, double ret[3][3], Error *err);
double icc_fixed_at(Span bytes, uint64_t offset);
