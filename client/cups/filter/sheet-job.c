#include "client/cups/filter/sheet-job.h"

#include "base/file.h"
#include "client/cups/filter/worker.h"
#include "client/render/job-folder.h"
#include "client/render/pdf-sheets.h"

#define ORDER_MAX (16 * MIB)
#define MIXED_SHEET                                                                                            \
    "a page for a press shares a sheet with another kind of page, which then prints as on that press too; "    \
    "print one page to a sheet"

/* This is plain data, because it comes from a worker. The order can be long, and comes in a file. */
typedef struct PreparedSheets {
    RenderPlan plan;
    bool has_mixed_sheet;
} PreparedSheets;

static const char *order_path(Arena *arena, const SheetTask *task) {
    return path_join(arena, task->folder, "order");
}

/* This runs in the worker. */
static int prepare_sheets(Arena *arena, const SheetTask *task, PreparedSheets *sheets, Error *err) {
    _cleanup_(buffer_done) Buffer order = {0};
    int r = pdf_prepare_sheets(task, &sheets->plan, &order, &sheets->has_mixed_sheet, err);
    if (r < 0 || order.size == 0)
        return r;

    return job_file_write(order_path(arena, task), buffer_span(&order), err);
}

static int prepare_in_worker(Attempt *attempt, const SheetTask *task, Error *err) {
    Arena *arena = attempt->task->arena;
    PreparedSheets sheets = {.plan = attempt->plan.render};

    Worker worker;
    if (worker_fork_alone(&worker) == WORKER_CHILD)
        worker_exit(&worker, prepare_sheets(arena, task, &sheets, err), &sheets, sizeof sheets, err);

    _cleanup_(buffer_done) Buffer order = {0};
    int r = worker_wait(&worker, &sheets, sizeof sheets, err);
    if (r >= 0 && sheets.plan.n_sets > 1)
        r = file_read(order_path(arena, task), ORDER_MAX, &order, err);
    if (r < 0)
        return r;

    attempt->plan.render = sheets.plan;
    attempt->sheet_order = buffer_to_arena(&order, arena);

    /* The job's record leaves out the sets of which no page is printed. */
    for (size_t set = 0; sheets.plan.n_sets > 1 && set < sheets.plan.n_sets; set++)
        if (!sheets.plan.sets[set].has_own_document)
            attempt->plan.summary.sets[set] = (SetSummary){0};

    if (sheets.has_mixed_sheet && attempt->task->context.circumstances.strict)
        attempt_give_up(attempt, MIXED_SHEET);
    else if (sheets.has_mixed_sheet)
        cups_log(LEVEL_WARNING, MIXED_SHEET);
    return 0;
}

void sheet_job_prepare(Attempt *attempt, const GhostscriptRun *stock) {
    const RenderPlan *plan = &attempt->plan.render;
    bool is_pdf = document_recognise_file(stock->document) == FORMAT_PDF;
    if (plan->n_sets == 0 || plan->is_picture || (!is_pdf && plan->n_sets == 1))
        return;

    SheetTask task = {
        .sheets = stock->document,
        .folder = attempt->task->context.folder,
        .two_sided = argument_value(&stock->arguments, "-dDuplex") != NULL,
    };
    Error err;
    if (prepare_in_worker(attempt, &task, &err) >= 0)
        return;

    if (plan->n_sets > 1 || plan->tags_jpegs)
        attempt_give_up(attempt, err.message);
    else
        cups_log(LEVEL_WARNING, "black may be printed in all inks, because the document cannot be changed: %s",
                 err.message);
}
