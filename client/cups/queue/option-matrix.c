#include "client/cups/queue/option-matrix.h"

#include "base/text.h"
#include "client/cups/ppd/driver-options.h"
#include "client/cups/queue/simulate.h"
#include "client/lookup/job-request.h"

#define CELLS_MAX 20000

static const char *attribute(Arena *arena, ppd_file_t *ppd, const char *name) {
    const ppd_attr_t *found = ppdFindAttr(ppd, name, NULL);
    return found && !isempty(found->value) ? arena_strdup(arena, found->value) : NULL;
}

static void add_axis(Arena *arena, ppd_file_t *ppd, const char *name, MatrixAxes *axes) {
    const ppd_option_t *option = name ? ppdFindOption(ppd, name) : NULL;
    MatrixAxis axis = {
        .preset = name ? text_or(attribute(arena, ppd, arena_printf(arena, "Default%s", name)), "") : ""};
    for (int i = 0; option && i < option->num_choices; i++)
        LIST_PUSH(arena, &axis.choices, arena_strdup(arena, option->choices[i].choice));
    if (axis.choices.count > 0)
        axis.option = name;
    else
        LIST_PUSH(arena, &axis.choices, axis.preset);
    LIST_PUSH(arena, axes, axis);
}

MatrixAxes axes_of_media(Arena *arena, ppd_file_t *ppd) {
    const ppd_option_t *quality = quality_option(ppd), *medium = medium_option(ppd);
    MatrixAxes axes = {0};
    add_axis(arena, ppd, medium ? medium->keyword : NULL, &axes);
    add_axis(arena, ppd,
             quality                            ? quality->keyword
             : ppdFindOption(ppd, "Resolution") ? "Resolution"
                                                : NULL,
             &axes);
    return axes;
}

MatrixAxes axes_of_qualifiers(Arena *arena, ppd_file_t *ppd) {
    const char *const usual[AXES_MAX] = {
        attribute(arena, ppd, "DefaultColorModel") ? "ColorModel" : "ColorSpace", "MediaType", "Resolution"};
    MatrixAxes axes = {0};
    for (size_t i = 0; i < AXES_MAX; i++)
        add_axis(arena, ppd,
                 text_or(attribute(arena, ppd, arena_printf(arena, "cupsICCQualifier%zu", i + 1)), usual[i]),
                 &axes);
    return axes;
}

static int fill_cell(IccmatchClient *client, Arena *arena, const Job *job, MatrixCell *cell, Error *err) {
    cell->conditions = job->conditions;
    cell->answer = answer_of_none(arena);
    int r = raster_format_model(&job->form) == MODEL_UNKNOWN
                ? 0
                : question_ask(client, arena, job_request(ICCMATCH_SELECT, job), &cell->answer, err);
    cell->match = value_at(value_get(cell->answer, "matches"), 0);
    return r;
}

int option_matrix_fill(IccmatchClient *client, Arena *arena, const Queue *queue, const MatrixAxes *axes,
                       const char *options, MatrixCells *ret, Error *err) {
    size_t total = 1;
    *ret = (MatrixCells){0};
    FOREACH (axis, axes)
        total *= axis->choices.count;
    if (total > CELLS_MAX)
        return error_set(err, -E2BIG, "%s has more than the limit of %d combinations", queue->name, CELLS_MAX);
    for (size_t number = 0; number < total && !arena->failed; number++) {
        const char *text = options;
        MatrixCell cell = {0};
        for (size_t i = axes->count, rest = number; i-- > 0; rest /= axes->items[i].choices.count) {
            const MatrixAxis *axis = &axes->items[i];
            cell.choices[i] = axis->choices.items[rest % axis->choices.count];
            if (axis->option)
                text = arena_printf(arena, "%s %s='%s'", text, axis->option, cell.choices[i]);
        }
        Job job = job_simulate(arena, queue, text);
        int r = fill_cell(client, arena, &job, &cell, err);
        if (r < 0)
            return r;
        LIST_PUSH(arena, ret, cell);
    }
    return arena_check(arena, err);
}
