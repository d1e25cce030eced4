#include "daemon/api/explain-evidence.h"

#include "base/text.h"

/* A text that inference reads words from. */
typedef struct TextPlace {
    const char *keyword; /* for programs */
    const char *label;   /* for people */
} TextPlace;

static const TextPlace text_places[N_EVIDENCE_SOURCES] = {
    [EVIDENCE_DESCRIPTION] = {"description", "description"},
    [EVIDENCE_FILE_NAME] = {"file-name", "file name"},
    [EVIDENCE_DEVICE_TAGS] = {"device-tags", "dmnd/dmdd"},
    [EVIDENCE_TARG_TAG] = {"targ", "targ"},
    [EVIDENCE_CXF_PRINTER_NAME] = {"cxf-printer-name", "CxF PrinterName"},
    [EVIDENCE_CXF_PRINTER_TYPE] = {"cxf-printer-type", "CxF PrinterType"},
    [EVIDENCE_CXF_PAPER_TYPE] = {"cxf-paper-type", "CxF PaperType"},
    [EVIDENCE_CXF_PAPER] = {"cxf-paper", "CxF Paper"},
};

/* A listing has thousands of these, so the arguments are not copied as EXPLAIN() would. */
static Explanation explain_words(Arena *arena, const Evidence *evidence) {
    const TextPlace *place = &text_places[evidence->source];
    const char *words = text_or(evidence->detail, "");

    Explanation explanation = {.code = "words", .text = arena_printf(arena, "%s: \"%s\"", place->label, words)};
    LIST_PUSH(arena, &explanation.arguments, (Pair){"place", place->keyword});
    LIST_PUSH(arena, &explanation.arguments, (Pair){"words", words});
    return explanation;
}

static Explanation explain_source(Arena *arena, const Evidence *evidence) {
    switch (evidence->source) {
    case EVIDENCE_NONE:
        return (Explanation){.code = "unknown", .text = ""};
    case EVIDENCE_OWN_DATABASE:
        return (Explanation){.code = "assigned", .text = "assigned"};
    case EVIDENCE_SYSTEM_DATABASE:
        return (Explanation){.code = "assigned-for-system", .text = "assigned for the system"};
    case EVIDENCE_TABLE:
        return EXPLAIN(arena, "table", "{path}, row {row}", evidence->detail,
                       arena_printf(arena, "%u", evidence->row));
    case EVIDENCE_META_TAG:
        return (Explanation){.code = "meta-tag", .text = "meta tag"};
    case EVIDENCE_OTHER_FACT:
        return EXPLAIN(arena, "implied", "{name}", evidence->detail);
    case EVIDENCE_PRINTER_PARTS:
        return (Explanation){.code = "printer-parts", .text = ""};
    case EVIDENCE_COLOURS:
        return (Explanation){.code = "colors", .text = "its colours"};
    default:
        return explain_words(arena, evidence);
    }
}

Explanation explain_evidence(Arena *arena, const Fact *fact) {
    Explanation own = explain_source(arena, &fact->evidence);
    if (!fact->inherited)
        return own;

    Explanation inherited = EXPLAIN(arena, "destination", "from the destination ({evidence})", own.text);
    explanation_add_argument(arena, &inherited, "evidence_code", own.code);
    FOREACH (argument, &own.arguments)
        LIST_PUSH(arena, &inherited.arguments, *argument);
    return inherited;
}
