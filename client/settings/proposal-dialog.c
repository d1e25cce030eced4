#include "client/settings/proposal-dialog.h"

#include "client/settings/choice-row.h"
#include "client/settings/labels.h"
#include "client/settings/message-dialog.h"
#include "client/settings/proposal-row.h"

#define WIDTH 720
#define HEIGHT 640
/* Rows are costly, so more than these are made only on request. */
#define ROWS_AT_ONCE 60
/* Of the rows in doubt, this many are opened from the start. */
#define OPENED_MAX 3

static struct {
    GtkWindow *window, *parent;
    GtkWidget *install, *cancel, *more;
    GtkStack *stack;
    GtkListBox *list;
    GtkLabel *summary, *caveat;
    AdwComboRow *printer;
    AdwStatusPage *failure;

    Task *opening;       /* the task that has opened the files, and holds their paths; NULL while closed */
    ProposalTask *state; /* the task whose result is shown */
    GArray *order;       /* the positions of the proposal's rows, in the order in which they are shown */
    GPtrArray *editors;  /* the rows that have been made so far */
    unsigned running_tasks;
    bool installing;
} dialog;

static void on_task_done(Task *task);

static ProposalTask *proposal_task_new(ProposalAction action) {
    static const TaskKind kind = {WORKER_QUEUE_SERVICE, sizeof(ProposalTask), proposal_task_run, on_task_done,
                                  NULL};
    ProposalTask *request = (ProposalTask *)task_new(&kind);
    request->action = action;

    dialog.running_tasks++;
    return request;
}

static void start_correction(RowEditor *editor, Pair correction) {
    ProposalTask *request = proposal_task_new(PROPOSAL_CORRECT);
    request->row = editor->position;
    request->correction = (Pair){correction.name, arena_strdup(&request->task.arena, correction.value)};

    task_start(&request->task);
}

static void add_row(size_t position) {
    RowEditor *editor = g_new(RowEditor, 1);
    *editor = (RowEditor){.position = position, .correct = start_correction};
    gtk_list_box_append(dialog.list, row_editor_init(editor));
    row_editor_show(editor, dialog.state);

    bool is_in_doubt = dialog.state->rows.items[position].status == PROPOSAL_IN_DOUBT;
    if (is_in_doubt && dialog.editors->len < OPENED_MAX)
        adw_expander_row_set_expanded(editor->row, TRUE);
    g_ptr_array_add(dialog.editors, editor);
}

static void add_more_rows(void) {
    guint end = MIN(dialog.editors->len + ROWS_AT_ONCE, dialog.order->len);
    for (guint i = dialog.editors->len; i < end; i++)
        add_row(g_array_index(dialog.order, size_t, i));

    gtk_widget_set_visible(dialog.more, end < dialog.order->len);
}

/* The rows that need the person come first. The order stays as it is when they are corrected. */
static void add_first_rows(const ProposalTask *state) {
    static const ProposalStatus order[] = {PROPOSAL_IN_DOUBT, PROPOSAL_OFFERED, PROPOSAL_DAMAGED,
                                           PROPOSAL_INSTALL_ONLY};

    for (size_t i = 0; i < ELEMENTSOF(order); i++)
        for (size_t position = 0; position < state->rows.count; position++)
            if (state->rows.items[position].status == order[i])
                g_array_append_val(dialog.order, position);

    add_more_rows();
}

static void remove_rows(void) {
    for (guint i = 0; i < dialog.editors->len; i++) {
        const RowEditor *editor = dialog.editors->pdata[i];
        gtk_list_box_remove(dialog.list, GTK_WIDGET(editor->row));
    }

    g_ptr_array_set_size(dialog.editors, 0);
    g_array_set_size(dialog.order, 0);
}

static size_t count_rows(const ProposalTask *state, ProposalStatus status) {
    size_t count = 0;
    FOREACH (row, &state->rows)
        count += row->status == status;
    return count;
}

static size_t count_sound_rows(const ProposalTask *state) {
    return state->rows.count - count_rows(state, PROPOSAL_DAMAGED);
}

static const char *summary_text(Arena *arena, const ProposalTask *state) {
    if (state->obstacle)
        return sentence(arena, state->obstacle);

    Strings parts = {0};
    size_t sound = count_sound_rows(state);
    if (sound > 0 && !state->changes)
        LIST_PUSH(arena, &parts, _("All of it is installed already"));
    else
        LIST_PUSH(
            arena, &parts,
            arena_printf(arena, ngettext("%zu profile to install", "%zu profiles to install", sound), sound));

    size_t offered = count_rows(state, PROPOSAL_OFFERED);
    if (state->queue)
        LIST_PUSH(arena, &parts,
                  arena_printf(arena, ngettext("%zu for the Paper menu", "%zu for the Paper menu", offered),
                               offered));

    size_t doubts = count_rows(state, PROPOSAL_IN_DOUBT);
    if (doubts > 0)
        LIST_PUSH(arena, &parts,
                  arena_printf(arena,
                               ngettext("%zu left out unless you settle it",
                                        "%zu left out unless you settle them", doubts),
                               doubts));
    return parts_join(arena, parts.items, parts.count);
}

static void show_state(ProposalTask *state) {
    /* The rows point into the earlier state until they have been shown the new one. */
    ProposalTask *earlier = dialog.state;
    dialog.state = (ProposalTask *)task_ref(&state->task);
    for (guint i = 0; i < dialog.editors->len; i++)
        row_editor_show(dialog.editors->pdata[i], state);
    task_unref((Task *)earlier);

    if (state->action == PROPOSAL_OPEN) {
        choice_row_select(dialog.printer, state->queue);
        add_first_rows(state);
    }

    Arena *arena = &state->task.arena;
    bool offers_papers = count_rows(state, PROPOSAL_OFFERED) > 0;
    label_show(dialog.summary, summary_text(arena, state));
    label_show(dialog.caveat, offers_papers ? sentence(arena, state->caveat) : NULL);
    gtk_widget_set_sensitive(dialog.install, state->changes);
    stack_show(dialog.stack, "table");

    if (state->action == PROPOSAL_OPEN)
        gtk_widget_grab_focus(state->changes ? dialog.install : dialog.cancel);
}

static void show_failure_page(Task *task) {
    g_autofree char *cause = g_markup_escape_text(sentence(&task->arena, task->error.message), -1);
    adw_status_page_set_description(dialog.failure, cause);
    stack_show(dialog.stack, "failure");
}

static void set_installing(bool installing) {
    dialog.installing = installing;
    gtk_widget_set_sensitive(dialog.install, !installing);
    gtk_widget_set_sensitive(dialog.cancel, !installing);
    stack_show(dialog.stack, installing ? "busy" : "table");
}

static const char *success_text(Arena *arena, const ProposalTask *state) {
    size_t offered = count_rows(state, PROPOSAL_OFFERED);
    if (offered > 0)
        return arena_printf(arena, ngettext("%zu paper is in the menu", "%zu papers are in the menu", offered),
                            offered);

    size_t sound = count_sound_rows(state);
    return arena_printf(arena, ngettext("%zu profile is installed", "%zu profiles are installed", sound),
                        sound);
}

static void on_installed(ProposalTask *request) {
    set_installing(false);
    if (request->task.status < 0) {
        failure_show(GTK_WIDGET(dialog.window), _("Nothing Was Installed"), request->task.status,
                     &request->task.error);
        return;
    }

    proposal_dialog_close();

    GtkWidget *parent = GTK_WIDGET(dialog.parent);
    gtk_widget_activate_action(parent, "win.announce", "s", success_text(&request->task.arena, request));
    if (request->queue)
        gtk_widget_activate_action(parent, "win.show-printer", "s", request->queue);
    notes_show(parent, &request->notes);
}

static void on_task_done(Task *task) {
    ProposalTask *request = (ProposalTask *)task;
    dialog.running_tasks--;

    if (request->action == PROPOSAL_INSTALL) {
        on_installed(request);
        return;
    }
    if (!dialog.opening)
        return;

    if (request->action == PROPOSAL_CORRECT && task->status < 0)
        message_show(GTK_WIDGET(dialog.window), _("The Change Was Not Made"),
                     sentence(&task->arena, task->error.message));

    /* A task that is still running will bring a newer state. */
    if (dialog.running_tasks > 0)
        return;

    if (request->rows.count > 0)
        show_state(request);
    else
        show_failure_page(task);
}

static void start_opening(const Strings *paths, const Strings *queues) {
    ProposalTask *request = proposal_task_new(PROPOSAL_OPEN);
    Arena *arena = &request->task.arena;
    FOREACH (path, paths)
        LIST_PUSH(arena, &request->paths, arena_strdup(arena, *path));
    FOREACH (queue, queues)
        LIST_PUSH(arena, &request->queues, arena_strdup(arena, *queue));

    remove_rows();
    gtk_widget_set_sensitive(dialog.install, FALSE);
    stack_show(dialog.stack, "busy");

    task_unref(dialog.opening);
    dialog.opening = task_ref(&request->task);
    task_start(&request->task);
}

static void on_printer_chosen(void) {
    const char *queue = choice_row_code(dialog.printer);
    if (!queue || !dialog.opening)
        return;

    const ProposalTask *opening = (const ProposalTask *)dialog.opening;
    start_opening(&opening->paths, &(Strings){.items = &queue, .count = 1});
}

static void on_install(void) {
    set_installing(true);
    task_start(&proposal_task_new(PROPOSAL_INSTALL)->task);
}

void proposal_dialog_close(void) {
    if (!dialog.opening)
        return;

    gtk_widget_hide(GTK_WIDGET(dialog.window));
    remove_rows();

    task_unref(TAKE(dialog.opening));
    task_start(&proposal_task_new(PROPOSAL_CLOSE)->task);
}

/* Returns TRUE so that the window is not destroyed, since it is used again. */
static gboolean on_close_request(void) {
    if (!dialog.installing)
        proposal_dialog_close();
    return TRUE;
}

static GtkWidget *table_page_new(void) {
    GtkBox *column;
    GtkWidget *root = column_new(WIDTH, &column);

    dialog.printer = choice_row_new(_("For the printer"));
    g_signal_connect(dialog.printer, "notify::selected", on_printer_chosen, NULL);
    adw_preferences_group_add(group_add(column, NULL, NULL), GTK_WIDGET(dialog.printer));

    dialog.caveat = label_new("warning");
    gtk_box_append(column, GTK_WIDGET(dialog.caveat));

    AdwPreferencesGroup *group = group_add(column, NULL, NULL);
    dialog.summary = label_new("heading");
    dialog.list = GTK_LIST_BOX(boxed_list_new());
    adw_preferences_group_add(group, GTK_WIDGET(dialog.summary));
    adw_preferences_group_add(group, GTK_WIDGET(dialog.list));

    dialog.more = button_new(_("Show _More"), NULL);
    g_signal_connect(dialog.more, "clicked", add_more_rows, NULL);
    gtk_box_append(column, dialog.more);
    return root;
}

static GtkWidget *header_bar_new(void) {
    dialog.cancel = button_new(_("_Cancel"), "window.close");
    dialog.install = button_new(_("_Install"), NULL);
    gtk_widget_add_css_class(dialog.install, "suggested-action");
    g_signal_connect(dialog.install, "clicked", on_install, NULL);

    AdwHeaderBar *bar = g_object_new(ADW_TYPE_HEADER_BAR, "show-start-title-buttons", FALSE,
                                     "show-end-title-buttons", FALSE, NULL);
    adw_header_bar_pack_start(bar, dialog.cancel);
    adw_header_bar_pack_end(bar, dialog.install);
    return GTK_WIDGET(bar);
}

static void build_dialog(GtkWindow *parent) {
    dialog.parent = parent;
    dialog.editors = g_ptr_array_new_with_free_func(g_free);
    dialog.order = g_array_new(FALSE, FALSE, sizeof(size_t));

    dialog.stack = GTK_STACK(gtk_stack_new());
    dialog.failure =
        g_object_new(ADW_TYPE_STATUS_PAGE, "icon-name", ICON_WARNING, "title", _("Nothing to Install"), NULL);
    gtk_stack_add_named(dialog.stack, spinner_new(), "busy");
    gtk_stack_add_named(dialog.stack, table_page_new(), "table");
    gtk_stack_add_named(dialog.stack, GTK_WIDGET(dialog.failure), "failure");

    GtkBox *box = GTK_BOX(gtk_box_new(GTK_ORIENTATION_VERTICAL, 0));
    gtk_box_append(box, header_bar_new());
    gtk_box_append(box, GTK_WIDGET(dialog.stack));

    dialog.window = g_object_new(ADW_TYPE_WINDOW, "title", _("Add Papers"), "transient-for", parent, "modal",
                                 TRUE, "default-width", WIDTH, "default-height", HEIGHT, "content", box, NULL);
    g_signal_connect(dialog.window, "close-request", G_CALLBACK(on_close_request), NULL);
    shortcut_add(GTK_WIDGET(dialog.window), "Escape", "window.close");
}

static Pairs printer_choices(Arena *arena, const Snapshot *snapshot) {
    Pairs printers = {0};
    FOREACH (queue, &snapshot->queues)
        if (!queue->obstacle)
            LIST_PUSH(arena, &printers, (Pair){queue->name, PARTS_JOIN(arena, queue->name, queue->model)});

    return choices_with_unset(arena, _("None: only install the files"), printers);
}

/* The printer that the window shows is tried first. */
static Strings queues_to_try(Arena *arena, const Snapshot *snapshot, bool printer_is_fixed) {
    Strings names = {0};
    if (snapshot->chosen && !snapshot->chosen->obstacle)
        LIST_PUSH(arena, &names, snapshot->chosen->name);

    FOREACH (queue, &snapshot->queues)
        if (!printer_is_fixed && !queue->obstacle)
            strings_add(arena, &names, queue->name);
    return names;
}

void proposal_dialog_open(GtkWindow *parent, const Snapshot *snapshot, const Strings *paths,
                          bool printer_is_fixed) {
    if (!dialog.window)
        build_dialog(parent);

    if (!dialog.installing) {
        _cleanup_(arena_done) Arena arena = {0};
        Pairs printers = printer_choices(&arena, snapshot);
        choice_row_fill(dialog.printer, &printers, NULL);

        Strings queues = queues_to_try(&arena, snapshot, printer_is_fixed);
        start_opening(paths, &queues);
    }

    gtk_window_present(dialog.window);
}
