#include "client/settings/proposal-dialog.h"

#include "client/settings/choice-row.h"
#include "client/settings/labels.h"
#include "client/settings/message-dialog.h"
#include "client/settings/proposal-row.h"

#define WIDTH 720
#define HEIGHT 640
#define ROWS_AT_ONCE 60
#define OPENED_MAX 3

static struct {
    GtkWindow *window, *parent;
    GtkWidget *install, *cancel, *more;
    GtkStack *stack;
    GtkListBox *list;
    GtkLabel *summary, *caveat;
    AdwComboRow *printer;
    AdwStatusPage *failure;
    Task *begun; /* holds the paths */
    ProposalTask *state;
    GPtrArray *editors;
    GArray *order; /* positions of rows, the useful ones first */
    unsigned outstanding;
    bool installing;
} dialog;

static void on_task_done(Task *task);

static ProposalTask *proposal_task_new(ProposalAction kind) {
    static const TaskKind steps = {WORKER_QUEUE_SERVICE, sizeof(ProposalTask), proposal_task_run, on_task_done,
                                   NULL};
    ProposalTask *request = (ProposalTask *)task_new(&steps);
    request->kind = kind;
    dialog.outstanding++;
    return request;
}

static void correct(RowEditor *editor, Pair correction) {
    ProposalTask *request = proposal_task_new(PROPOSAL_CORRECT);
    request->row = editor->position;
    request->correction = (Pair){correction.name, arena_strdup(&request->task.arena, correction.value)};
    task_start(&request->task);
}

static void add_rows(void) {
    for (size_t added = 0; dialog.editors->len < dialog.order->len && added < ROWS_AT_ONCE; added++) {
        RowEditor *editor = g_new(RowEditor, 1);
        *editor = (RowEditor){.position = g_array_index(dialog.order, size_t, dialog.editors->len),
                              .correct = correct};
        gtk_list_box_append(dialog.list, row_editor_init(editor));
        row_editor_show(editor, dialog.state);
        if (dialog.state->rows.items[editor->position].status == PROPOSAL_IN_DOUBT &&
            dialog.editors->len < OPENED_MAX)
            adw_expander_row_set_expanded(editor->row, TRUE);
        g_ptr_array_add(dialog.editors, editor);
    }
    gtk_widget_set_visible(dialog.more, dialog.editors->len < dialog.order->len);
}

static void remove_rows(void) {
    for (guint i = 0; i < dialog.editors->len; i++)
        gtk_list_box_remove(dialog.list, GTK_WIDGET(((RowEditor *)dialog.editors->pdata[i])->row));
    g_ptr_array_set_size(dialog.editors, 0);
    g_array_set_size(dialog.order, 0);
}

static size_t count_rows(const ProposalTask *request, ProposalStatus status) {
    size_t count = 0;
    FOREACH (row, &request->rows)
        count += row->status == status;
    return count;
}

static const char *summary_of(ProposalTask *request) {
    Arena *arena = &request->task.arena;
    size_t sound = request->rows.count - count_rows(request, PROPOSAL_DAMAGED),
           offered = count_rows(request, PROPOSAL_OFFERED), doubts = count_rows(request, PROPOSAL_IN_DOUBT);
    if (request->obstacle)
        return sentence(arena, request->obstacle);
    return PARTS_JOIN(
        arena,
        sound > 0 && !request->changes
            ? _("All of it is installed already")
            : arena_printf(arena, ngettext("%zu profile to install", "%zu profiles to install", sound), sound),
        request->queue
            ? arena_printf(arena, ngettext("%zu for the Paper menu", "%zu for the Paper menu", offered),
                           offered)
            : NULL,
        doubts > 0 ? arena_printf(arena,
                                  ngettext("%zu left out unless you settle it",
                                           "%zu left out unless you settle them", doubts),
                                  doubts)
                   : NULL);
}

static void show_state(ProposalTask *request) {
    static const ProposalStatus order[] = {PROPOSAL_IN_DOUBT, PROPOSAL_OFFERED, PROPOSAL_DAMAGED,
                                           PROPOSAL_INSTALL_ONLY};
    ProposalTask *before = dialog.state;
    dialog.state = (ProposalTask *)task_ref(&request->task);
    for (guint i = 0; i < dialog.editors->len; i++)
        row_editor_show(dialog.editors->pdata[i], request);
    task_unref((Task *)before);
    for (size_t i = 0; request->kind == PROPOSAL_OPEN && i < ELEMENTSOF(order); i++)
        for (size_t position = 0; position < request->rows.count; position++)
            if (request->rows.items[position].status == order[i])
                g_array_append_val(dialog.order, position);
    if (request->kind == PROPOSAL_OPEN) {
        choice_row_select(dialog.printer, request->queue);
        add_rows();
    }
    label_show(dialog.summary, summary_of(request));
    label_show(dialog.caveat, request->caveat && count_rows(request, PROPOSAL_OFFERED) > 0
                                  ? sentence(&request->task.arena, request->caveat)
                                  : NULL);
    gtk_widget_set_sensitive(dialog.install, request->changes);
    stack_show(dialog.stack, "table");
    if (request->kind == PROPOSAL_OPEN)
        gtk_widget_grab_focus(request->changes ? dialog.install : dialog.cancel);
}

static void set_installing(bool installing) {
    dialog.installing = installing;
    gtk_widget_set_sensitive(dialog.install, !installing);
    gtk_widget_set_sensitive(dialog.cancel, !installing);
    stack_show(dialog.stack, installing ? "busy" : "table");
}

static void on_installed(ProposalTask *request) {
    Arena *arena = &request->task.arena;
    GtkWidget *parent = GTK_WIDGET(dialog.parent);
    size_t offered = count_rows(request, PROPOSAL_OFFERED),
           sound = request->rows.count - count_rows(request, PROPOSAL_DAMAGED);
    set_installing(false);
    if (request->task.status < 0) {
        failure_show(GTK_WIDGET(dialog.window), _("Nothing Was Installed"), request->task.status,
                     &request->task.error);
        return;
    }
    proposal_dialog_close();
    gtk_widget_activate_action(
        parent, "win.announce", "s",
        offered > 0
            ? arena_printf(arena, ngettext("%zu paper is in the menu", "%zu papers are in the menu", offered),
                           offered)
            : arena_printf(arena, ngettext("%zu profile is installed", "%zu profiles are installed", sound),
                           sound));
    if (request->queue)
        gtk_widget_activate_action(parent, "win.show-printer", "s", request->queue);
    notes_show(parent, &request->notes);
}

static void on_task_done(Task *task) {
    ProposalTask *request = (ProposalTask *)task;
    bool last = --dialog.outstanding == 0;
    if (request->kind == PROPOSAL_INSTALL)
        on_installed(request);
    else if (request->kind == PROPOSAL_CORRECT && task->status < 0 && dialog.begun)
        message_show(GTK_WIDGET(dialog.window), _("The Change Was Not Made"),
                     sentence(&task->arena, task->error.message));
    /* Otherwise a later request will tell how it stands. */
    if (!last || !dialog.begun || request->kind == PROPOSAL_INSTALL)
        return;
    if (request->rows.count > 0) {
        show_state(request);
        return;
    }
    g_autofree char *cause = g_markup_escape_text(sentence(&task->arena, task->error.message), -1);
    adw_status_page_set_description(dialog.failure, cause);
    stack_show(dialog.stack, "failure");
}

static void begin(const Strings *paths, const Strings *queues) {
    ProposalTask *request = proposal_task_new(PROPOSAL_OPEN);
    FOREACH (path, paths)
        LIST_PUSH(&request->task.arena, &request->paths, arena_strdup(&request->task.arena, *path));
    FOREACH (queue, queues)
        LIST_PUSH(&request->task.arena, &request->queues, arena_strdup(&request->task.arena, *queue));
    remove_rows();
    task_unref(dialog.begun);
    dialog.begun = task_ref(&request->task);
    gtk_widget_set_sensitive(dialog.install, FALSE);
    stack_show(dialog.stack, "busy");
    task_start(&request->task);
}

static void on_printer(void) {
    const char *queue = choice_row_code(dialog.printer);
    if (queue && dialog.begun)
        begin(&((ProposalTask *)dialog.begun)->paths, &(Strings){&queue, 1, 1});
}

static void on_install(void) {
    set_installing(true);
    task_start(&proposal_task_new(PROPOSAL_INSTALL)->task);
}

void proposal_dialog_close(void) {
    if (!dialog.begun)
        return;
    gtk_widget_hide(GTK_WIDGET(dialog.window));
    remove_rows();
    task_unref(TAKE(dialog.begun));
    task_start(&proposal_task_new(PROPOSAL_CLOSE)->task);
}

static gboolean on_close_request(void) {
    if (!dialog.installing)
        proposal_dialog_close();
    return TRUE;
}

static GtkWidget *table_new(void) {
    GtkBox *column;
    GtkWidget *root = column_new(WIDTH, &column);
    AdwPreferencesGroup *group = group_add(column, NULL, NULL);
    dialog.printer = choice_row_new(_("For the printer"));
    g_signal_connect(dialog.printer, "notify::selected", on_printer, NULL);
    adw_preferences_group_add(group, GTK_WIDGET(dialog.printer));
    gtk_box_append(column, GTK_WIDGET(dialog.caveat = label_new("warning")));
    group = group_add(column, NULL, NULL);
    adw_preferences_group_add(group, GTK_WIDGET(dialog.summary = label_new("heading")));
    adw_preferences_group_add(group, GTK_WIDGET(dialog.list = GTK_LIST_BOX(boxed_list_new())));
    dialog.more = button_new(_("Show _More"), NULL);
    g_signal_connect(dialog.more, "clicked", add_rows, NULL);
    gtk_box_append(column, dialog.more);
    return root;
}

static void build(GtkWindow *parent) {
    GtkBox *box = GTK_BOX(gtk_box_new(GTK_ORIENTATION_VERTICAL, 0));
    AdwHeaderBar *bar = g_object_new(ADW_TYPE_HEADER_BAR, "show-start-title-buttons", FALSE,
                                     "show-end-title-buttons", FALSE, NULL);
    adw_header_bar_pack_start(bar, dialog.cancel = button_new(_("_Cancel"), "window.close"));
    adw_header_bar_pack_end(bar, dialog.install = button_new(_("_Install"), NULL));
    gtk_widget_add_css_class(dialog.install, "suggested-action");
    g_signal_connect(dialog.install, "clicked", on_install, NULL);
    dialog.stack = GTK_STACK(gtk_stack_new());
    dialog.failure = g_object_new(ADW_TYPE_STATUS_PAGE, "icon-name", "dialog-warning-symbolic", "title",
                                  _("Nothing to Install"), NULL);
    gtk_stack_add_named(dialog.stack, spinner_new(), "busy");
    gtk_stack_add_named(dialog.stack, table_new(), "table");
    gtk_stack_add_named(dialog.stack, GTK_WIDGET(dialog.failure), "failure");
    gtk_box_append(box, GTK_WIDGET(bar));
    gtk_box_append(box, GTK_WIDGET(dialog.stack));
    dialog.parent = parent;
    dialog.editors = g_ptr_array_new_with_free_func(g_free);
    dialog.order = g_array_new(FALSE, FALSE, sizeof(size_t));
    dialog.window = g_object_new(ADW_TYPE_WINDOW, "title", _("Add Papers"), "transient-for", parent, "modal",
                                 TRUE, "default-width", WIDTH, "default-height", HEIGHT, "content", box, NULL);
    g_signal_connect(dialog.window, "close-request", G_CALLBACK(on_close_request), NULL);
    shortcut_add(GTK_WIDGET(dialog.window), "Escape", "window.close");
}

void proposal_dialog_open(GtkWindow *parent, const Snapshot *snapshot, const Strings *paths, bool settled) {
    _cleanup_(arena_done) Arena arena = {0};
    Pairs printers = {0};
    Strings queues = {0};
    if (!dialog.window)
        build(parent);
    if (snapshot->chosen && !snapshot->chosen->obstacle)
        LIST_PUSH(&arena, &queues, snapshot->chosen->name);
    FOREACH (queue, &snapshot->queues) {
        if (queue->obstacle)
            continue;
        LIST_PUSH(&arena, &printers, (Pair){queue->name, PARTS_JOIN(&arena, queue->name, queue->model)});
        if (!settled)
            strings_add(&arena, &queues, queue->name);
    }
    printers = choices_with_unset(&arena, _("None: only install the files"), &printers);
    if (!dialog.installing) {
        choice_row_fill(dialog.printer, &printers, NULL);
        begin(paths, &queues);
    }
    gtk_window_present(dialog.window);
}
