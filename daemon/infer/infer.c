#include "daemon/infer/infer.h"

#include "base/text.h"
#include "daemon/infer/infer-media.h"
#include "daemon/infer/measurements.h"
#include "daemon/infer/named-space.h"
#include "daemon/infer/unread.h"

static const char *const topic_names[N_TOPICS] = {
    [TOPIC_PAPER] = NAME_PAPER,           [TOPIC_SECOND_PAPER] = NAME_PAPER,
    [TOPIC_MEDIA_TYPE] = NAME_MEDIA_TYPE, [TOPIC_FINISH] = NAME_FINISH,
    [TOPIC_WEIGHT] = NAME_WEIGHT,         [TOPIC_INK] = NAME_INK,
    [TOPIC_RESOLUTION] = NAME_RESOLUTION, [TOPIC_QUALITY] = NAME_QUALITY,
};

#define PRINTER_BIT (1U << N_TOPICS)
#define EVERYTHING (2 * PRINTER_BIT - 1)
#define PAPER_BITS (1U << TOPIC_PAPER | 1U << TOPIC_SECOND_PAPER | 1U << TOPIC_MEDIA_TYPE)
#define MEDIA_BITS (PAPER_BITS | 1U << TOPIC_FINISH | 1U << TOPIC_WEIGHT)

typedef struct InferenceState {
    const Registry *registry;
    Arena *arena;
    Strings printers;
    Evidence printer_evidence;
    InferredValue values[N_TOPICS];
    EvidenceSource places[N_TOPICS]; /* where each value was found */
    bool conflicting[N_TOPICS], has_name;
    Statements unread_printers;
    Statement unread_paper, lab;
} InferenceState;

static const char *without_extension(Arena *arena, const char *name) {
    while (text_has_suffix(name, ".icc") || text_has_suffix(name, ".icm"))
        name = arena_strndup(arena, name, strlen(name) - 4);
    return name;
}

static void merge_value(InferenceState *inference, NameTopic topic, InferredValue found, EvidenceSource place,
                        bool peer) {
    InferredValue *known = &inference->values[topic];
    bool refines =
        peer && topic == TOPIC_FINISH && streq(known->value, "ct") && !text_in_list(found.value, "ct no np");
    bool coarser = topic == TOPIC_FINISH && streq(found.value, "ct") && !text_in_list(known->value, "no np");
    /* Descriptions get cut short; the file name then has the whole product. */
    refines |= peer && topic == TOPIC_PAPER && known->value && !isempty(startswith(found.value, known->value));
    if (!known->value || refines || (peer && known->looked_up && !found.looked_up)) {
        *known = found;
        inference->places[topic] = place;
    } else if (peer && !found.looked_up && topic != TOPIC_PAPER && !coarser &&
               !streq(known->value, found.value))
        inference->conflicting[topic] = true;
}

/* The paper is taken from the place that names the printer: the other one is often a working title. */
static void note_unread(InferenceState *inference, EvidenceSource place, const TokenizedName *name,
                        bool leading) {
    Arena *arena = inference->arena;
    Strings printers = unread_printers(name);
    if (leading && name->printer->models.count > 0)
        inference->unread_printers.count = 0;
    if (!leading && inference->printers.count > 0)
        printers.count = 0;
    FOREACH (printer, &printers)
        LIST_PUSH(arena, &inference->unread_printers,
                  (Statement){NAME_PRINTER, *printer, evidence_from_words(place, *printer)});
    FOREACH (token, name->tokens) {
        const char *lab = token_as(token, WORD_LAB);
        if (lab)
            inference->lab = (Statement){NAME_PRINTER, lab, evidence_from_words(place, lab)};
    }
    if (!leading)
        return;
    const char *words = unread_paper(name), *maker = name->printer->maker;
    inference->unread_paper = (Statement){0};
    /* A printer maker's own "Matte" is one particular paper. */
    if (words)
        inference->unread_paper =
            (Statement){NAME_PAPER, maker && !name->brand ? arena_printf(arena, "%s %s", maker, words) : words,
                        evidence_from_words(place, words)};
}

static bool tells_of_paper(const Tokens *tokens) {
    FOREACH (token, tokens)
        if ((token_as(token, WORD_PAPER) && !token_as(token, WORD_WEAK)) ||
            (token_as(token, WORD_BRAND) && !token_as(token, WORD_MAKER)))
            return true;
    return false;
}

/* Earlier places win. A peer of the earlier ones also cancels what it contradicts. */
static void read_place(InferenceState *inference, EvidenceSource place, const char *text, unsigned topics,
                       bool peer) {
    Arena *arena = inference->arena;
    const Vocabulary *vocabulary = &inference->registry->vocabulary;
    InferredValue found[N_TOPICS];
    if (isempty(text))
        return;
    Tokens tokens = tokenize(arena, vocabulary, text);
    InferredPrinter printer = infer_printer(arena, vocabulary, &tokens);
    TokenizedName name = {.arena = arena, .vocabulary = vocabulary, .tokens = &tokens, .printer = &printer};
    bool leading = !inference->has_name || (inference->printers.count == 0 && printer.models.count > 0);
    bool wider =
        inference->printers.count == 0 || (peer && printer.models.count > inference->printers.count &&
                                           strings_contain(&printer.models, inference->printers.items[0]));
    if ((topics & PRINTER_BIT) && printer.models.count > 0 && wider) {
        inference->printers = printer.models;
        inference->printer_evidence =
            evidence_from_words(place, tokens_source(arena, &tokens, printer.first, printer.end - 1));
    }
    infer_media(&name, found);
    if (peer)
        note_unread(inference, place, &name, leading);
    inference->has_name = true;
    /* Tags hold all sorts of things, such as "Digital Photo". */
    if (!peer && !tells_of_paper(&tokens))
        topics &= ~PAPER_BITS;
    for (NameTopic topic = 0; topic < N_TOPICS; topic++) {
        if (!found[topic].value || !(topics & 1U << topic))
            continue;
        merge_value(inference, topic, found[topic], place, peer);
    }
}

/* A link's name tells of both its ends: "sRGB to Photo Rag". */
static const char *destination_part(const char *name) {
    for (const char *c = name + strlen(name); c > name; c--)
        if ((strchr(" _-", c[-1]) && strncasecmp(c, "to", 2) == 0 && c[2] && strchr(" _-", c[2])) ||
            startswith(c, "->"))
            return c + 2;
    return name;
}

static void read_names(InferenceState *inference, const IccProfile *profile, const char *file_name) {
    Arena *arena = inference->arena;
    const char *description = without_extension(arena, text_or(icc_text_pick(&profile->description, NULL), ""));
    file_name = without_extension(arena, text_escape_invalid(arena, file_name));
    if (profile->device_class == fourcc("link")) {
        description = destination_part(description);
        file_name = destination_part(file_name);
    }
    read_place(inference, EVIDENCE_DESCRIPTION, description, EVERYTHING, /* peer= */ true);
    if (!streq(description, file_name))
        read_place(inference, EVIDENCE_FILE_NAME, file_name, EVERYTHING, /* peer= */ true);
}

static void read_tags(InferenceState *inference, const IccProfile *profile) {
    Arena *arena = inference->arena;
    const char *maker = icc_text_pick(&profile->manufacturer, NULL),
               *model = icc_text_pick(&profile->model, NULL);
    const InferredValue *found = inference->values;
    /* Tags are often left over from a template or another paper's chart. */
    unsigned open =
        found[TOPIC_PAPER].value || found[TOPIC_FINISH].value ? EVERYTHING & ~MEDIA_BITS : EVERYTHING;
    if (maker || model)
        read_place(inference, EVIDENCE_DEVICE_TAGS,
                   arena_printf(arena, "%s %s", text_or(maker, ""), text_or(model, "")), open,
                   /* peer= */ false);
    read_place(inference, EVIDENCE_TARG_TAG, targ_print_conditions(arena, profile),
               (found[TOPIC_PAPER].value ? open : EVERYTHING) & ~PAPER_BITS,
               /* peer= */ false);
    if (inference->printers.count > 0 && found[TOPIC_PAPER].value && found[TOPIC_FINISH].value)
        return;

    CxfNotes notes = cxf_notes(arena, profile);
    read_place(inference, EVIDENCE_CXF_PRINTER_NAME, notes.printer_name, PRINTER_BIT, /* peer= */ false);
    read_place(inference, EVIDENCE_CXF_PRINTER_TYPE, notes.printer_type, PRINTER_BIT, /* peer= */ false);
    /* The surface is often left as it was, so only "Matte" is believed against a named paper. */
    bool credible = (strcaseeq(notes.surface, "Matte") && !streq(found[TOPIC_INK].value, "PK")) ||
                    (strcaseeq(notes.surface, "Glossy") && !found[TOPIC_PAPER].value &&
                     !streq(found[TOPIC_INK].value, "MK"));
    read_place(inference, EVIDENCE_CXF_PAPER_TYPE, notes.paper, MEDIA_BITS & open, /* peer= */ false);
    if (credible)
        read_place(inference, EVIDENCE_CXF_PAPER, notes.surface, 1U << TOPIC_FINISH, /* peer= */ false);
}

InferredStatements infer_statements(const Registry *registry, Arena *arena, const IccProfile *profile,
                                    const char *file_name) {
    InferenceState inference = {.registry = registry, .arena = arena};
    InferredStatements all = {0};
    bool output = profile->device_class == fourcc("prtr");
    if (!output && profile->device_class != fourcc("link"))
        return (InferredStatements){.read = named_space_infer(registry, arena, profile)};
    read_names(&inference, profile, file_name);
    if (inference.lab.name && inference.printers.count == 0)
        LIST_PUSH(arena, &all.implied, inference.lab);
    else if (output)
        all.unread = inference.unread_printers;
    if (output)
        read_tags(&inference, profile);
    if (output && inference.unread_paper.name && !inference.values[TOPIC_PAPER].value)
        LIST_PUSH(arena, &all.unread, inference.unread_paper);
    FOREACH (model, &inference.printers)
        LIST_PUSH(arena, &all.read, (Statement){NAME_PRINTER, *model, inference.printer_evidence});
    for (NameTopic topic = 0; topic < N_TOPICS; topic++) {
        const InferredValue *inferred = &inference.values[topic];
        if (!inferred->value || inference.conflicting[topic])
            continue;
        if (inferred->looked_up && (topic == TOPIC_WEIGHT || topic == TOPIC_INK))
            LIST_PUSH(arena, &all.implied,
                      (Statement){topic_names[topic], inferred->value, evidence_from_fact(NAME_PAPER)});
        else
            LIST_PUSH(arena, &all.read,
                      (Statement){topic_names[topic], inferred->value,
                                  evidence_from_words(inference.places[topic], inferred->words)});
    }
    return all;
}
