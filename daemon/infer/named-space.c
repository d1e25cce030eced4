#include "daemon/infer/named-space.h"

#include <fnmatch.h>

#include "base/text.h"

static IccSpace space_of(Arena *arena, const IccProfile *profile) {
    IccSpace space;
    arena->failed |= icc_space_of(profile, &space, &(Error){0}) == -ENOMEM;
    return space;
}

static bool is_called(Arena *arena, const Value *item, const char *description) {
    const char *squashed = text_squash(arena, description);
    if (text_has_suffix(description, ".icc") || text_has_suffix(description, ".icm"))
        squashed = text_squash(arena, arena_strndup(arena, description, strlen(description) - 4));
    VALUE_FOREACH (pattern, value_get(item, "descriptions"))
        if (fnmatch(text_or(value_as_string(pattern->value), ""), squashed, 0) == 0)
            return true;
    return false;
}

Statements named_space_infer(const Registry *registry, Arena *arena, const IccProfile *profile) {
    const RegistryEntry *entry = registry_find(registry, arena, NAME_SPACE);
    const char *description = text_or(icc_text_pick(&profile->description, NULL), "");
    IccSpace space = space_of(arena, profile);
    Statements spaces = {0};
    FOREACH (named, &registry->spaces)
        if (icc_same_space(&named->space, &space))
            LIST_PUSH(arena, &spaces, (Statement){NAME_SPACE, named->code, {.source = EVIDENCE_COLOURS}});
    VALUE_FOREACH (item, entry ? entry->values : NULL) {
        const char *code = value_get_string(item->value, "value");
        if (code && !value_get(item->value, "colors") && is_called(arena, item->value, description))
            LIST_PUSH(arena, &spaces,
                      (Statement){NAME_SPACE, code, evidence_from_words(EVIDENCE_DESCRIPTION, description)});
    }
    return spaces;
}

bool named_space_is_refuted(const Registry *registry, Arena *arena, const IccProfile *profile,
                            const char *code) {
    FOREACH (named, &registry->spaces)
        if (strcaseeq(code, named->code)) {
            IccSpace space = space_of(arena, profile);
            return space.colorspace != 0 && !icc_same_space(&named->space, &space);
        }
    return false;
}
