#include "client/colour/proof.h"

#include <lcms2.h>

#include "client/colour/transform.h"

#define BATCH_SIZE 1024
#define INKS_MAX 4
/* This is in Delta E. A profile's tables do not undo each other much more exactly. */
#define GAMUT_TOLERANCE 5

/* The first two make the proof. The others find the colours that are out of gamut: those for which the nearest
 * printable colour does not lead back to the wanted one. */
typedef enum ProofStage {
    PICTURE_TO_INKS,
    INKS_TO_SCREEN,
    PICTURE_TO_LAB,
    PICTURE_TO_NEAREST,
    NEAREST_TO_LAB,
    N_PROOF_STAGES,
} ProofStage;

typedef struct SoftProofer {
    Transform *stages[N_PROOF_STAGES];
} SoftProofer;

static void soft_proofer_done(SoftProofer *proofer) {
    for (size_t i = 0; i < N_PROOF_STAGES; i++)
        transform_free(proofer->stages[i]);
}

/* Perceptual and saturation lift the shadows to the paper's black as relative-bpc does, so those are not lost.
 */
static Intent intent_for_gamut_check(Intent intent) {
    bool keeps_shadows_as_they_are = intent == INTENT_AS_ABSOLUTE || intent == INTENT_AS_RELATIVE;
    return keeps_shadows_as_they_are ? intent : INTENT_AS_RELATIVE_BPC;
}

static int soft_proofer_open(SoftProofer *proofer, const Proof *proof, Error *err) {
    PixelSpace picture_space;
    int r = pixel_space_of_device(proof->source, &picture_space, err);
    if (r < 0)
        return r;

    PixelLayout inks = {.sample = SAMPLE_16};
    r = pixel_space_of_device(proof->printer, &inks.space, err);
    if (r < 0)
        return r;

    const PixelLayout screen = {.space = PIXEL_RGB, .sample = SAMPLE_8};
    const PixelLayout grey = {.space = PIXEL_GREY, .sample = SAMPLE_8, .padding = 2};
    const PixelLayout picture = picture_space == PIXEL_GREY ? grey : screen;
    const PixelLayout lab = {.space = PIXEL_LAB, .sample = SAMPLE_16};
    Intent on_screen = proof->paper_white ? INTENT_AS_ABSOLUTE : INTENT_AS_RELATIVE;
    Intent check = intent_for_gamut_check(proof->intent);

    const TransformSpec specs[N_PROOF_STAGES] = {
        [PICTURE_TO_INKS] = {.input = picture,
                             .output = inks,
                             .source = proof->source,
                             .destination = proof->printer,
                             .intent = proof->intent},
        [INKS_TO_SCREEN] = {.input = inks, .output = screen, .source = proof->printer, .intent = on_screen},
        [PICTURE_TO_LAB] = {.input = picture,
                            .output = lab,
                            .source = proof->source,
                            .intent = INTENT_AS_RELATIVE},
        [PICTURE_TO_NEAREST] = {.input = picture,
                                .output = inks,
                                .source = proof->source,
                                .destination = proof->printer,
                                .intent = check},
        [NEAREST_TO_LAB] = {.input = inks, .output = lab, .source = proof->printer, .intent = check},
    };

    for (size_t i = 0; i < N_PROOF_STAGES; i++) {
        r = transform_new(&specs[i], &proofer->stages[i], err);
        if (r < 0)
            return error_set(err, r, "lcms2 cannot convert the picture to this profile and back");
    }
    return 0;
}

static bool colours_differ(const uint16_t first[static 3], const uint16_t second[static 3]) {
    cmsCIELab a;
    cmsCIELab b;
    cmsLabEncoded2Float(&a, first);
    cmsLabEncoded2Float(&b, second);

    return cmsDeltaE(&a, &b) > GAMUT_TOLERANCE;
}

/* Returns how many of the pixels are out of gamut. */
static size_t proof_batch(const SoftProofer *proofer, bool marked, Pixel pixels[], size_t count) {
    uint16_t inks[BATCH_SIZE * INKS_MAX];
    uint16_t wanted[BATCH_SIZE][3];
    uint16_t reached[BATCH_SIZE][3];

    transform_apply(proofer->stages[PICTURE_TO_LAB], pixels, wanted, count);
    transform_apply(proofer->stages[PICTURE_TO_NEAREST], pixels, inks, count);
    transform_apply(proofer->stages[NEAREST_TO_LAB], inks, reached, count);

    transform_apply(proofer->stages[PICTURE_TO_INKS], pixels, inks, count);
    transform_apply(proofer->stages[INKS_TO_SCREEN], inks, pixels, count);

    size_t outside = 0;
    for (size_t i = 0; i < count; i++) {
        if (!colours_differ(wanted[i], reached[i]))
            continue;

        outside++;
        if (marked)
            pixels[i] = PROOF_MARK;
    }
    return outside;
}

int proof_apply(const Proof *proof, Pixel pixels[], size_t count, size_t *ret_outside, Error *err) {
    *ret_outside = 0;

    _cleanup_(soft_proofer_done) SoftProofer proofer = {0};
    int r = soft_proofer_open(&proofer, proof, err);
    if (r < 0)
        return r;

    for (size_t done = 0; done < count; done += BATCH_SIZE)
        *ret_outside += proof_batch(&proofer, proof->marked, pixels + done, MIN(count - done, BATCH_SIZE));
    return 0;
}
