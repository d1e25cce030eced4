#include "client/cups/queue/option-matrix.h"

#include "base/text.h"
#include "client/cups/ppd/driver-options.h"
#include "client/cups/queue/driver-choices.h"
#include "client/cups/queue/simulate.h"
#include "client/lookup/job-request.h"

#define CELLS_MAX 20000

/* Returns NULL for an attribute that is absent or empty. */
static const char *ppd_attribute(Arena *arena, ppd_file_t *ppd, const char *name) {
    const ppd_attr_t *found = ppdFindAttr(ppd, name, NULL);
    return found && !isempty(found->value) ? arena_strdup(arena, found->value) : NULL;
}

/* Without a keyword, or without an option of that keyword, the axis has the default as its only choice. */
static MatrixAxis axis_of_option(Arena *arena, ppd_file_t *ppd, const char *keyword) {
    MatrixAxis axis = {.default_choice = ""};
    if (keyword) {
        axis.default_choice = text_or(ppd_attribute(arena, ppd, arena_printf(arena, "Default%s", keyword)), "");
        axis.choices = choices_all(arena, ppdFindOption(ppd, keyword));
    }

    if (axis.choices.count > 0)
        axis.option = keyword;
    else
        LIST_PUSH(arena, &axis.choices, axis.default_choice);
    return axis;
}

static const char *quality_or_resolution(ppd_file_t *ppd) {
    const ppd_option_t *quality = quality_option(ppd);
    if (quality)
        return quality->keyword;
    return ppdFindOption(ppd, "Resolution") ? "Resolution" : NULL;
}

MatrixAxes axes_of_media(Arena *arena, ppd_file_t *ppd) {
    const ppd_option_t *medium = medium_option(ppd);

    MatrixAxes axes = {0};
    LIST_PUSH(arena, &axes, axis_of_option(arena, ppd, medium ? medium->keyword : NULL));
    LIST_PUSH(arena, &axes, axis_of_option(arena, ppd, quality_or_resolution(ppd)));
    return axes;
}

MatrixAxes axes_of_qualifiers(Arena *arena, ppd_file_t *ppd) {
    const char *colour = ppd_attribute(arena, ppd, "DefaultColorModel") ? "ColorModel" : "ColorSpace";
    const char *const usual[MATRIX_AXES_MAX] = {colour, "MediaType", "Resolution"};

    MatrixAxes axes = {0};
    for (size_t i = 0; i < MATRIX_AXES_MAX; i++) {
        const char *named = ppd_attribute(arena, ppd, arena_printf(arena, "cupsICCQualifier%zu", i + 1));
        LIST_PUSH(arena, &axes, axis_of_option(arena, ppd, text_or(named, usual[i])));
    }
    return axes;
}

/* Sets the choices of the cell with this number, and returns the job options that make them. */
static const char *choose_combination(Arena *arena, const MatrixAxes *axes, size_t number, const char *options,
                                      MatrixCell *cell) {
    for (size_t i = axes->count; i-- > 0;) {
        const MatrixAxis *axis = &axes->items[i];
        cell->choices[i] = axis->choices.items[number % axis->choices.count];
        number /= axis->choices.count;

        if (axis->option)
            options = arena_printf(arena, "%s %s='%s'", options, axis->option, cell->choices[i]);
    }
    return options;
}

static int fill_cell(const ServiceProxy *service, Arena *arena, const Job *job, MatrixCell *cell, Error *err) {
    cell->conditions = job->conditions;
    if (job->output.model == MODEL_UNKNOWN)
        return 0;

    int r = job_select(service, arena, job, &cell->answer, err);
    if (r < 0)
        return r;

    const Match *best = answer_best(&cell->answer);
    cell->profile = best ? &best->profile : NULL;
    return 0;
}

int option_matrix_fill(const ServiceProxy *service, Arena *arena, const Queue *queue, const MatrixAxes *axes,
                       const char *options, MatrixCells *ret, Error *err) {
    *ret = (MatrixCells){0};

    size_t total = 1;
    FOREACH (axis, axes)
        total *= axis->choices.count;
    if (total > CELLS_MAX)
        return error_set(err, -E2BIG, "%s has more than the limit of %d combinations", queue->name, CELLS_MAX);

    for (size_t number = 0; number < total && !arena->failed; number++) {
        MatrixCell cell = {0};
        Job job = job_simulate(arena, queue, choose_combination(arena, axes, number, options, &cell));

        int r = fill_cell(service, arena, &job, &cell, err);
        if (r < 0)
            return r;
        LIST_PUSH(arena, ret, cell);
    }
    return arena_check(arena, err);
}
