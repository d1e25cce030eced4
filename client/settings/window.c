#include "client/settings/window.h"

#include "client/settings/changes.h"
#include "client/settings/dry-run-page.h"
#include "client/settings/file-chooser.h"
#include "client/settings/labels.h"
#include "client/settings/outage-page.h"
#include "client/settings/paper-page.h"
#include "client/settings/printer-page.h"
#include "client/settings/problem-list.h"
#include "client/settings/proposal-dialog.h"
#include "client/settings/row-list.h"
#include "client/settings/service-watch.h"

#define WIDTH 1120
#define HEIGHT 760
#define SIDEBAR_WIDTH 240
#define RETRY_SEC 3

typedef enum PageKind {
    PAGE_PRINTER,
    PAGE_PAPER,
    PAGE_DRY_RUN,
} PageKind;

static struct {
    GtkWidget *root, *sidebar, *content, *back, *add, *waiting_sign;
    AdwLeaflet *leaflet;
    AdwWindowTitle *title;
    AdwToastOverlay *toasts;
    AdwStatusPage *outage;
    GtkStack *pages;
    RowList printers;
    PrinterPage printer;
    PaperPage paper;
    DryRunPage dry_run;

    GFileMonitor *monitor;
    Snapshot *snapshot;
    Task *looking;
    bool stale; /* something has changed since that began */
    guint retry;
    PageKind place;
    char *queue, *keyword,
        *profile;      /* what the person has chosen; a paper is known by either of the last two */
    GVariant *waiting; /* files to install once there is a snapshot */
} window;

static void remember(char **slot, const char *text) {
    char *copy = g_strdup(text);
    g_free(*slot);
    *slot = copy;
}

static void show_printers(const Snapshot *snapshot) {
    _cleanup_(arena_done) Arena arena = {0};
    ListRows rows = {0};
    FOREACH (queue, &snapshot->queues)
        LIST_PUSH(&arena, &rows,
                  (ListRow){queue->name, queue->model, "printer-symbolic", queue->enabled ? _("On") : NULL,
                            .action = "win.show-printer", queue->name});
    row_list_show(&window.printers, &rows);
    FOREACH (queue, &snapshot->queues)
        if (streq(queue->name, window.queue))
            gtk_list_box_select_row(
                window.printers.box,
                gtk_list_box_get_row_at_index(window.printers.box, (int)(queue - snapshot->queues.items)));
}

/* Its keyword changes with its name. */
static const PaperReport *chosen_paper(const Snapshot *snapshot) {
    const PaperReport *report = snapshot_paper(snapshot, window.keyword);
    const Paper *paper = papers_find_by_profile(&snapshot->report.papers, window.profile);
    bool same = report && (!window.profile || streq(paper_profile(report->paper)->summary.id, window.profile));
    return same || !paper ? report : snapshot_paper(snapshot, paper->keyword);
}

static void show_page(const char *name, const char *title, const char *subtitle) {
    _cleanup_(arena_done) Arena arena = {0};
    stack_show(window.pages, name);
    adw_window_title_set_title(window.title, text_printable(&arena, title));
    adw_window_title_set_subtitle(window.title, text_printable(&arena, text_or(subtitle, "")));
    gtk_widget_set_visible(window.back, window.place != PAGE_PRINTER || adw_leaflet_get_folded(window.leaflet));
    gtk_widget_set_visible(window.add, streq(name, "printer"));
}

static void show(void) {
    const Snapshot *snapshot = window.snapshot;
    if (!snapshot)
        return;
    bool current = snapshot->chosen && streq(snapshot->chosen->name, window.queue);
    const PaperReport *report = current && window.place == PAGE_PAPER ? chosen_paper(snapshot) : NULL;
    if (!report)
        paper_page_leave(&window.paper);
    bool paper_is_gone = window.place == PAGE_PAPER && !report;
    if (!current || paper_is_gone)
        window.place = PAGE_PRINTER;
    show_printers(snapshot);
    window.printer.snapshot = NULL;
    if (snapshot->outage) {
        outage_page_show(window.outage, snapshot);
        adw_leaflet_set_visible_child(window.leaflet, window.content);
        show_page("outage", "", NULL);
    } else if (!current)
        show_page("busy", window.queue, NULL);
    else if (report) {
        remember(&window.keyword, report->paper->keyword);
        remember(&window.profile, paper_profile(report->paper)->summary.id);
        paper_page_show(&window.paper, snapshot, report);
        show_page("paper", report->paper->label, window.queue);
    } else if (window.place == PAGE_DRY_RUN) {
        dry_run_page_show(&window.dry_run, snapshot);
        show_page("dry-run", _("What Would Print?"), window.queue);
    } else {
        printer_page_show(&window.printer, snapshot);
        show_page("printer", window.queue, snapshot->chosen->model);
        if (paper_is_gone)
            printer_page_focus(&window.printer, NULL);
    }
}

static void refresh(void);

static gboolean on_retry(gpointer unused) {
    (void)unused;
    window.retry = 0;
    refresh();
    return G_SOURCE_REMOVE;
}

static void on_snapshot(Task *task) {
    Snapshot *before = window.snapshot, *snapshot = (Snapshot *)task;
    bool wanted = !window.queue || streq(snapshot->wanted, window.queue);
    /* One from before a change would turn its switch back. */
    if (wanted && !changes_pending()) {
        window.snapshot = (Snapshot *)task_ref(task);
        if (snapshot->chosen)
            remember(&window.queue, snapshot->chosen->name);
        show();
        task_unref((Task *)before);
    }
    task_drop(&window.looking);
    if (window.waiting && window.snapshot && window.snapshot->outage != OUTAGE_SERVICE) {
        g_autoptr(GVariant) paths = TAKE(window.waiting);
        gtk_widget_activate_action_variant(window.root, "win.add-papers", paths);
    }
    if (window.stale)
        refresh();
    else if (snapshot->outage && !window.retry)
        window.retry = g_timeout_add_seconds(RETRY_SEC, on_retry, NULL);
}

/* One at a time, so that a stream of changes neither piles them up nor keeps all from ending. */
static void refresh(void) {
    static const TaskKind kind = {WORKER_QUEUE_SERVICE, sizeof(Snapshot), snapshot_take, on_snapshot,
                                  snapshot_clear};
    window.stale = window.looking != NULL;
    if (window.looking)
        return;
    Snapshot *snapshot = (Snapshot *)task_new(&kind);
    snapshot->wanted = arena_strdup(&snapshot->task.arena, window.queue);
    task_replace(&window.looking, &snapshot->task);
}

static void go(PageKind place) {
    window.place = place;
    adw_leaflet_set_visible_child(window.leaflet, window.content);
    show();
}

/* The focus must not stay behind on a page that is gone. */
static void enter(PageKind place) {
    go(place);
    gtk_window_set_focus(GTK_WINDOW(window.root), NULL);
    gtk_widget_child_focus(gtk_stack_get_visible_child(window.pages), GTK_DIR_TAB_FORWARD);
}

static void on_show_waiting(GVariant *unused) {
    (void)unused;
    gtk_widget_set_visible(window.waiting_sign, changes_pending());
}

static void on_refresh(GVariant *unused) {
    on_show_waiting(unused);
    refresh();
}

static void on_show_printer(GVariant *name) {
    remember(&window.queue, g_variant_get_string(name, NULL));
    go(PAGE_PRINTER);
    refresh();
}

static void on_show_paper(GVariant *keyword) {
    remember(&window.keyword, g_variant_get_string(keyword, NULL));
    remember(&window.profile, NULL);
    enter(PAGE_PAPER);
}

static void on_try(GVariant *unused) {
    (void)unused;
    enter(PAGE_DRY_RUN);
}

static void on_back(GVariant *unused) {
    (void)unused;
    if (window.place == PAGE_PRINTER)
        adw_leaflet_set_visible_child(window.leaflet, window.sidebar);
    else {
        const char *keyword = window.place == PAGE_PAPER ? window.keyword : NULL;
        go(PAGE_PRINTER);
        printer_page_focus(&window.printer, keyword);
    }
}

static void on_search(GVariant *unused) {
    (void)unused;
    if (gtk_widget_get_mapped(window.printer.search))
        gtk_widget_grab_focus(window.printer.search);
}

static void on_choose_papers(GVariant *unused) {
    (void)unused;
    files_choose(window.root, _("Choose Profiles or an Archive"), /* several= */ true, "win.add-papers");
}

static void on_choose_file(GVariant *unused) {
    (void)unused;
    files_choose(window.root, _("Choose a File"), /* several= */ false, "win.use-file");
}

static void on_add_papers(GVariant *paths) {
    gsize count;
    g_autofree const char **items = g_variant_get_bytestring_array(paths, &count);
    g_clear_pointer(&window.waiting, g_variant_unref);
    if (!window.snapshot || window.snapshot->outage == OUTAGE_SERVICE)
        window.waiting = g_variant_ref(paths);
    else
        proposal_dialog_open(GTK_WINDOW(window.root), window.snapshot, &(Strings){items, count, count},
                             /* settled= */ false);
}

static void on_use_file(GVariant *paths) {
    g_autofree const char **items = g_variant_get_bytestring_array(paths, NULL);
    if (items[0] && window.place == PAGE_PAPER)
        proof_view_set_photo(&window.paper.proof, items[0]);
    else if (items[0] && window.place == PAGE_DRY_RUN)
        dry_run_page_set_file(&window.dry_run, items[0]);
}

/* Without an ID, all of them. */
static void on_confirm(GVariant *id) {
    _cleanup_(arena_done) Arena arena = {0};
    Strings paths = {0};
    if (!window.snapshot)
        return;
    FOREACH (profile, &window.snapshot->report.unconfirmed)
        if (!id || streq(profile->summary.id, g_variant_get_string(id, NULL)))
            strings_add(&arena, &paths, profile->summary.exact_path);
    FOREACH (coverage, &window.snapshot->report.media_groups)
        if (id && coverage->matches.count > 0 &&
            streq(coverage->matches.items[0].profile.id, g_variant_get_string(id, NULL)))
            strings_add(&arena, &paths, coverage->matches.items[0].profile.exact_path);
    if (paths.count > 0)
        proposal_dialog_open(GTK_WINDOW(window.root), window.snapshot, &paths, /* settled= */ true);
}

static void on_prefer(GVariant *id) {
    _cleanup_(arena_done) Arena arena = {0};
    Strings rivals = window.snapshot ? preferred_rivals(&arena, window.snapshot, g_variant_get_string(id, NULL))
                                     : (Strings){0};
    change_preference(window.root, g_variant_get_string(id, NULL), &rivals);
}

static void on_announce(GVariant *text) {
    g_autofree char *title = g_markup_escape_text(g_variant_get_string(text, NULL), -1);
    adw_toast_overlay_add_toast(window.toasts, adw_toast_new(title));
    refresh();
}

static void on_about(GVariant *unused) {
    (void)unused;
    adw_show_about_window(GTK_WINDOW(window.root), "application-name", _("Papers and Profiles"),
                          "application-icon", APPLICATION_ID, "version", PACKAGE_VERSION, "developer-name",
                          _("The iccmatch authors"), "license-type", GTK_LICENSE_MIT_X11, NULL);
}

typedef struct Action {
    const char *name, *parameter, *keys;
    void (*run)(GVariant *parameter);
} Action;

static void on_action(GSimpleAction *action, GVariant *parameter, const Action *known) {
    (void)action;
    known->run(parameter);
}

static void add_actions(void) {
    static const Action actions[] = {
        {"refresh", NULL, "F5|<Control>r", on_refresh},
        {"show-waiting", NULL, NULL, on_show_waiting},
        {"show-printer", "s", NULL, on_show_printer},
        {"show-paper", "s", NULL, on_show_paper},
        {"try", NULL, "<Control>p", on_try},
        {"back", NULL, "Escape|<Alt>Left", on_back},
        {"search", NULL, "<Control>f", on_search},
        {"choose-papers", NULL, "<Control>o", on_choose_papers},
        {"choose-file", NULL, NULL, on_choose_file},
        {"add-papers", "aay", NULL, on_add_papers},
        {"use-file", "aay", NULL, on_use_file},
        {"confirm", "s", NULL, on_confirm},
        {"confirm-all", NULL, NULL, on_confirm},
        {"prefer", "s", NULL, on_prefer},
        {"announce", "s", NULL, on_announce},
        {"about", NULL, NULL, on_about},
    };
    for (const Action *known = actions; known < actions + ELEMENTSOF(actions); known++) {
        g_autoptr(GSimpleAction) action =
            g_simple_action_new(known->name, (const GVariantType *)known->parameter);
        g_autofree char *name = g_strconcat("win.", known->name, NULL);
        g_signal_connect(action, "activate", G_CALLBACK(on_action), (gpointer)known);
        g_action_map_add_action(G_ACTION_MAP(window.root), G_ACTION(action));
        if (known->keys)
            shortcut_add(window.root, known->keys, name);
    }
    shortcut_add(window.root, "<Control>w|<Control>q", "window.close");
}

static gboolean on_drop(GtkDropTarget *target, const GValue *value) {
    g_autoptr(GPtrArray) paths = g_ptr_array_new_with_free_func(g_free);
    (void)target;
    for (const GSList *file = g_value_get_boxed(value); file; file = file->next)
        g_ptr_array_add(paths, file_path_or_uri(file->data));
    if (paths->len == 0)
        return FALSE;
    g_autofree char *type = g_content_type_guess(paths->pdata[0], NULL, 0, NULL);
    bool document =
        (startswith(type, "image/") || streq(type, "application/pdf")) && window.place != PAGE_PRINTER;
    return gtk_widget_activate_action_variant(
        window.root, document ? "win.use-file" : "win.add-papers",
        g_variant_new_bytestring_array((const char *const *)paths->pdata, paths->len));
}

static GtkWidget *pane_new(AdwHeaderBar *bar, GtkWidget *body) {
    GtkWidget *pane = gtk_box_new(GTK_ORIENTATION_VERTICAL, 0);
    gtk_box_append(GTK_BOX(pane), GTK_WIDGET(bar));
    gtk_box_append(GTK_BOX(pane), body);
    return pane;
}

static GtkWidget *sidebar_new(void) {
    g_autoptr(GMenu) menu = g_menu_new();
    AdwHeaderBar *bar =
        g_object_new(ADW_TYPE_HEADER_BAR, "title-widget", adw_window_title_new(_("Printers"), ""), NULL);
    g_menu_append(menu, _("_Add Papers…"), "win.choose-papers");
    g_menu_append(menu, _("_Refresh"), "win.refresh");
    g_menu_append(menu, _("A_bout Papers and Profiles"), "win.about");
    GtkWidget *button = g_object_new(GTK_TYPE_MENU_BUTTON, "icon-name", "open-menu-symbolic", "menu-model",
                                     menu, "primary", TRUE, "tooltip-text", _("Main Menu"), NULL);
    widget_set_accessible_label(button, _("Main Menu"));
    adw_header_bar_pack_end(bar, button);
    g_object_bind_property(window.leaflet, "folded", bar, "show-end-title-buttons", G_BINDING_SYNC_CREATE);
    GtkWidget *list = row_list_init(&window.printers, "navigation-sidebar");
    gtk_list_box_set_selection_mode(window.printers.box, GTK_SELECTION_SINGLE);
    widget_set_accessible_label(list, _("Printers"));
    return pane_new(bar, g_object_new(GTK_TYPE_SCROLLED_WINDOW, "hscrollbar-policy", GTK_POLICY_NEVER,
                                      "vexpand", TRUE, "width-request", SIDEBAR_WIDTH, "child", list, NULL));
}

static GtkWidget *content_new(void) {
    window.title = ADW_WINDOW_TITLE(adw_window_title_new("", ""));
    AdwHeaderBar *bar = g_object_new(ADW_TYPE_HEADER_BAR, "title-widget", window.title, NULL);
    window.back = g_object_new(GTK_TYPE_BUTTON, "icon-name", "go-previous-symbolic", "tooltip-text", _("Back"),
                               "action-name", "win.back", "visible", FALSE, NULL);
    widget_set_accessible_label(window.back, _("Back"));
    adw_header_bar_pack_start(bar, window.back);
    adw_header_bar_pack_start(bar, window.add = button_new(_("A_dd Papers…"), "win.choose-papers"));
    gtk_widget_hide(window.add);
    adw_header_bar_pack_end(bar, window.waiting_sign =
                                     g_object_new(GTK_TYPE_SPINNER, "spinning", TRUE, "visible", FALSE,
                                                  "tooltip-text", _("A change is under way"), NULL));
    g_object_bind_property(window.leaflet, "folded", bar, "show-start-title-buttons", G_BINDING_SYNC_CREATE);
    window.pages = g_object_new(GTK_TYPE_STACK, "hexpand", TRUE, NULL);
    window.outage = ADW_STATUS_PAGE(adw_status_page_new());
    gtk_stack_add_named(window.pages, spinner_new(), "busy");
    gtk_stack_add_named(window.pages, GTK_WIDGET(window.outage), "outage");
    gtk_stack_add_named(window.pages, printer_page_init(&window.printer), "printer");
    gtk_stack_add_named(window.pages, paper_page_init(&window.paper), "paper");
    gtk_stack_add_named(window.pages, dry_run_page_init(&window.dry_run), "dry-run");
    stack_show(window.pages, "busy");
    window.toasts = g_object_new(ADW_TYPE_TOAST_OVERLAY, "child", window.pages, NULL);
    return pane_new(bar, GTK_WIDGET(window.toasts));
}

/* Nothing tells of a change on another CUPS server, but the person comes back from making it. */
static void on_active(void) {
    if (gtk_window_is_active(GTK_WINDOW(window.root)))
        refresh();
}

static void on_hidden(GtkApplication *application) {
    /* The program may go on for a while, to finish a change. */
    gdk_display_flush(gdk_display_get_default());
    g_application_quit(G_APPLICATION(application));
}

static void build(GtkApplication *application) {
    window.leaflet = g_object_new(ADW_TYPE_LEAFLET, "can-navigate-back", TRUE, NULL);
    adw_leaflet_append(window.leaflet, window.sidebar = sidebar_new());
    adw_leaflet_page_set_navigatable(
        adw_leaflet_append(window.leaflet, gtk_separator_new(GTK_ORIENTATION_VERTICAL)), FALSE);
    adw_leaflet_append(window.leaflet, window.content = content_new());
    g_signal_connect(window.leaflet, "notify::folded", show, NULL);
    window.root = g_object_new(ADW_TYPE_APPLICATION_WINDOW, "application", application, "title",
                               _("Papers and Profiles"), "default-width", WIDTH, "default-height", HEIGHT,
                               "hide-on-close", TRUE, "content", window.leaflet, NULL);
    add_actions();
    GtkDropTarget *target = gtk_drop_target_new(GDK_TYPE_FILE_LIST, GDK_ACTION_COPY);
    g_signal_connect(target, "drop", G_CALLBACK(on_drop), NULL);
    gtk_widget_add_controller(GTK_WIDGET(window.leaflet), GTK_EVENT_CONTROLLER(target));
    g_signal_connect(window.root, "notify::is-active", on_active, NULL);
    g_signal_connect_swapped(window.root, "hide", G_CALLBACK(on_hidden), application);
    g_autoptr(GFile) ppds = g_file_new_for_path(CUPS_SERVERROOT "/ppd");
    window.monitor = g_file_monitor_directory(ppds, G_FILE_MONITOR_NONE, NULL, NULL);
    if (window.monitor)
        g_signal_connect(window.monitor, "changed", refresh, NULL);
    service_watch_start(g_action_map_lookup_action(G_ACTION_MAP(window.root), "refresh"));
    refresh();
}

GtkWindow *window_present(GtkApplication *application) {
    if (!window.root)
        build(application);
    gtk_window_present(GTK_WINDOW(window.root));
    return GTK_WINDOW(window.root);
}
