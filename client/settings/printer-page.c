#include "client/settings/printer-page.h"

#include "base/file.h"
#include "client/settings/changes.h"
#include "client/settings/labels.h"
#include "client/settings/problem-list.h"

#define WIDTH 760
/* Rows are costly, and nobody reads more. */
#define ROWS_MAX 50
#define SEARCH_FROM 10

static const char *folded(Arena *arena, const char *text) {
    g_autofree char *plain = g_str_to_ascii(text, "C");
    return arena_printf(arena, "%s %s", text_fold(arena, text), text_fold(arena, plain));
}

static void add_if_wanted(Arena *arena, const Strings *words, ListRow row, ListRows *rows) {
    const char *text = words->count > 0 ? folded(arena, PARTS_JOIN(arena, row.title, row.subtitle)) : "";
    FOREACH (word, words)
        if (!strstr(text, *word))
            return;
    LIST_PUSH(arena, rows, row);
}

static void show_some(Arena *arena, RowList *list, ListRows *rows, bool searched_in_vain) {
    size_t more = rows->count - MIN(rows->count, ROWS_MAX);
    rows->count -= more;
    if (more > 0)
        LIST_PUSH(
            arena, rows,
            (ListRow){.title = arena_printf(
                          arena, ngettext("%zu more; search to find it", "%zu more; search to find them", more),
                          more)});
    if (searched_in_vain && rows->count == 0)
        LIST_PUSH(arena, rows, (ListRow){.title = _("Nothing found")});
    row_list_show(list, rows);
}

static ListRow row_of_paper(Arena *arena, const PaperReport *report) {
    const Paper *paper = report->paper;
    const char *intent = paper_fact(paper, "intent");
    return (ListRow){paper->label,
                     PARTS_JOIN(arena, report->medium_label, ink_label(paper_fact(paper, "ink")),
                                report->quality_label, intent_label(text_or(intent, "relative-bpc")),
                                report->trouble.text ? sentence(arena, report->trouble.text) : NULL),
                     .badge = report->trouble.text ? _("Gets no profile") : _("Confirmed"),
                     .action = "win.show-paper", paper->keyword};
}

static ListRow row_of_unconfirmed(Arena *arena, const ProfileInfo *profile) {
    const char *file = path_name(profile->summary.path), *name = profile_fact(profile, "paper", ALL_FACTS);
    return (ListRow){text_or(name, file),
                     PARTS_JOIN(arena, ink_label(profile_fact(profile, "ink", ALL_FACTS)), name ? file : NULL),
                     .button = _("Confirm…"), "win.confirm", text_or(profile->summary.id, "")};
}

static void show_papers(PrinterPage *page) {
    _cleanup_(arena_done) Arena arena = {0};
    const QueueReport *report = &page->snapshot->report;
    bool searchable = report->paper_reports.count + report->unconfirmed.count >= SEARCH_FROM;
    Strings words = strings_split(
        &arena, searchable ? text_fold(&arena, gtk_editable_get_text(GTK_EDITABLE(page->search))) : "", " ");
    ListRows papers = {0}, unconfirmed = {0};
    FOREACH (paper, &report->paper_reports)
        add_if_wanted(&arena, &words, row_of_paper(&arena, paper), &papers);
    FOREACH (profile, &report->unconfirmed)
        add_if_wanted(&arena, &words, row_of_unconfirmed(&arena, profile), &unconfirmed);
    show_some(&arena, &page->papers, &papers, report->paper_reports.count > 0);
    show_some(&arena, &page->unconfirmed, &unconfirmed, /* searched_in_vain= */ true);
    gtk_widget_set_visible(page->search, searchable);
    gtk_widget_set_visible(page->empty, report->paper_reports.count == 0 && words.count == 0);
    gtk_widget_set_visible(GTK_WIDGET(page->unconfirmed_group), report->unconfirmed.count > 0);
    gtk_widget_set_visible(page->confirm_all,
                           report->unconfirmed.count > 1 && report->unconfirmed.count <= ROWS_MAX);
}

static void show_switches(PrinterPage *page) {
    _cleanup_(arena_done) Arena arena = {0};
    const QueueState *state = page->snapshot->chosen;
    const char *trouble = state->outdated
                              ? _("Its driver has changed. Switch it on again.")
                              : sentence(&arena, text_or(state->obstacle, text_or(page->snapshot->fault, "")));
    page->updating = true;
    gtk_switch_set_active(page->enabled, state->enabled);
    /* Switching the printer off and on again keeps it. */
    if (state->enabled || !streq(page->queue, state->name))
        gtk_switch_set_active(page->strict, state->strict);
    g_free(page->queue);
    page->queue = g_strdup(state->name);
    page->updating = false;
    gtk_widget_set_sensitive(GTK_WIDGET(page->enabled), !state->obstacle);
    gtk_widget_set_sensitive(GTK_WIDGET(page->strict), state->enabled);
    label_show(page->obstacle, trouble);
}

void printer_page_show(PrinterPage *page, const Snapshot *snapshot) {
    _cleanup_(arena_done) Arena arena = {0};
    ListRows faults = problem_rows(&arena, snapshot), media = media_rows(&arena, snapshot);
    bool only_gaps = media.count == 1 && snapshot->report.media_groups.items[0].status == SELECT_NONE;
    page->snapshot = snapshot;
    show_switches(page);
    show_papers(page);
    row_list_show(&page->faults, &faults);
    show_some(&arena, &page->media, &media, /* searched_in_vain= */ false);
    gtk_widget_set_visible(GTK_WIDGET(page->fault_group), faults.count > 0);
    gtk_widget_set_visible(GTK_WIDGET(page->media_group),
                           media.count > 0 && (!only_gaps || snapshot->report.paper_reports.count > 0));
}

void printer_page_focus(PrinterPage *page, const char *keyword) {
    if (!row_list_focus(&page->papers, keyword))
        gtk_widget_grab_focus(page->try);
}

static void on_search_stopped(GtkEditable *search) {
    gtk_editable_set_text(search, "");
}

static void on_switched(PrinterPage *page) {
    if (!page->updating && page->snapshot)
        change_queue(page->root, page->snapshot->chosen->name, gtk_switch_get_active(page->enabled),
                     gtk_switch_get_active(page->strict));
}

static void on_search(PrinterPage *page) {
    if (page->snapshot)
        show_papers(page);
}

static GtkWidget *empty_new(void) {
    GtkWidget *button = g_object_new(GTK_TYPE_BUTTON, "label", _("Add Papers…"), "halign", GTK_ALIGN_CENTER,
                                     "action-name", "win.choose-papers", NULL),
              *status = g_object_new(ADW_TYPE_STATUS_PAGE, "icon-name", "folder-download-symbolic", "title",
                                     _("No Papers Yet"), "description",
                                     _("Download the ICC profiles for this printer from your paper’s maker, "
                                       "and drop them on this window. A ZIP file is fine as it is."),
                                     "child", button, "height-request", 320, NULL);
    gtk_widget_add_css_class(button, "pill");
    gtk_widget_add_css_class(button, "suggested-action");
    gtk_widget_add_css_class(status, "compact");
    gtk_widget_add_css_class(status, "card");
    return status;
}

static AdwPreferencesGroup *add_list(GtkBox *column, const char *title, const char *description,
                                     RowList *list) {
    AdwPreferencesGroup *group = group_add(column, title, description);
    adw_preferences_group_add(group, row_list_init(list, "boxed-list"));
    return group;
}

GtkWidget *printer_page_init(PrinterPage *page) {
    GtkBox *column;
    page->root = column_new(WIDTH, &column);
    AdwPreferencesGroup *group = group_add(column, NULL, NULL);
    adw_preferences_group_add(
        group, switch_row_new(_("Use iccmatch"),
                              _("Print with each paper’s profile, and offer a Paper menu in print dialogs"),
                              &page->enabled));
    adw_preferences_group_add(group, switch_row_new(_("Hold jobs without a profile"),
                                                    _("They wait in the queue instead of using up a sheet"),
                                                    &page->strict));
    g_signal_connect_swapped(page->enabled, "notify::active", G_CALLBACK(on_switched), page);
    g_signal_connect_swapped(page->strict, "notify::active", G_CALLBACK(on_switched), page);
    page->obstacle = label_new("warning");
    gtk_widget_set_margin_top(GTK_WIDGET(page->obstacle), 12);
    adw_preferences_group_add(group, GTK_WIDGET(page->obstacle));

    group = group_add(column, _("Papers"), NULL);
    adw_preferences_group_set_header_suffix(group, page->try = button_new(_("_What Would Print?"), "win.try"));
    page->search =
        g_object_new(GTK_TYPE_SEARCH_ENTRY, "placeholder-text", _("Search papers"), "margin-bottom", 12, NULL);
    widget_set_accessible_label(page->search, _("Search papers"));
    g_signal_connect_swapped(page->search, "search-changed", G_CALLBACK(on_search), page);
    g_signal_connect(page->search, "stop-search", G_CALLBACK(on_search_stopped), NULL);
    adw_preferences_group_add(group, page->search);
    adw_preferences_group_add(group, row_list_init(&page->papers, "boxed-list"));
    adw_preferences_group_add(group, page->empty = empty_new());

    page->unconfirmed_group = add_list(
        column, _("Not Confirmed"),
        _("By their names, these installed profiles are for this printer. Nothing is printed with a guess."),
        &page->unconfirmed);
    page->confirm_all = button_new(_("Confirm _All…"), "win.confirm-all");
    adw_preferences_group_set_header_suffix(page->unconfirmed_group, page->confirm_all);
    page->media_group =
        add_list(column, _("When No Paper Is Chosen"), _("The job’s medium then decides."), &page->media);
    page->fault_group = add_list(column, _("Damaged Files and Other Problems"), NULL, &page->faults);
    return page->root;
}
