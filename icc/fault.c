#include "icc/fault.h"

#include "base/text.h"

bool icc_faults_have_room(Arena *arena, Problems *problems) {
    return problems && problems_have_room(arena, problems, SEVERITY_ERROR);
}

void icc_faults_append(Arena *arena, Problems *problems, Explanation summary, const char *advice) {
    Explanation explanation = summary;
    explanation_add_argument(arena, &explanation, "summary", summary.text);
    explanation.text = arena_printf(arena, "%s; %s", summary.text, advice);

    problems_append(arena, problems, SEVERITY_ERROR, explanation);
}

const char *icc_fault_summary(const Problem *problem) {
    const Explanation *explanation = &problem->explanation;
    return text_or(pairs_find(&explanation->arguments, "summary"), explanation->text);
}
