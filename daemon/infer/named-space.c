#include "daemon/infer/named-space.h"

#include <fnmatch.h>

#include "base/text.h"

/* The result's `colorspace` is 0 if the profile's colours cannot be evaluated. */
static IccSpaceSignature evaluate_space(Arena *arena, const IccProfile *profile) {
    IccSpaceSignature space;
    Error ignored;

    if (icc_space_signature(profile, &space, &ignored) == -ENOMEM)
        arena->failed = true;
    return space;
}

/* Returns whether a description fits one of the shell patterns in a space's "descriptions". */
static bool matches_description(Arena *arena, const Value *space, const char *description) {
    if (text_has_suffix(description, ".icc") || text_has_suffix(description, ".icm"))
        description = arena_strndup(arena, description, strlen(description) - strlen(".icc"));
    const char *squashed = text_squash(arena, description);

    VALUE_FOREACH (pattern, value_get(space, "descriptions"))
        if (fnmatch(text_or(value_as_string(pattern->value), ""), squashed, 0) == 0)
            return true;
    return false;
}

static void add_spaces_by_colours(const Registry *registry, Arena *arena, const IccProfile *profile,
                                  Statements *spaces) {
    IccSpaceSignature space = evaluate_space(arena, profile);

    FOREACH (named, &registry->spaces)
        if (icc_same_space(&named->space, &space))
            LIST_PUSH(arena, spaces, (Statement){NAME_SPACE, named->code, {.source = EVIDENCE_COLOURS}});
}

static void add_spaces_by_description(const Registry *registry, Arena *arena, const IccProfile *profile,
                                      Statements *spaces) {
    const RegistryEntry *entry = registry_find(registry, arena, NAME_SPACE);
    if (!entry)
        return;

    const char *description = text_or(icc_text_pick(&profile->description, NULL), "");
    Evidence evidence = evidence_from_words(EVIDENCE_DESCRIPTION, description);

    VALUE_FOREACH (item, entry->values) {
        const char *code = value_get_string(item->value, "value");
        if (code && !value_get(item->value, "colors") && matches_description(arena, item->value, description))
            LIST_PUSH(arena, spaces, (Statement){NAME_SPACE, code, evidence});
    }
}

Statements named_space_infer(const Registry *registry, Arena *arena, const IccProfile *profile) {
    Statements spaces = {0};

    add_spaces_by_colours(registry, arena, profile, &spaces);
    add_spaces_by_description(registry, arena, profile, &spaces);
    return spaces;
}

bool named_space_is_refuted(const Registry *registry, Arena *arena, const IccProfile *profile,
                            const char *code) {
    FOREACH (named, &registry->spaces) {
        if (!strcaseeq(code, named->code))
            continue;

        IccSpaceSignature space = evaluate_space(arena, profile);
        return space.colorspace != 0 && !icc_same_space(&named->space, &space);
    }
    return false;
}
