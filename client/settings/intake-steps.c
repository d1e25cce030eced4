#include "client/settings/intake-steps.h"

#include "base/file.h"
#include "base/text.h"
#include "client/cups/ppd/driver-options.h"
#include "client/install/elevate.h"

static Arena arena;
static Intake intake;

static void end(void) {
    intake_done(&intake);
    arena_done(&arena);
    intake = (Intake){0};
}

static int begin_for(const Step *step, const char *queue, Error *err) {
    _cleanup_(iccmatch_client_freep) IccmatchClient *reader = NULL;
    Strings paths = {0};
    end();
    /* In a build tree, libtool keeps this program one folder down. */
    const char *daemon =
        text_or(path_beside_program(&arena, "iccmatchd"), path_beside_program(&arena, "../iccmatchd"));
    if (iccmatch_client_new(ICCMATCH_SERVICE_PRIVATE, &reader) < 0 ||
        (daemon && iccmatch_client_set(reader, ICCMATCH_SETTING_DAEMON, daemon) < 0))
        return error_memory(err);
    FOREACH (path, &step->paths)
        LIST_PUSH(&arena, &paths, arena_strdup(&arena, *path));
    intake.site = (Site){&arena, *step->task.service, .queue = *queue ? arena_strdup(&arena, queue) : NULL};
    return intake_begin(&intake, &paths, &(ServiceProxy){.client = reader}, err);
}

static bool has_use(void) {
    FOREACH (row, &intake.rows)
        if (row->standing == STANDING_OFFERED || (row->standing == STANDING_IN_DOUBT && row->printer))
            return true;
    return false;
}

static int begin(const Step *step, Error *err) {
    FOREACH (queue, &step->queues) {
        int r = begin_for(step, *queue, err);
        if (step->queues.count == 1 || (r < 0 && queue == step->queues.items) || (r >= 0 && has_use()))
            return r;
    }
    return begin_for(step, step->queues.count > 0 ? step->queues.items[0] : "", err);
}

static void copy_state(Step *step) {
    Arena *own = &step->task.arena;
    Pairs media = driver_media(own, intake.queue.ppd);
    FOREACH (medium, &media)
        LIST_PUSH(own, &step->media, (Pair){arena_strdup(own, medium->name), arena_strdup(own, medium->value)});
    FOREACH (row, &intake.rows) {
        Catch *file = arena_alloc(own, 1, sizeof *file);
        if (!file)
            return;
        file->name = arena_strdup(own, row->file->name);
        LIST_PUSH(own, &step->rows,
                  (IntakeRow){file, .standing = row->standing, arena_strdup(own, row->paper),
                              arena_strdup(own, row->printer), arena_strdup(own, row->medium),
                              arena_strdup(own, row->ink), arena_strdup(own, row->remark),
                              .unread = arena_strdup(own, row->unread)});
    }
    FOREACH (note, &intake.site.notes)
        LIST_PUSH(own, &step->notes, arena_strdup(own, *note));
    step->queue = arena_strdup(own, intake.site.queue);
    step->caveat = intake_caveat(&intake);
}

static void rehearse(Step *step) {
    Delivery delivery = intake_delivery(&intake);
    Error err;
    int r = delivery_rehearse(&intake.site, &delivery, &err);
    step->changes = r > 0;
    step->obstacle = r < 0 ? arena_strdup(&step->task.arena, err.message) : NULL;
}

int step_run(Task *task, Error *err) {
    Step *step = (Step *)task;
    int r = step->kind == STEP_BEGIN ? begin(step, err) : 0;
    if (step->kind == STEP_END || r < 0) {
        end();
        return r;
    }
    if (step->row >= intake.rows.count)
        return error_set(err, -ESTALE, "the files are no longer open");
    if (step->kind == STEP_CORRECT)
        r = intake_correct(&intake, &intake.rows.items[step->row], step->correction.name,
                           step->correction.value, err);
    if (step->kind == STEP_INSTALL) {
        Delivery delivery = intake_delivery(&intake);
        r = elevated_install(&intake.site, &delivery, /* interactive= */ true, err);
    } else
        rehearse(step);
    copy_state(step);
    return r;
}
