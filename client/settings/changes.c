#include "client/settings/changes.h"

#include "client/install/authorisation.h"
#include "client/install/elevate.h"
#include "client/settings/message-dialog.h"
#include "client/settings/task.h"
#include "client/settings/widgets.h"

/* This switches a queue, changes a paper or assigns facts. */
typedef struct ChangeTask {
    Task task;
    GtkWidget *within;
    InstallTarget target; /* its queue is set if that is to be switched */
    bool enabled, strict;
    PaperChanges papers;
    LIST(IccmatchRequest *) assignments;
} ChangeTask;

static unsigned pending_count;

bool changes_pending(void) {
    return pending_count > 0;
}

static int switch_queue(ChangeTask *change, Error *err) {
    EnableOptions options = {.strict = change->strict ? STRICT_YES : STRICT_NO};
    change->target.service = *change->task.service;

    return elevated_set_enabled(&change->target, change->enabled ? &options : NULL, /* interactive= */ true,
                                err);
}

static int send_assignments(ChangeTask *change, Error *err) {
    Task *task = &change->task;
    int r = 0;
    if (change->papers.count > 0)
        r = service_set_papers(task->service, &task->arena, &change->papers, /* dry_run= */ false, NULL, err);
    FOREACH (request, &change->assignments)
        if (r >= 0)
            r = service_send(task->service, &task->arena, TAKE(*request), NULL, err);

    /* A preference is in no menu. */
    Strings touched = {0};
    FOREACH (paper, &change->papers)
        LIST_PUSH(&task->arena, &touched, paper_id_queue(&task->arena, paper->id));
    queues_follow_change(task->service, &touched);
    return status_of_service_change(r);
}

static int run_change(Task *task, Error *err) {
    ChangeTask *change = (ChangeTask *)task;
    return change->target.queue ? switch_queue(change, err) : send_assignments(change, err);
}

static void on_change_done(Task *task) {
    ChangeTask *change = (ChangeTask *)task;
    pending_count--;

    if (task->status < 0)
        failure_show(change->within, _("The Change Was Not Made"), task->status, &task->error);
    else
        notes_show(change->within, &change->target.notes);
    gtk_widget_activate_action(change->within, "win.refresh", NULL);
}

static void clear_change(Task *task) {
    FOREACH (request, &((ChangeTask *)task)->assignments)
        iccmatch_request_free(*request);
}

static ChangeTask *change_new(GtkWidget *within) {
    static const TaskKind kind = {WORKER_QUEUE_SERVICE, sizeof(ChangeTask), run_change, on_change_done,
                                  clear_change};
    ChangeTask *change = (ChangeTask *)task_new(&kind);
    change->within = within;
    change->target.arena = &change->task.arena;

    pending_count++;
    gtk_widget_activate_action(within, "win.show-waiting", NULL);
    return change;
}

static void add_assignment(ChangeTask *change, const char *id, const char *name, const char *value) {
    IccmatchRequest *request = request_with_text(ICCMATCH_ASSIGN, id);
    iccmatch_request_add_pair(request, name, value);
    LIST_PUSH(&change->task.arena, &change->assignments, request);
}

void change_queue(GtkWidget *within, const char *queue, bool enabled, bool strict) {
    ChangeTask *change = change_new(within);
    change->target.queue = arena_strdup(&change->task.arena, queue);
    change->enabled = enabled;
    change->strict = strict;

    task_start(&change->task);
}

static void start_paper_change(ChangeTask *change, const PaperInfo *paper, PaperChange what) {
    what.id = arena_strdup(&change->task.arena, paper->id);
    LIST_PUSH(&change->task.arena, &change->papers, what);
    task_start(&change->task);
}

void change_paper_setting(GtkWidget *within, const PaperInfo *paper, const char *name, const char *value) {
    ChangeTask *change = change_new(within);
    Arena *arena = &change->task.arena;

    Pairs settings = pairs_with(arena, &(Pairs){0}, name, arena_strdup(arena, value));
    start_paper_change(change, paper, (PaperChange){.settings = settings});
}

void change_paper_name(GtkWidget *within, const PaperInfo *paper, const char *name) {
    ChangeTask *change = change_new(within);
    start_paper_change(change, paper, (PaperChange){.name = arena_strdup(&change->task.arena, name)});
}

void change_remove_paper(GtkWidget *within, const PaperInfo *paper) {
    start_paper_change(change_new(within), paper, (PaperChange){.remove = true});
}

void change_preference(GtkWidget *within, const char *id, const Strings *rivals) {
    ChangeTask *change = change_new(within);
    add_assignment(change, id, "prefer", "yes");
    FOREACH (rival, rivals)
        add_assignment(change, *rival, "prefer", "no");

    task_start(&change->task);
}
