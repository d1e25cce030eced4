#include "icc/space.h"

#include <math.h>

#include "base/text.h"
#include "icc/evaluate.h"

#define NEUTRAL_SAMPLES 12
/* This is the corner in which only the first channel is at its maximum. */
#define FIRST_CHANNEL_SAMPLE (NEUTRAL_SAMPLES + 1)
/* An int16_t holds no larger value in hundredths. */
#define LAB_VALUE_MAX 327.0
#define SAME_SPACE_HUNDREDTHS (100 * ICC_SAME_SPACE_DELTA_E)
/* Real profiles of one printing condition were up to Delta E 0.5 apart on average, and 2.2 at worst. Those of
 * different conditions were at least 1.3 and 3.1 apart. */
#define SAME_MEASUREMENTS_MEAN_DELTA_E 1.0
#define SAME_MEASUREMENTS_WORST_DELTA_E 3.0
#define BUCKETS_PER_COLORSPACE 1024

#define COLORSPACE_DIGITS 8
#define VALUE_DIGITS 4
#define SIGNATURE_DIGITS (COLORSPACE_DIGITS + (size_t)VALUE_DIGITS * ICC_SPACE_INTENTS * ICC_SPACE_SAMPLES * 3)

/* The samples start with neutrals, which lie closest where curves differ most. Then come the corners of the
 * device's space, and then colours that are spread evenly inside it. */
static double sample_value(size_t sample, size_t channel, uint32_t channels) {
    static const uint8_t neutrals[NEUTRAL_SAMPLES] = {128, 6, 12, 20, 32, 48, 64, 96, 160, 192, 224, 244};
    static const uint8_t channel_steps[4] = {219, 188, 161, 139};

    if (sample < NEUTRAL_SAMPLES)
        return neutrals[sample] / 255.0;

    size_t corner = sample - NEUTRAL_SAMPLES;
    size_t corner_count = (size_t)1 << channels;
    if (corner < corner_count)
        return (double)((corner >> channel) & 1);

    return (double)(sample * channel_steps[channel] % 256) / 255;
}

/* NaN gives the lowest value. */
static int16_t to_hundredths(double value) {
    double limited = -LAB_VALUE_MAX;
    if (value > -LAB_VALUE_MAX)
        limited = MIN(value, LAB_VALUE_MAX);

    return (int16_t)lround(limited * 100);
}

static int evaluate_samples(const IccProfile *profile, IccIntent intent, int16_t ret[ICC_SPACE_SAMPLES][3],
                            Error *err) {
    uint32_t channels = icc_channel_count(profile->colorspace);
    IccColour colours[ICC_SPACE_SAMPLES] = {0};
    for (size_t sample = 0; sample < ICC_SPACE_SAMPLES; sample++)
        for (size_t channel = 0; channel < channels; channel++)
            colours[sample].at[channel] = sample_value(sample, channel, channels);

    int r = icc_evaluate(profile, intent, colours, ICC_SPACE_SAMPLES, err);
    if (r < 0)
        return r;

    for (size_t sample = 0; sample < ICC_SPACE_SAMPLES; sample++)
        for (size_t i = 0; i < 3; i++)
            ret[sample][i] = to_hundredths(colours[sample].at[i]);
    return 0;
}

static int evaluate_both_intents(const IccProfile *profile, IccSpaceSignature *signature, Error *err) {
    int r = evaluate_samples(profile, ICC_INTENT_PERCEPTUAL, signature->lab[ICC_INTENT_PERCEPTUAL], err);
    if (r < 0)
        return r;

    bool has_colorimetric_table = icc_colour_tag(profile, "A2B1") || icc_colour_tag(profile, "D2B1");
    if (has_colorimetric_table)
        return evaluate_samples(profile, ICC_INTENT_RELATIVE, signature->lab[ICC_INTENT_RELATIVE], err);

    memcpy(signature->lab[ICC_INTENT_RELATIVE], signature->lab[ICC_INTENT_PERCEPTUAL],
           sizeof signature->lab[0]);
    return 0;
}

static bool can_have_signature(const IccProfile *profile) {
    if (profile->damaged || profile->device_class == fourcc("link") || profile->device_class == fourcc("nmcl"))
        return false;

    uint32_t space = profile->colorspace;
    return space == fourcc("GRAY") || space == fourcc("RGB ") || space == fourcc("CMYK");
}

int icc_space_signature(const IccProfile *profile, IccSpaceSignature *ret, Error *err) {
    *ret = (IccSpaceSignature){0};
    if (!can_have_signature(profile))
        return 0;

    int r = evaluate_both_intents(profile, ret, err);
    bool cannot_be_evaluated = r == -EBADMSG || r == -EOPNOTSUPP;
    if (cannot_be_evaluated)
        return 0;
    if (r < 0)
        return r;

    ret->colorspace = profile->colorspace;
    return 0;
}

static double distance_in_hundredths(const int16_t a[static 3], const int16_t b[static 3]) {
    double squared_distance = 0;
    for (size_t i = 0; i < 3; i++) {
        double difference = a[i] - b[i];
        squared_distance += difference * difference;
    }

    return sqrt(squared_distance);
}

bool icc_same_space(const IccSpaceSignature *a, const IccSpaceSignature *b) {
    if (a->colorspace == 0 || a->colorspace != b->colorspace)
        return false;

    for (size_t sample = 0; sample < ICC_SPACE_SAMPLES; sample++)
        for (size_t intent = 0; intent < ICC_SPACE_INTENTS; intent++)
            if (distance_in_hundredths(a->lab[intent][sample], b->lab[intent][sample]) > SAME_SPACE_HUNDREDTHS)
                return false;

    return true;
}

bool icc_same_measurements(const IccSpaceSignature *a, const IccSpaceSignature *b) {
    if (a->colorspace == 0 || a->colorspace != b->colorspace)
        return false;

    double sum = 0, worst = 0;
    for (size_t sample = 0; sample < ICC_SPACE_SAMPLES; sample++) {
        double delta_e =
            distance_in_hundredths(a->lab[ICC_INTENT_RELATIVE][sample], b->lab[ICC_INTENT_RELATIVE][sample]) /
            100;
        sum += delta_e;
        worst = MAX(worst, delta_e);
    }

    return sum / ICC_SPACE_SAMPLES <= SAME_MEASUREMENTS_MEAN_DELTA_E &&
           worst <= SAME_MEASUREMENTS_WORST_DELTA_E;
}

int64_t icc_space_bucket(const IccSpaceSignature *signature) {
    /* The lightness of the first channel alone tells both primaries and inks apart. */
    int16_t lightness = signature->lab[ICC_INTENT_RELATIVE][FIRST_CHANNEL_SAMPLE][0];
    int64_t lightness_bucket = (int64_t)floor(lightness / SAME_SPACE_HUNDREDTHS);
    return (int64_t)signature->colorspace * BUCKETS_PER_COLORSPACE + lightness_bucket;
}

/* Writes a number as so many hex digits, and advances past them. */
static void write_hex(char **out, uint32_t number, size_t digits) {
    for (size_t i = digits; i > 0; i--) {
        (*out)[i - 1] = LOWER_HEX_DIGITS[number % 16];
        number /= 16;
    }
    *out += digits;
}

const char *icc_space_format(Arena *arena, const IccSpaceSignature *signature) {
    if (signature->colorspace == 0)
        return NULL;

    char text[SIGNATURE_DIGITS];
    char *end = text;
    write_hex(&end, signature->colorspace, COLORSPACE_DIGITS);
    for (size_t intent = 0; intent < ICC_SPACE_INTENTS; intent++)
        for (size_t sample = 0; sample < ICC_SPACE_SAMPLES; sample++)
            for (size_t i = 0; i < 3; i++)
                write_hex(&end, (uint16_t)signature->lab[intent][sample][i], VALUE_DIGITS);

    return arena_strndup(arena, text, sizeof text);
}

/* Reads a number of so many hex digits, which must be valid, and advances past them. */
static uint32_t read_hex(const char **text, size_t digits) {
    uint32_t number = 0;
    for (size_t i = 0; i < digits; i++) {
        char digit = (*text)[i];
        int value = digit <= '9' ? digit - '0' : digit - 'a' + 10;
        number = number * 16 + (uint32_t)value;
    }

    *text += digits;
    return number;
}

IccSpaceSignature icc_space_parse(const char *text) {
    IccSpaceSignature signature = {0};
    if (!text || strspn(text, LOWER_HEX_DIGITS) != SIGNATURE_DIGITS || text[SIGNATURE_DIGITS] != '\0')
        return signature;

    signature.colorspace = read_hex(&text, COLORSPACE_DIGITS);
    for (size_t intent = 0; intent < ICC_SPACE_INTENTS; intent++)
        for (size_t sample = 0; sample < ICC_SPACE_SAMPLES; sample++)
            for (size_t i = 0; i < 3; i++)
                signature.lab[intent][sample][i] = (int16_t)read_hex(&text, VALUE_DIGITS);

    return signature;
}

bool icc_profiles_have_same_space(const IccProfile *a, const IccProfile *b) {
    IccSpaceSignature first, second;
    return a->colorspace == b->colorspace && icc_space_signature(a, &first, &(Error){0}) >= 0 &&
           icc_space_signature(b, &second, &(Error){0}) >= 0 && icc_same_space(&first, &second);
}
