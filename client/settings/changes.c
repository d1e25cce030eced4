#include "client/settings/changes.h"

#include "client/install/authorisation.h"
#include "client/install/elevate.h"
#include "client/settings/message-dialog.h"
#include "client/settings/task.h"
#include "client/settings/widgets.h"

typedef struct Change {
    Task task;
    GtkWidget *within;
    LIST(IccmatchRequest *) requests;
    InstallTarget target;
    bool enabled, strict;
} Change;

static unsigned pending;

bool changes_pending(void) {
    return pending > 0;
}

static int run(Task *task, Error *err) {
    Change *change = (Change *)task;
    int r = 0;
    change->target.service = *task->service;
    if (change->target.queue)
        return elevated_set_enabled(
            &change->target,
            change->enabled ? &(EnableOptions){.strict = change->strict ? STRICT_YES : STRICT_NO} : NULL,
            /* interactive= */ true, err);
    FOREACH (request, &change->requests)
        if (r >= 0)
            r = service_send(task->service, &task->arena, TAKE(*request), NULL, err);
    queues_follow_change(task->service);
    return status_of_service_change(r);
}

static void done(Task *task) {
    Change *change = (Change *)task;
    pending--;
    if (task->status < 0)
        failure_show(change->within, _("The Change Was Not Made"), task->status, &task->error);
    else
        notes_show(change->within, &change->target.notes);
    gtk_widget_activate_action(change->within, "win.refresh", NULL);
}

static void clear(Task *task) {
    FOREACH (request, &((Change *)task)->requests)
        iccmatch_request_free(*request);
}

static Change *change_new(GtkWidget *within) {
    static const TaskKind kind = {WORKER_QUEUE_SERVICE, sizeof(Change), run, done, clear};
    Change *change = (Change *)task_new(&kind);
    change->within = within;
    change->target.arena = &change->task.arena;
    pending++;
    gtk_widget_activate_action(within, "win.show-waiting", NULL);
    return change;
}

static IccmatchRequest *add_request(Change *change, IccmatchMethod method, const char *id) {
    IccmatchRequest *request = request_with_text(method, id);
    LIST_PUSH(&change->task.arena, &change->requests, request);
    return request;
}

void change_queue(GtkWidget *within, const char *queue, bool enabled, bool strict) {
    Change *change = change_new(within);
    change->target.queue = arena_strdup(&change->task.arena, queue);
    change->enabled = enabled;
    change->strict = strict;
    task_start(&change->task);
}

void change_fact(GtkWidget *within, const Paper *paper, const char *name, const char *value) {
    Change *change = change_new(within);
    FOREACH (profile, &paper->profiles) {
        IccmatchRequest *request = add_request(change, ICCMATCH_ASSIGN, profile->summary.id);
        iccmatch_request_add_pair(request, name, value);
    }
    task_start(&change->task);
}

void change_remove_paper(GtkWidget *within, const Paper *paper, const char *queue) {
    Change *change = change_new(within);
    Arena *arena = &change->task.arena;
    FOREACH (profile, &paper->profiles) {
        Strings others = profile_other_queues(arena, profile, queue);
        /* Assigned, not unassigned, to overrule a drop-in table or the profile's own word too. */
        iccmatch_request_add_pair(add_request(change, ICCMATCH_ASSIGN, profile->summary.id), "queue",
                                  strings_join(arena, &others, "\n"));
    }
    task_start(&change->task);
}

void change_preference(GtkWidget *within, const char *id, const Strings *rivals) {
    Change *change = change_new(within);
    iccmatch_request_add_pair(add_request(change, ICCMATCH_ASSIGN, id), "prefer", "yes");
    FOREACH (rival, rivals)
        iccmatch_request_add_pair(add_request(change, ICCMATCH_ASSIGN, *rival), "prefer", "no");
    task_start(&change->task);
}
