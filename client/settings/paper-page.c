#include "client/settings/paper-page.h"

#include "client/lookup/paper-keyword.h"
#include "client/settings/changes.h"
#include "client/settings/choice-row.h"
#include "client/settings/labels.h"
#include "client/settings/message-dialog.h"

#define WIDTH 1100
#define SIDE_BY_SIDE_FROM 760

static void show_choice(AdwComboRow *row, const Paper *paper, const char *name, Pairs choices,
                        const char *unset) {
    _cleanup_(arena_done) Arena arena = {0};
    const char *code = paper_fact(paper, name);
    choices = choices_with_unset(&arena, unset, &choices);
    choice_row_fill(row, &choices, code);
    adw_action_row_set_subtitle(ADW_ACTION_ROW(row),
                                code && !profile_fact(paper_profile(paper), name, STATED_FACTS)
                                    ? _("Read from the profile’s name")
                                    : "");
}

static void show_name(PaperPage *page) {
    /* That clears the button too. */
    g_object_set(page->name, "show-apply-button", FALSE, "text", page->paper->name, NULL);
    g_object_set(page->name, "show-apply-button", TRUE, NULL);
}

void paper_page_show(PaperPage *page, const Snapshot *snapshot, const PaperReport *report) {
    _cleanup_(arena_done) Arena arena = {0};
    const Paper *paper = report->paper;
    const ProfileInfo *profile = paper_profile(paper);
    /* Without a medium, no job shows that it is on this paper. */
    Pairs media =
        report->medium_code ? snapshot->media : choices_with_unset(&arena, _("Choose…"), &snapshot->media);
    if (!page->paper)
        gtk_adjustment_set_value(gtk_scrolled_window_get_vadjustment(GTK_SCROLLED_WINDOW(page->root)), 0);
    page->snapshot = snapshot;
    page->paper = paper;
    /* A refresh must not take away what is being typed. */
    if (!streq(page->shown_name, paper->name))
        show_name(page);
    g_free(page->shown_name);
    page->shown_name = g_strdup(paper->name);
    choice_row_fill(page->medium, &media, report->medium_code);
    gtk_widget_set_visible(GTK_WIDGET(page->medium), snapshot->media.count > 0);
    show_choice(page->ink, paper, "ink", ink_choices(&arena), _("As the job has it"));
    show_choice(page->intent, paper, "intent", intent_choices(&arena), _("Automatic"));
    label_show(page->trouble, report->trouble.text
                                  ? arena_printf(&arena, _("A job with this paper gets no profile. %s"),
                                                 sentence(&arena, report->trouble.text))
                                  : NULL);
    label_show(page->file, profile->summary.path);
    gamut_view_show(&page->gamut, paper, &snapshot->report.papers);
    proof_view_set_paper(&page->proof, profile->summary.exact_path, paper_fact(paper, "intent"));
}

void paper_page_leave(PaperPage *page) {
    page->paper = NULL;
    g_clear_pointer(&page->shown_name, g_free);
}

/* A paper on several queues has a medium for each driver, and those of the others stay. */
static const char *with_other_media(Arena *arena, const PaperPage *page, const char *code) {
    const ProfileInfo *profile = paper_profile(page->paper);
    Strings all = {0}, known = profile_facts(arena, profile, "media-type", STATED_FACTS);
    bool shared = profile_facts(arena, profile, "queue", STATED_FACTS).count > 1;
    if (*code)
        LIST_PUSH(arena, &all, code);
    FOREACH (other, &known)
        if (shared && !pairs_find(&page->snapshot->media, *other))
            LIST_PUSH(arena, &all, *other);
    return strings_join(arena, &all, "\n");
}

static void on_choice(AdwComboRow *row, GParamSpec *property, PaperPage *page) {
    _cleanup_(arena_done) Arena arena = {0};
    const char *code = choice_row_code(row);
    (void)property;
    if (code && page->paper)
        change_fact(page->root, page->paper,
                    row == page->medium ? "media-type"
                    : row == page->ink  ? "ink"
                                        : "intent",
                    row == page->medium ? with_other_media(&arena, page, code) : code);
}

static void on_rename(PaperPage *page) {
    _cleanup_(arena_done) Arena arena = {0};
    const char *name = text_trim(&arena, gtk_editable_get_text(GTK_EDITABLE(page->name)));
    if (!page->paper)
        return;
    Strings names = profile_facts(&arena, paper_profile(page->paper), "paper", STATED_FACTS);
    FOREACH (other, &names)
        *other = streq(*other, page->paper->name) ? name : *other;
    bool taken = false;
    FOREACH (other, &page->snapshot->report.papers)
        taken |= !streq(other->name, page->paper->name) &&
                 strcaseeq(paper_keyword(&arena, other->name), paper_keyword(&arena, name));
    if (taken)
        message_show(page->root, _("The Change Was Not Made"),
                     _("Another paper has that name, and its jobs could get this one’s profile."));
    if (*name && !taken)
        change_fact(page->root, page->paper, "paper", strings_join(&arena, &names, "\n"));
    else
        show_name(page);
    /* The next refresh shows the name that holds. */
    g_clear_pointer(&page->shown_name, g_free);
}

static void on_removal_confirmed(PaperPage *page) {
    if (page->paper)
        change_remove_paper(page->root, page->paper, page->snapshot->chosen->name);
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

static AdwComboRow *add_choice(PaperPage *page, AdwPreferencesGroup *group, const char *title) {
    AdwComboRow *row = choice_row_new(title);
    g_signal_connect(row, "notify::selected", G_CALLBACK(on_choice), page);
    adw_preferences_group_add(group, GTK_WIDGET(row));
    return row;
}

static gboolean arrange_views(gpointer data) {
    PaperPage *page = data;
    double width =
        gtk_adjustment_get_page_size(gtk_scrolled_window_get_hadjustment(GTK_SCROLLED_WINDOW(page->root)));
    bool wide = width >= SIDE_BY_SIDE_FROM;
    g_object_set(page->views, "orientation", wide ? GTK_ORIENTATION_HORIZONTAL : GTK_ORIENTATION_VERTICAL,
                 "homogeneous", wide, NULL);
    return G_SOURCE_REMOVE;
}

/* Not in the middle of a layout. */
static void on_width(PaperPage *page) {
    g_idle_add(arrange_views, page);
}

GtkWidget *paper_page_init(PaperPage *page) {
    GtkBox *column;
    page->root = column_new(WIDTH, &column);
    gtk_box_append(column, GTK_WIDGET(page->trouble = label_new("warning")));
    page->views = GTK_BOX(gtk_box_new(GTK_ORIENTATION_VERTICAL, 18));
    gtk_box_append(page->views, gamut_view_init(&page->gamut));
    gtk_box_append(page->views, proof_view_init(&page->proof));
    gtk_box_append(column, GTK_WIDGET(page->views));
    g_signal_connect_swapped(gtk_scrolled_window_get_hadjustment(GTK_SCROLLED_WINDOW(page->root)),
                             "notify::page-size", G_CALLBACK(on_width), page);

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
    gtk_box_append(column, GTK_WIDGET(page->file = label_new("dim-label")));
    return page->root;
}
