#include "client/settings/labels.h"

#include <glib/gi18n.h>

#include "base/text.h"

static const Pair inks[] = {{"PK", N_("Photo black")}, {"MK", N_("Matte black")}};
static const Pair intents[] = {{"perceptual", N_("Perceptual")},
                               {"relative-bpc", N_("Relative with black point compensation")},
                               {"relative", N_("Relative colorimetric")},
                               {"saturation", N_("Saturation")},
                               {"absolute", N_("Absolute colorimetric")}};

Pairs choices_with_unset(Arena *arena, const char *unset_label, Pairs choices) {
    Pairs all = {0};
    LIST_PUSH(arena, &all, (Pair){"", unset_label});
    FOREACH (choice, &choices)
        LIST_PUSH(arena, &all, *choice);
    return all;
}

static Pairs translated(Arena *arena, const Pair table[], size_t count) {
    Pairs choices = {0};
    for (size_t i = 0; i < count; i++)
        LIST_PUSH(arena, &choices, (Pair){table[i].name, _(table[i].value)});
    return choices;
}

Pairs ink_choices(Arena *arena) {
    return translated(arena, inks, ELEMENTSOF(inks));
}

Pairs intent_choices(Arena *arena) {
    return translated(arena, intents, ELEMENTSOF(intents));
}

static const char *label_in(const Pair table[], size_t count, const char *code) {
    for (size_t i = 0; i < count; i++)
        if (strcaseeq(table[i].name, code))
            return _(table[i].value);
    return code;
}

const char *ink_label(const char *code) {
    return label_in(inks, ELEMENTSOF(inks), code);
}

const char *intent_label(const char *code) {
    return label_in(intents, ELEMENTSOF(intents), code);
}

const char *parts_join(Arena *arena, const char *const parts[], size_t count) {
    Strings present = {0};
    for (size_t i = 0; i < count; i++)
        if (!isempty(parts[i]))
            LIST_PUSH(arena, &present, parts[i]);
    return strings_join(arena, &present, " · ");
}

const char *sentence(Arena *arena, const char *message) {
    if (isempty(message))
        return "";

    /* A file's or a program's name keeps its own spelling. */
    size_t letters = strspn(message, "abcdefghijklmnopqrstuvwxyz");
    bool starts_with_word = message[letters] == ' ' && !startswith(message, "iccmatch");
    int first = starts_with_word ? g_ascii_toupper(message[0]) : message[0];

    bool has_ending = strchr(".?", message[strlen(message) - 1]);
    return text_printable(arena, arena_printf(arena, "%c%s%s", first, message + 1, has_ending ? "" : "."));
}
