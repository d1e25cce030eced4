/* Finds the layout of the tags that convert colours: curves and lookup tables. Only their headers are read. */
#pragma once

#include "icc/profile.h"

#define ICC_CHANNELS_MAX 15
#define ICC_STAGES_MAX 5

/* The number of an intent is the last character in the signatures of its tables. */
typedef enum IccIntent {
    ICC_INTENT_PERCEPTUAL = 0,
    ICC_INTENT_RELATIVE = 1,
    ICC_INTENT_SATURATION = 2,
    ICC_INTENT_ABSOLUTE = 3,
} IccIntent;

typedef enum IccCurveKind {
    ICC_CURVE_SAMPLED,    /* samples at equal steps; none for the identity */
    ICC_CURVE_GAMMA,      /* one u8Fixed8Number */
    ICC_CURVE_PARAMETRIC, /* s15Fixed16Numbers, whose count tells which function it is */
} IccCurveKind;

typedef struct IccCurveLayout {
    IccCurveKind kind;
    uint32_t offset; /* the place of the curve's numbers, from the start of the tag */
    uint32_t count;  /* how many numbers it has */
    uint32_t width;  /* the size of each number in bytes */
} IccCurveLayout;

typedef enum IccStageKind {
    ICC_STAGE_CURVES, /* a curve for each channel */
    ICC_STAGE_MATRIX, /* a matrix of 3 by 3 */
    ICC_STAGE_AFFINE, /* a matrix of 3 by 3, and three offsets */
    ICC_STAGE_GRID,   /* a colour lookup table (CLUT) */
} IccStageKind;

typedef struct IccStage {
    IccStageKind kind;
    uint32_t inputs, outputs;         /* the numbers of channels */
    uint32_t offset;                  /* the place of the stage's data, from the start of the tag */
    uint32_t width;                   /* the size of a grid's samples in bytes */
    uint8_t points[ICC_CHANNELS_MAX]; /* a grid's number of points along each input */
    IccCurveLayout curves[ICC_CHANNELS_MAX];
} IccStage;

typedef struct IccTable {
    uint32_t type;            /* the signature of the tag's type */
    uint32_t inputs, outputs; /* the numbers of channels */
    uint32_t size;            /* the size of the tag, as far as its stages reach */
    size_t stage_count;
    IccStage stages[ICC_STAGES_MAX];
} IccTable;

/* Returns 0 for a space that no specification has. */
uint32_t icc_channel_count(uint32_t colorspace);
/* Returns the signatures of the tone curves for a grey space, or else for an RGB one, followed by NULL. */
const char *const *icc_tone_curve_tags(uint32_t colorspace);
/* Finds a tag. An entry that is only a placeholder, without a size or an offset, counts as absent. */
const IccTag *icc_colour_tag(const IccProfile *profile, const char *signature);
/* Reads an s15Fixed16Number. */
double icc_fixed_at(Span bytes, uint64_t offset);

/* The following functions fail with -EBADMSG for a tag that no engine can use. */

/* Reads a tone curve, as a table of one stage. */
int icc_curve_read(Arena *arena, const IccProfile *profile, const IccTag *tag, IccTable *ret, Error *err);
/* Reads an A2Bx or B2Ax tag. For a D2Bx or B2Dx tag, the stages are checked but not returned. */
int icc_table_read(Arena *arena, const IccProfile *profile, const IccTag *tag, IccTable *ret, Error *err);
/* Reads X, Y and Z for each of the red, green and blue colourants. */
int icc_colourants_read(Arena *arena, const IccProfile *profile, double ret[3][3], Error *err);
