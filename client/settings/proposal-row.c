#include "client/settings/proposal-row.h"

#include "client/settings/choice-row.h"
#include "client/settings/labels.h"

static const ShownRow *shown_row(const RowEditor *editor) {
    return &editor->state->rows.items[editor->position];
}

static const char *remark_text(Arena *arena, const ShownRow *row) {
    if (!row->remark)
        return NULL;

    switch (row->status) {
    case PROPOSAL_OFFERED:
        return sentence(arena, row->remark);
    case PROPOSAL_IN_DOUBT:
        return arena_printf(arena, _("Not offered: %s. To offer it, tick the box and choose its medium."),
                            row->remark);
    case PROPOSAL_DAMAGED:
        return arena_printf(arena, _("Not installed: %s"), row->remark);
    default:
        return arena_printf(arena, _("Not offered: %s"), row->remark);
    }
}

/* The facts are on one line. The file's name follows on another, unless it is the row's title. */
static const char *subtitle_text(Arena *arena, const ShownRow *row, const Pairs *media) {
    const char *medium = row->medium ? text_or(pairs_find(media, row->medium), row->medium) : NULL;
    const char *unread = row->unread ? arena_printf(arena, _("Not understood: %s"), row->unread) : NULL;
    const char *facts =
        PARTS_JOIN(arena, row->printer, medium, ink_label(row->ink), remark_text(arena, row), unread);

    Strings lines = {0};
    if (!isempty(facts))
        LIST_PUSH(arena, &lines, text_printable(arena, facts));
    if (row->paper)
        LIST_PUSH(arena, &lines, text_printable(arena, row->file_name));
    return strings_join(arena, &lines, "\n");
}

static void show_choices(RowEditor *editor) {
    _cleanup_(arena_done) Arena arena = {0};
    const ShownRow *row = shown_row(editor);

    Pairs media = choices_with_unset(&arena, _("Choose…"), editor->state->media);
    choice_row_fill(editor->medium, &media, row->medium);
    gtk_widget_set_visible(GTK_WIDGET(editor->medium), editor->state->media.count > 0);

    Pairs inks = choices_with_unset(&arena, _("As the job has it"), ink_choices(&arena));
    choice_row_fill(editor->ink, &inks, row->ink);
}

void row_editor_show(RowEditor *editor, const ProposalTask *state) {
    _cleanup_(arena_done) Arena arena = {0};
    editor->state = state;
    editor->updating = true;

    const ShownRow *row = shown_row(editor);
    const char *title = text_printable(&arena, text_or(row->paper, row->file_name));
    adw_preferences_row_set_title(ADW_PREFERENCES_ROW(editor->row), title);
    adw_expander_row_set_subtitle(editor->row, subtitle_text(&arena, row, &state->media));

    bool is_correctable = state->queue && row->status != PROPOSAL_DAMAGED;
    gtk_check_button_set_active(editor->offer, row->status == PROPOSAL_OFFERED);
    gtk_widget_set_sensitive(GTK_WIDGET(editor->offer), is_correctable);
    widget_set_accessible_label(GTK_WIDGET(editor->offer), arena_printf(&arena, _("Offer %s"), title));
    if (!is_correctable)
        adw_expander_row_set_enable_expansion(editor->row, FALSE);

    if (editor->name)
        show_choices(editor);
    editor->updating = false;
}

static void on_offer_toggled(RowEditor *editor) {
    if (editor->updating)
        return;

    bool is_offered = gtk_check_button_get_active(editor->offer);
    if (is_offered && shown_row(editor)->lacks_medium)
        adw_expander_row_set_expanded(editor->row, TRUE);
    editor->correct(editor, (Pair){"offer", is_offered ? "yes" : "no"});
}

static void on_name_changed(RowEditor *editor) {
    const char *name = gtk_editable_get_text(GTK_EDITABLE(editor->name));
    bool is_blank = name[strspn(name, " ")] == '\0';

    if (!is_blank)
        editor->correct(editor, (Pair){"paper", name});
}

/* Choosing a medium also offers the paper, and taking the medium away withdraws it. */
static void correct_medium(RowEditor *editor, const char *code) {
    if (isempty(code)) {
        editor->correct(editor, (Pair){"offer", "no"});
        return;
    }

    editor->correct(editor, (Pair){"medium", code});
    editor->correct(editor, (Pair){"offer", "yes"});
}

static void on_choice(AdwComboRow *row, GParamSpec *property, RowEditor *editor) {
    (void)property;
    const char *code = choice_row_code(row);
    if (!code)
        return;

    if (row == editor->medium)
        correct_medium(editor, code);
    else if (row == editor->ink)
        editor->correct(editor, (Pair){"ink", code});
    else
        editor->correct(editor, (Pair){"intent", code});
}

static AdwComboRow *add_choice(RowEditor *editor, const char *title) {
    AdwComboRow *row = choice_row_new(title);
    g_signal_connect(row, "notify::selected", G_CALLBACK(on_choice), editor);
    adw_expander_row_add_row(editor->row, GTK_WIDGET(row));
    return row;
}

/* A download may have hundreds of rows, so a row's fields are made only when it is opened. */
static void on_expanded(RowEditor *editor) {
    if (editor->name || !adw_expander_row_get_expanded(editor->row))
        return;

    _cleanup_(arena_done) Arena arena = {0};
    const char *paper = text_escape_invalid(&arena, text_or(shown_row(editor)->paper, ""));
    editor->name = g_object_new(ADW_TYPE_ENTRY_ROW, "title", _("Name"), "text", paper, NULL);
    g_signal_connect_swapped(editor->name, "changed", G_CALLBACK(on_name_changed), editor);
    adw_expander_row_add_row(editor->row, editor->name);

    editor->medium = add_choice(editor, _("Medium"));
    editor->ink = add_choice(editor, _("Black ink"));
    editor->intent = add_choice(editor, _("Rendering intent"));

    Pairs intents = choices_with_unset(&arena, _("Automatic"), intent_choices(&arena));
    choice_row_fill(editor->intent, &intents, NULL);
    show_choices(editor);
}

GtkWidget *row_editor_init(RowEditor *editor) {
    editor->row = g_object_new(ADW_TYPE_EXPANDER_ROW, "use-markup", FALSE, NULL);
    editor->offer = g_object_new(GTK_TYPE_CHECK_BUTTON, "valign", GTK_ALIGN_CENTER, NULL);
    adw_expander_row_add_prefix(editor->row, GTK_WIDGET(editor->offer));

    g_signal_connect_swapped(editor->offer, "toggled", G_CALLBACK(on_offer_toggled), editor);
    g_signal_connect_swapped(editor->row, "notify::expanded", G_CALLBACK(on_expanded), editor);
    return GTK_WIDGET(editor->row);
}
