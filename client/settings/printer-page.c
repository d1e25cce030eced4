#include "client/settings/printer-page.h"

#include "base/file.h"
#include "client/settings/changes.h"
#include "client/settings/labels.h"
#include "client/settings/problem-list.h"

#define WIDTH 760
/* Rows are costly, and nobody reads more. */
#define ROWS_MAX 50
/* The search field is shown from this many papers on. */
#define SEARCH_FROM 10

/* Returns the text in which words are looked for. It has each word with and without its accents. */
static const char *searchable_text(Arena *arena, const ListRow *row) {
    const char *text = PARTS_JOIN(arena, row->title, row->subtitle);
    g_autofree char *ascii = g_str_to_ascii(text, "C");

    return arena_printf(arena, "%s %s", text_fold(arena, text), text_fold(arena, ascii));
}

static void add_if_found(Arena *arena, const Strings *words, ListRow row, ListRows *rows) {
    const char *text = words->count > 0 ? searchable_text(arena, &row) : "";
    FOREACH (word, words)
        if (!strstr(text, *word))
            return;

    LIST_PUSH(arena, rows, row);
}

/* Shows the first rows, and says how many more there are. */
static void show_first_rows(Arena *arena, RowList *list, ListRows rows) {
    if (rows.count > ROWS_MAX) {
        size_t more = rows.count - ROWS_MAX;
        const char *title = arena_printf(
            arena, ngettext("%zu more; search to find it", "%zu more; search to find them", more), more);

        rows.count = ROWS_MAX;
        LIST_PUSH(arena, &rows, (ListRow){.title = title});
    }

    row_list_show(list, &rows);
}

static void show_search_result(Arena *arena, RowList *list, ListRows found, size_t searched_count) {
    if (found.count == 0 && searched_count > 0)
        LIST_PUSH(arena, &found, (ListRow){.title = _("Nothing found")});

    show_first_rows(arena, list, found);
}

static ListRow row_of_paper(Arena *arena, const PaperReport *report) {
    const PaperInfo *paper = report->paper;
    const char *ink = ink_label(paper_setting(paper, "ink"));
    const char *intent =
        intent_label(text_or(paper_setting(paper, "intent"), intent_name(INTENT_AS_RELATIVE_BPC)));

    return (ListRow){
        .title = paper->label,
        .subtitle = PARTS_JOIN(arena, report->medium_label, ink, report->quality_label, intent,
                               sentence(arena, report->trouble.text)),
        .badge = report->trouble.code ? _("Gets no profile") : _("Confirmed"),
        .action = "win.show-paper",
        .target = paper->keyword,
    };
}

static ListRow row_of_unconfirmed(Arena *arena, const ProfileInfo *profile) {
    const char *file = path_name(profile->summary.path);
    const char *name = profile_fact(profile, "paper", ALL_FACTS);
    const char *ink = ink_label(profile_fact(profile, "ink", ALL_FACTS));

    return (ListRow){
        .title = text_or(name, file),
        .subtitle = PARTS_JOIN(arena, ink, name ? file : NULL),
        .button = _("Confirm…"),
        .action = "win.confirm",
        .target = text_or(profile->summary.id, ""),
    };
}

static void show_papers(PrinterPage *page) {
    _cleanup_(arena_done) Arena arena = {0};
    const QueueReport *report = &page->snapshot->report;
    size_t paper_count = report->paper_reports.count;
    size_t unconfirmed_count = report->unconfirmed.count;

    Strings words = {0};
    bool is_searchable = paper_count + unconfirmed_count >= SEARCH_FROM;
    if (is_searchable)
        words =
            strings_split(&arena, text_fold(&arena, gtk_editable_get_text(GTK_EDITABLE(page->search))), " ");

    ListRows papers = {0};
    FOREACH (paper, &report->paper_reports)
        add_if_found(&arena, &words, row_of_paper(&arena, paper), &papers);
    show_search_result(&arena, &page->papers, papers, paper_count);

    ListRows unconfirmed = {0};
    FOREACH (profile, &report->unconfirmed)
        add_if_found(&arena, &words, row_of_unconfirmed(&arena, profile), &unconfirmed);
    show_search_result(&arena, &page->unconfirmed, unconfirmed, unconfirmed_count);

    gtk_widget_set_visible(page->search, is_searchable);
    gtk_widget_set_visible(page->empty, paper_count == 0 && words.count == 0);
    gtk_widget_set_visible(GTK_WIDGET(page->unconfirmed_group), unconfirmed_count > 0);
    gtk_widget_set_visible(page->confirm_all, unconfirmed_count > 1 && unconfirmed_count <= ROWS_MAX);
}

static void show_switches(PrinterPage *page) {
    const QueueState *state = page->snapshot->chosen;

    /* While a printer is off, the second switch stays as it was, so that switching on again restores it. */
    page->updating = true;
    gtk_switch_set_active(page->enabled, state->enabled);
    if (state->enabled || !streq(page->queue, state->name))
        gtk_switch_set_active(page->strict, state->strict);
    page->updating = false;
    string_replace(&page->queue, state->name);

    gtk_widget_set_sensitive(GTK_WIDGET(page->enabled), !state->obstacle);
    gtk_widget_set_sensitive(GTK_WIDGET(page->strict), state->enabled);

    _cleanup_(arena_done) Arena arena = {0};
    if (state->outdated)
        label_show(page->obstacle, _("Its driver has changed. Switch it on again."));
    else
        label_show(page->obstacle, sentence(&arena, text_or(state->obstacle, page->snapshot->fault)));
}

static void show_media(PrinterPage *page) {
    _cleanup_(arena_done) Arena arena = {0};
    const QueueReport *report = &page->snapshot->report;
    ListRows rows = media_rows(&arena, page->snapshot);
    show_first_rows(&arena, &page->media, rows);

    /* Without papers, the page says already that there are no profiles. */
    bool no_medium_has_profile = rows.count == 1 && report->media_groups.items[0].status == SELECT_NONE;
    bool says_nothing_new = no_medium_has_profile && report->paper_reports.count == 0;
    gtk_widget_set_visible(GTK_WIDGET(page->media_group), rows.count > 0 && !says_nothing_new);
}

static void show_problems(PrinterPage *page) {
    _cleanup_(arena_done) Arena arena = {0};
    ListRows rows = problem_rows(&arena, page->snapshot);

    row_list_show(&page->faults, &rows);
    gtk_widget_set_visible(GTK_WIDGET(page->fault_group), rows.count > 0);
}

void printer_page_show(PrinterPage *page, const Snapshot *snapshot) {
    page->snapshot = snapshot;

    show_switches(page);
    show_papers(page);
    show_media(page);
    show_problems(page);
}

void printer_page_focus(PrinterPage *page, const char *keyword) {
    if (!row_list_focus(&page->papers, keyword))
        gtk_widget_grab_focus(page->dry_run_button);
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

static void add_switches(PrinterPage *page, GtkBox *column) {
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
}

static GtkWidget *no_papers_card_new(void) {
    GtkWidget *button = g_object_new(GTK_TYPE_BUTTON, "label", _("Add Papers…"), "halign", GTK_ALIGN_CENTER,
                                     "action-name", "win.choose-papers", NULL);
    gtk_widget_add_css_class(button, "pill");
    gtk_widget_add_css_class(button, "suggested-action");

    GtkWidget *card = g_object_new(ADW_TYPE_STATUS_PAGE, "icon-name", "folder-download-symbolic", "title",
                                   _("No Papers Yet"), "description",
                                   _("Download the ICC profiles for this printer from your paper’s maker, "
                                     "and drop them on this window. A ZIP file is fine as it is."),
                                   "child", button, "height-request", 320, NULL);
    gtk_widget_add_css_class(card, "compact");
    gtk_widget_add_css_class(card, "card");
    return card;
}

static void add_papers(PrinterPage *page, GtkBox *column) {
    AdwPreferencesGroup *group = group_add(column, _("Papers"), NULL);
    page->dry_run_button = button_new(_("_What Would Print?"), "win.try");
    adw_preferences_group_set_header_suffix(group, page->dry_run_button);

    page->search =
        g_object_new(GTK_TYPE_SEARCH_ENTRY, "placeholder-text", _("Search papers"), "margin-bottom", 12, NULL);
    widget_set_accessible_label(page->search, _("Search papers"));
    g_signal_connect_swapped(page->search, "search-changed", G_CALLBACK(on_search), page);
    g_signal_connect(page->search, "stop-search", G_CALLBACK(on_search_stopped), NULL);
    adw_preferences_group_add(group, page->search);

    adw_preferences_group_add(group, row_list_init(&page->papers, "boxed-list"));
    page->empty = no_papers_card_new();
    adw_preferences_group_add(group, page->empty);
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
    add_switches(page, column);
    add_papers(page, column);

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
