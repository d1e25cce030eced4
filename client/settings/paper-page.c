#include "client/settings/paper-page.h"

#include "base/paper-keyword.h"
#include "client/settings/changes.h"
#include "client/settings/choice-row.h"
#include "client/settings/labels.h"
#include "client/settings/message-dialog.h"

#define WIDTH 1100
#define SIDE_BY_SIDE_FROM 760

static void show_fact(AdwComboRow *row, const PaperInfo *paper, const char *name, Pairs choices) {
    const char *code = paper_setting(paper, name);
    choice_row_fill(row, &choices, code);

    bool is_inferred = code && !pairs_find(&paper->settings, name);
    adw_action_row_set_subtitle(ADW_ACTION_ROW(row), is_inferred ? _("Read from the profile’s name") : "");
}

static void show_name(PaperPage *page) {
    /* The apply button is switched off and on, because a new text would make it appear. */
    g_object_set(page->name, "show-apply-button", FALSE, "text", page->paper->name, NULL);
    g_object_set(page->name, "show-apply-button", TRUE, NULL);
}

static void show_settings(PaperPage *page, const PaperReport *report) {
    _cleanup_(arena_done) Arena arena = {0};
    const PaperInfo *paper = report->paper;

    /* A refresh must not take away what is being typed. */
    if (!streq(page->shown_name, paper->name))
        show_name(page);
    string_replace(&page->shown_name, paper->name);

    /* A medium can be changed but not taken away, since a job shows by its medium that it is on this paper. */
    Pairs media = page->snapshot->media;
    if (!report->medium_code)
        media = choices_with_unset(&arena, _("Choose…"), media);
    choice_row_fill(page->medium, &media, report->medium_code);
    gtk_widget_set_visible(GTK_WIDGET(page->medium), page->snapshot->media.count > 0);

    show_fact(page->ink, paper, "ink", choices_with_unset(&arena, _("As the job has it"), ink_choices(&arena)));
    show_fact(page->intent, paper, "intent",
              choices_with_unset(&arena, _("Automatic"), intent_choices(&arena)));
}

static void show_trouble(PaperPage *page, const Explanation *trouble) {
    _cleanup_(arena_done) Arena arena = {0};
    const char *text = NULL;
    if (trouble->code)
        text = arena_printf(&arena, _("A job with this paper gets no profile. %s"),
                            sentence(&arena, trouble->text));

    label_show(page->trouble, text);
}

void paper_page_show(PaperPage *page, const Snapshot *snapshot, const PaperReport *report) {
    bool is_entered = !page->paper;
    if (is_entered)
        gtk_adjustment_set_value(gtk_scrolled_window_get_vadjustment(GTK_SCROLLED_WINDOW(page->root)), 0);

    page->snapshot = snapshot;
    page->paper = report->paper;
    show_settings(page, report);
    show_trouble(page, &report->trouble);

    const ProfileSummary *profile = paper_profile(page->paper);
    label_show(page->file, profile->path);
    gtk_widget_set_visible(GTK_WIDGET(page->views), paper_is_installed(page->paper));
    if (!paper_is_installed(page->paper))
        return;

    gamut_view_show(&page->gamut, page->paper, &snapshot->report.papers);
    proof_view_set_paper(&page->proof, profile->exact_path, paper_setting(page->paper, "intent"));
}

void paper_page_leave(PaperPage *page) {
    page->paper = NULL;
    string_replace(&page->shown_name, NULL);
}

static void on_choice(AdwComboRow *row, GParamSpec *property, PaperPage *page) {
    (void)property;
    const char *code = choice_row_code(row);
    if (!code || !page->paper)
        return;

    if (row == page->medium)
        change_paper_setting(page->root, page->paper, "media-type", code);
    else if (row == page->ink)
        change_paper_setting(page->root, page->paper, "ink", code);
    else
        change_paper_setting(page->root, page->paper, "intent", code);
}

/* Returns whether another of the queue's papers has a name that a job could not tell from this one. */
static bool is_name_taken(Arena *arena, const PaperPage *page, const char *name) {
    FOREACH (other, &page->snapshot->report.papers)
        if (!streq(other->name, page->paper->name) &&
            strcaseeq(paper_keyword(arena, other->name), paper_keyword(arena, name)))
            return true;
    return false;
}

static void on_rename(PaperPage *page) {
    if (!page->paper)
        return;

    _cleanup_(arena_done) Arena arena = {0};
    const char *name = text_trim(&arena, gtk_editable_get_text(GTK_EDITABLE(page->name)));
    bool is_taken = is_name_taken(&arena, page, name);
    if (is_taken)
        message_show(page->root, _("The Change Was Not Made"),
                     _("Another paper has that name, and its jobs could get this one’s profile."));

    if (is_taken || isempty(name))
        show_name(page);
    else
        change_paper_name(page->root, page->paper, name);

    /* This makes the next refresh show the name that the paper has then. */
    string_replace(&page->shown_name, NULL);
}

static void on_removal_confirmed(PaperPage *page) {
    if (page->paper)
        change_remove_paper(page->root, page->paper);
}

static void on_remove(PaperPage *page) {
    AdwMessageDialog *dialog =
        message_new(page->root, _("Remove This Paper?"),
                    _("Its profile stays installed, and can be added again from its file."));
    adw_message_dialog_add_responses(dialog, "close", _("_Cancel"), "remove", _("_Remove"), NULL);
    adw_message_dialog_set_response_appearance(dialog, "remove", ADW_RESPONSE_DESTRUCTIVE);

    g_signal_connect_swapped(dialog, "response::remove", G_CALLBACK(on_removal_confirmed), page);
    gtk_window_present(GTK_WINDOW(dialog));
}

static GtkAdjustment *horizontal_adjustment(const PaperPage *page) {
    return gtk_scrolled_window_get_hadjustment(GTK_SCROLLED_WINDOW(page->root));
}

static gboolean arrange_views(gpointer data) {
    PaperPage *page = data;
    bool is_wide = gtk_adjustment_get_page_size(horizontal_adjustment(page)) >= SIDE_BY_SIDE_FROM;

    g_object_set(page->views, "orientation", is_wide ? GTK_ORIENTATION_HORIZONTAL : GTK_ORIENTATION_VERTICAL,
                 "homogeneous", is_wide, NULL);
    return G_SOURCE_REMOVE;
}

/* This is called in the middle of a layout, during which widgets must not be rearranged. */
static void on_width_changed(PaperPage *page) {
    g_idle_add(arrange_views, page);
}

static AdwComboRow *add_choice(PaperPage *page, AdwPreferencesGroup *group, const char *title) {
    AdwComboRow *row = choice_row_new(title);
    g_signal_connect(row, "notify::selected", G_CALLBACK(on_choice), page);
    adw_preferences_group_add(group, GTK_WIDGET(row));
    return row;
}

static void add_settings(PaperPage *page, GtkBox *column) {
    AdwPreferencesGroup *group =
        group_add(column, _("Settings"), _("Choosing this paper in a print dialog sets these."));

    page->name = g_object_new(ADW_TYPE_ENTRY_ROW, "title", _("Name"), "show-apply-button", TRUE, NULL);
    g_signal_connect_swapped(page->name, "apply", G_CALLBACK(on_rename), page);
    adw_preferences_group_add(group, page->name);

    page->medium = add_choice(page, group, _("Medium"));
    page->ink = add_choice(page, group, _("Black ink"));
    page->intent = add_choice(page, group, _("Rendering intent"));

    GtkWidget *remove = button_new(_("_Remove from Menu"), NULL);
    g_signal_connect_swapped(remove, "clicked", G_CALLBACK(on_remove), page);
    adw_preferences_group_set_header_suffix(group, remove);
}

GtkWidget *paper_page_init(PaperPage *page) {
    GtkBox *column;
    page->root = column_new(WIDTH, &column);

    page->trouble = label_new("warning");
    gtk_box_append(column, GTK_WIDGET(page->trouble));

    page->views = GTK_BOX(gtk_box_new(GTK_ORIENTATION_VERTICAL, 18));
    gtk_box_append(page->views, gamut_view_init(&page->gamut));
    gtk_box_append(page->views, proof_view_init(&page->proof));
    gtk_box_append(column, GTK_WIDGET(page->views));
    g_signal_connect_swapped(horizontal_adjustment(page), "notify::page-size", G_CALLBACK(on_width_changed),
                             page);

    add_settings(page, column);

    page->file = label_new("dim-label");
    gtk_box_append(column, GTK_WIDGET(page->file));
    return page->root;
}
