#include "client/plan/parts.h"

#include "base/text.h"

void part_tree_done(PartTree *tree) {
    document_done(&tree->document);
}

const char *part_location_text(const PartTree *tree, Arena *arena, const Part *part) {
    if (tree->document.format == FORMAT_PDF)
        return arena_printf(arena, "the part in object %u", part->location);
    return arena_printf(arena, "the part at line %u", part->location);
}

const Value *part_value(const Part *part, const char *key) {
    FOREACH (property, &part->properties)
        if (streq(property->key, key))
            return property->value;

    return NULL;
}

void part_add_problem(PartTree *tree, const Part *part, Severity severity, Explanation finding) {
    Arena *arena = &tree->document.arena;
    if (!problems_have_room(arena, &tree->document.problems, severity))
        return;

    Explanation problem = {
        .code = finding.code,
        .text = arena_printf(arena, "%s: %s" WRITER_MUST_CORRECT, part_location_text(tree, arena, part),
                             finding.text),
    };

    const char *location_name = tree->document.format == FORMAT_PDF ? "object" : "line";
    explanation_add_argument(arena, &problem, location_name, arena_printf(arena, "%u", part->location));
    FOREACH (argument, &finding.arguments)
        explanation_add_argument(arena, &problem, arena_strdup(arena, argument->name), argument->value);

    problems_append(arena, &tree->document.problems, severity, problem);
}
