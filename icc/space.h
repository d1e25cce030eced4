/* Computes and compares the signatures of colour spaces. A signature is the Lab of a fixed set of device
 * values, and shows whether two profiles describe the same space. */
#pragma once

#include "icc/profile.h"

#define ICC_SPACE_SAMPLES 48
/* A signature covers the perceptual intent and then the relative colorimetric one. */
#define ICC_SPACE_INTENTS 2
/* Two spaces are the same if no sample differs between them by more than this, as Delta E 1976. */
#define ICC_SAME_SPACE_DELTA_E 1.0

typedef struct IccSpaceSignature {
    uint32_t colorspace;                                  /* the header's space; 0 if there is no signature */
    int16_t lab[ICC_SPACE_INTENTS][ICC_SPACE_SAMPLES][3]; /* L*, a* and b* in hundredths */
} IccSpaceSignature;

/* Computes a profile's signature. Only grey, RGB and CMYK profiles have one, and not if they are links, lists
 * of named colours, damaged or of floating point. */
int icc_space_signature(const IccProfile *profile, IccSpaceSignature *ret, Error *err);
bool icc_same_space(const IccSpaceSignature *a, const IccSpaceSignature *b);
/* Compares two profiles' signatures. One that has none is like no other. */
bool icc_profiles_have_same_space(const IccProfile *a, const IccProfile *b);
/* Returns whether two profiles give the same colours for the same device values, as far as profiles that
 * different programs have made from one set of measurements do. Their perceptual tables may differ. */
bool icc_same_measurements(const IccSpaceSignature *a, const IccSpaceSignature *b);
/* Returns a number that differs by at most 1 between signatures of the same space. */
int64_t icc_space_bucket(const IccSpaceSignature *signature);

/* Returns the signature as hex digits, or NULL if there is no signature. */
const char *icc_space_format(Arena *arena, const IccSpaceSignature *signature);
/* Reads what icc_space_format() has written. Any other text, and NULL, gives no signature. */
IccSpaceSignature icc_space_parse(const char *text);
