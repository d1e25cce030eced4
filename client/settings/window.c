#include "client/settings/window.h"

#include "client/settings/changes.h"
#include "client/settings/file-chooser.h"
#include "client/settings/outage-page.h"
#include "client/settings/problem-list.h"
#include "client/settings/proposal-dialog.h"
#include "client/settings/service-watch.h"
#include "client/settings/window-layout.h"

/* During an outage, the window looks again this often. */
#define RETRY_SEC 3

typedef enum PageKind {
    PAGE_PRINTER,
    PAGE_PAPER,
    PAGE_DRY_RUN,
} PageKind;

typedef struct WindowAction {
    const char *name;
    const char *parameter_type; /* NULL for an action without a parameter */
    const char *keys;           /* NULL for an action without a shortcut */
    void (*run)(GVariant *parameter);
} WindowAction;

static WindowLayout layout;

static struct {
    /* These say what the person has chosen. A paper is known by its keyword. */
    PageKind page;
    char *queue, *paper_keyword;

    Snapshot *snapshot;      /* the one that is shown; NULL before the first */
    Task *next_snapshot;     /* the one that is being taken, or NULL */
    bool must_refresh_again; /* something has changed since that was begun */
    guint retry_timer;
    GFileMonitor *ppd_monitor;
    GVariant *waiting_paths; /* the files to install once the service answers */
} window;

static bool service_answers(void) {
    return window.snapshot && window.snapshot->outage != OUTAGE_SERVICE;
}

static void show_printer_list(const Snapshot *snapshot) {
    _cleanup_(arena_done) Arena arena = {0};
    ListRows rows = {0};
    FOREACH (queue, &snapshot->queues) {
        ListRow row = {
            .title = queue->name,
            .subtitle = queue->model,
            .icon = "printer-symbolic",
            .badge = queue->enabled ? _("On") : NULL,
            .action = "win.show-printer",
            .target = queue->name,
        };
        LIST_PUSH(&arena, &rows, row);
    }
    row_list_show(&layout.printers, &rows);

    GtkListBox *box = layout.printers.box;
    for (size_t i = 0; i < snapshot->queues.count; i++)
        if (streq(snapshot->queues.items[i].name, window.queue))
            gtk_list_box_select_row(box, gtk_list_box_get_row_at_index(box, (int)i));
}

static void show_page(const char *name, const char *title, const char *subtitle) {
    stack_show(layout.pages, name);

    _cleanup_(arena_done) Arena arena = {0};
    adw_window_title_set_title(layout.title, text_printable(&arena, title));
    adw_window_title_set_subtitle(layout.title, text_printable(&arena, text_or(subtitle, "")));

    bool can_go_back = window.page != PAGE_PRINTER || adw_leaflet_get_folded(layout.leaflet);
    gtk_widget_set_visible(layout.back_button, can_go_back);
    gtk_widget_set_visible(layout.add_button, streq(name, "printer"));
}

static void show_paper(const Snapshot *snapshot, const PaperReport *report) {
    string_replace(&window.paper_keyword, report->paper->keyword);

    paper_page_show(&layout.paper, snapshot, report);
    show_page("paper", report->paper->label, window.queue);
}

/* Shows what the person has chosen, from the latest snapshot. */
static void show_chosen(void) {
    const Snapshot *snapshot = window.snapshot;
    if (!snapshot)
        return;

    bool has_chosen_queue = snapshot->chosen && streq(snapshot->chosen->name, window.queue);
    const PaperReport *paper = NULL;
    if (has_chosen_queue && window.page == PAGE_PAPER)
        paper = snapshot_paper(snapshot, window.paper_keyword);

    bool paper_is_gone = window.page == PAGE_PAPER && !paper;
    if (!has_chosen_queue || paper_is_gone)
        window.page = PAGE_PRINTER;

    /* A page that is not shown must not keep pointers into an earlier snapshot. */
    if (!paper)
        paper_page_leave(&layout.paper);
    layout.printer.snapshot = NULL;

    show_printer_list(snapshot);
    if (snapshot->outage != OUTAGE_NONE) {
        outage_page_show(layout.outage, snapshot);
        adw_leaflet_set_visible_child(layout.leaflet, layout.content);
        show_page("outage", "", NULL);
    } else if (!has_chosen_queue) {
        show_page("busy", window.queue, NULL);
    } else if (paper) {
        show_paper(snapshot, paper);
    } else if (window.page == PAGE_DRY_RUN) {
        dry_run_page_show(&layout.dry_run, snapshot);
        show_page("dry-run", _("What Would Print?"), window.queue);
    } else {
        printer_page_show(&layout.printer, snapshot);
        show_page("printer", window.queue, snapshot->chosen->model);
        if (paper_is_gone)
            printer_page_focus(&layout.printer, NULL);
    }
}

static void refresh(void);

static gboolean on_retry_timer(gpointer unused) {
    (void)unused;
    window.retry_timer = 0;

    refresh();
    return G_SOURCE_REMOVE;
}

static void adopt_snapshot(Snapshot *snapshot) {
    Snapshot *earlier = window.snapshot;
    window.snapshot = (Snapshot *)task_ref(&snapshot->task);
    if (snapshot->chosen)
        string_replace(&window.queue, snapshot->chosen->name);

    /* The pages point into the earlier snapshot until they have been shown the new one. */
    show_chosen();
    task_unref((Task *)earlier);
}

static void on_snapshot_taken(Task *task) {
    Snapshot *snapshot = (Snapshot *)task;

    /* A snapshot from before a pending change would turn that change's switch back. */
    bool is_of_chosen_queue = !window.queue || streq(snapshot->wanted, window.queue);
    if (is_of_chosen_queue && !changes_pending())
        adopt_snapshot(snapshot);
    task_drop(&window.next_snapshot);

    if (window.waiting_paths && service_answers()) {
        g_autoptr(GVariant) paths = TAKE(window.waiting_paths);
        gtk_widget_activate_action_variant(layout.root, "win.add-papers", paths);
    }

    if (window.must_refresh_again)
        refresh();
    else if (snapshot->outage != OUTAGE_NONE && window.retry_timer == 0)
        window.retry_timer = g_timeout_add_seconds(RETRY_SEC, on_retry_timer, NULL);
}

/* Only one snapshot is taken at a time. A stream of changes would otherwise pile them up, or cancel each. */
static void refresh(void) {
    static const TaskKind kind = {WORKER_QUEUE_SERVICE, sizeof(Snapshot), snapshot_take, on_snapshot_taken,
                                  snapshot_clear};
    window.must_refresh_again = window.next_snapshot != NULL;
    if (window.next_snapshot)
        return;

    Snapshot *snapshot = (Snapshot *)task_new(&kind);
    snapshot->wanted = arena_strdup(&snapshot->task.arena, window.queue);
    task_replace(&window.next_snapshot, &snapshot->task);
}

static void go_to_page(PageKind page) {
    window.page = page;
    adw_leaflet_set_visible_child(layout.leaflet, layout.content);
    show_chosen();
}

/* The focus must not stay behind on a page that is hidden. */
static void go_to_page_and_focus(PageKind page) {
    go_to_page(page);

    gtk_window_set_focus(GTK_WINDOW(layout.root), NULL);
    gtk_widget_child_focus(gtk_stack_get_visible_child(layout.pages), GTK_DIR_TAB_FORWARD);
}

static void on_show_waiting(GVariant *unused) {
    (void)unused;
    gtk_widget_set_visible(layout.change_spinner, changes_pending());
}

static void on_refresh(GVariant *unused) {
    on_show_waiting(unused);
    refresh();
}

static void on_show_printer(GVariant *name) {
    string_replace(&window.queue, g_variant_get_string(name, NULL));
    go_to_page(PAGE_PRINTER);
    refresh();
}

static void on_show_paper(GVariant *keyword) {
    string_replace(&window.paper_keyword, g_variant_get_string(keyword, NULL));
    go_to_page_and_focus(PAGE_PAPER);
}

static void on_show_dry_run(GVariant *unused) {
    (void)unused;
    go_to_page_and_focus(PAGE_DRY_RUN);
}

static void on_back(GVariant *unused) {
    (void)unused;
    if (window.page == PAGE_PRINTER) {
        adw_leaflet_set_visible_child(layout.leaflet, layout.sidebar);
        return;
    }

    const char *left_paper = window.page == PAGE_PAPER ? window.paper_keyword : NULL;
    go_to_page(PAGE_PRINTER);
    printer_page_focus(&layout.printer, left_paper);
}

static void on_search(GVariant *unused) {
    (void)unused;
    if (gtk_widget_get_mapped(layout.printer.search))
        gtk_widget_grab_focus(layout.printer.search);
}

static void on_choose_papers(GVariant *unused) {
    (void)unused;
    files_choose(layout.root, _("Choose Profiles or an Archive"), /* several= */ true, "win.add-papers");
}

static void on_choose_file(GVariant *unused) {
    (void)unused;
    files_choose(layout.root, _("Choose a File"), /* several= */ false, "win.use-file");
}

static void on_add_papers(GVariant *paths) {
    g_clear_pointer(&window.waiting_paths, g_variant_unref);
    if (!service_answers()) {
        window.waiting_paths = g_variant_ref(paths);
        return;
    }

    gsize count;
    g_autofree const char **items = g_variant_get_bytestring_array(paths, &count);
    proposal_dialog_open(GTK_WINDOW(layout.root), window.snapshot, &(Strings){.items = items, .count = count},
                         /* printer_is_fixed= */ false);
}

static void on_use_file(GVariant *paths) {
    g_autofree const char **items = g_variant_get_bytestring_array(paths, NULL);
    const char *path = items[0];
    if (!path)
        return;

    if (window.page == PAGE_PAPER)
        proof_view_set_photo(&layout.paper.proof, path);
    else if (window.page == PAGE_DRY_RUN)
        dry_run_page_set_file(&layout.dry_run, path);
}

/* Returns the path of the profile with this ID, or of every unconfirmed profile if the ID is NULL. */
static Strings paths_to_confirm(Arena *arena, const QueueReport *report, const char *id) {
    Strings paths = {0};
    FOREACH (profile, &report->unconfirmed)
        if (!id || streq(profile->summary.id, id))
            strings_add(arena, &paths, profile->summary.exact_path);

    /* A medium's row also offers to confirm the profile that would fit it. */
    FOREACH (group, &report->media_groups)
        if (id && group->matches.count > 0 && streq(group->matches.items[0].profile.id, id))
            strings_add(arena, &paths, group->matches.items[0].profile.exact_path);
    return paths;
}

static void on_confirm(GVariant *parameter) {
    if (!window.snapshot)
        return;

    _cleanup_(arena_done) Arena arena = {0};
    const char *id = parameter ? g_variant_get_string(parameter, NULL) : NULL;
    Strings paths = paths_to_confirm(&arena, &window.snapshot->report, id);
    if (paths.count > 0)
        proposal_dialog_open(GTK_WINDOW(layout.root), window.snapshot, &paths, /* printer_is_fixed= */ true);
}

static void on_prefer(GVariant *parameter) {
    _cleanup_(arena_done) Arena arena = {0};
    const char *id = g_variant_get_string(parameter, NULL);

    Strings rivals = {0};
    if (window.snapshot)
        rivals = preferred_rivals(&arena, window.snapshot, id);
    change_preference(layout.root, id, &rivals);
}

static void on_announce(GVariant *text) {
    g_autofree char *title = g_markup_escape_text(g_variant_get_string(text, NULL), -1);
    adw_toast_overlay_add_toast(layout.toasts, adw_toast_new(title));
    refresh();
}

static void on_about(GVariant *unused) {
    (void)unused;
    adw_show_about_window(GTK_WINDOW(layout.root), "application-name", _("Papers and Profiles"),
                          "application-icon", APPLICATION_ID, "version", PACKAGE_VERSION, "developer-name",
                          _("The iccmatch authors"), "license-type", GTK_LICENSE_MIT_X11, NULL);
}

static const WindowAction actions[] = {
    {"refresh", NULL, "F5|<Control>r", on_refresh}, {"show-waiting", NULL, NULL, on_show_waiting},
    {"show-printer", "s", NULL, on_show_printer},   {"show-paper", "s", NULL, on_show_paper},
    {"try", NULL, "<Control>p", on_show_dry_run},   {"back", NULL, "Escape|<Alt>Left", on_back},
    {"search", NULL, "<Control>f", on_search},      {"choose-papers", NULL, "<Control>o", on_choose_papers},
    {"choose-file", NULL, NULL, on_choose_file},    {"add-papers", "aay", NULL, on_add_papers},
    {"use-file", "aay", NULL, on_use_file},         {"confirm", "s", NULL, on_confirm},
    {"confirm-all", NULL, NULL, on_confirm},        {"prefer", "s", NULL, on_prefer},
    {"announce", "s", NULL, on_announce},           {"about", NULL, NULL, on_about},
};

static void on_action(GSimpleAction *source, GVariant *parameter, const WindowAction *action) {
    (void)source;
    action->run(parameter);
}

static void add_action(const WindowAction *action) {
    g_autoptr(GSimpleAction) source =
        g_simple_action_new(action->name, (const GVariantType *)action->parameter_type);
    g_signal_connect(source, "activate", G_CALLBACK(on_action), (gpointer)action);
    g_action_map_add_action(G_ACTION_MAP(layout.root), G_ACTION(source));

    g_autofree char *full_name = g_strconcat("win.", action->name, NULL);
    if (action->keys)
        shortcut_add(layout.root, action->keys, full_name);
}

/* A picture or a PDF is for the page that takes one. Anything else is taken for a download of profiles. */
static gboolean on_drop(GtkDropTarget *target, const GValue *value) {
    (void)target;
    g_autoptr(GPtrArray) paths = g_ptr_array_new_with_free_func(g_free);
    for (const GSList *file = g_value_get_boxed(value); file; file = file->next)
        g_ptr_array_add(paths, file_path_or_uri(file->data));
    if (paths->len == 0)
        return FALSE;

    g_autofree char *type = g_content_type_guess(paths->pdata[0], NULL, 0, NULL);
    bool is_document = startswith(type, "image/") || streq(type, "application/pdf");
    bool is_for_page = is_document && window.page != PAGE_PRINTER;
    return files_pass_to_action(layout.root, is_for_page ? "win.use-file" : "win.add-papers", paths);
}

/* Nothing tells of a change on another CUPS server, but the person comes back to the window after making it. */
static void on_activity_changed(void) {
    if (gtk_window_is_active(GTK_WINDOW(layout.root)))
        refresh();
}

static void on_hidden(GtkApplication *application) {
    /* The window must vanish now, although the program may go on for a while to finish a change. */
    gdk_display_flush(gdk_display_get_default());
    g_application_quit(G_APPLICATION(application));
}

static void refresh_on_changes(void) {
    g_signal_connect(layout.root, "notify::is-active", on_activity_changed, NULL);

    g_autoptr(GFile) ppds = g_file_new_for_path(CUPS_SERVERROOT "/ppd");
    window.ppd_monitor = g_file_monitor_directory(ppds, G_FILE_MONITOR_NONE, NULL, NULL);
    if (window.ppd_monitor)
        g_signal_connect(window.ppd_monitor, "changed", refresh, NULL);

    service_watch_start(g_action_map_lookup_action(G_ACTION_MAP(layout.root), "refresh"));
}

static void build_window(GtkApplication *application) {
    window_layout_init(&layout, application);
    g_signal_connect(layout.leaflet, "notify::folded", show_chosen, NULL);
    g_signal_connect_swapped(layout.root, "hide", G_CALLBACK(on_hidden), application);

    for (size_t i = 0; i < ELEMENTSOF(actions); i++)
        add_action(&actions[i]);
    shortcut_add(layout.root, "<Control>w|<Control>q", "window.close");

    GtkDropTarget *target = gtk_drop_target_new(GDK_TYPE_FILE_LIST, GDK_ACTION_COPY);
    g_signal_connect(target, "drop", G_CALLBACK(on_drop), NULL);
    gtk_widget_add_controller(GTK_WIDGET(layout.leaflet), GTK_EVENT_CONTROLLER(target));

    refresh_on_changes();
    refresh();
}

GtkWindow *window_present(GtkApplication *application) {
    if (!layout.root)
        build_window(application);

    gtk_window_present(GTK_WINDOW(layout.root));
    return GTK_WINDOW(layout.root);
}
