#include "client/colour/intent.h"

#include "base/text.h"

static const struct {
    const char *name;
    uint32_t icc_number;
} intents[] = {
    [INTENT_UNSET] = {"auto", 1},
    [INTENT_AS_PERCEPTUAL] = {"perceptual", 0},
    [INTENT_AS_RELATIVE] = {"relative", 1},
    [INTENT_AS_RELATIVE_BPC] = {"relative-bpc", 1},
    [INTENT_AS_SATURATION] = {"saturation", 2},
    [INTENT_AS_ABSOLUTE] = {"absolute", 3},
};

const char *intent_name(Intent intent) {
    return intents[intent].name;
}

bool intent_parse(const char *text, Intent *ret) {
    _cleanup_(arena_done) Arena arena = {0};
    const char *squashed = text_squash(&arena, text);

    for (size_t i = 0; i < ELEMENTSOF(intents); i++) {
        /* The two endings are those of "RelativeColorimetric" and "Automatic". */
        const char *rest = startswith(squashed, text_squash(&arena, intents[i].name));
        if (rest && (!*rest || text_in_list(rest, "colorimetric matic"))) {
            *ret = (Intent)i;
            return true;
        }
    }
    return false;
}

uint32_t intent_number(Intent intent) {
    return intents[intent].icc_number;
}

bool intent_compensates(Intent intent) {
    return intent == INTENT_UNSET || intent == INTENT_AS_RELATIVE_BPC;
}
