#include "client/settings/proposal-row.h"

#include "client/settings/choice-row.h"
#include "client/settings/labels.h"

static const char *remark_of(Arena *arena, const ProposalRow *row) {
    if (!row->remark || row->status == PROPOSAL_OFFERED)
        return row->remark ? sentence(arena, row->remark) : NULL;
    if (row->status == PROPOSAL_IN_DOUBT)
        return arena_printf(arena, _("Not offered: %s. To offer it, tick the box and choose its medium."),
                            row->remark);
    return arena_printf(arena, row->status == PROPOSAL_DAMAGED ? _("Not installed: %s") : _("Not offered: %s"),
                        row->remark);
}

static void show_choices(RowEditor *editor, const ProposalRow *row) {
    _cleanup_(arena_done) Arena arena = {0};
    Pairs media = choices_with_unset(&arena, _("Choose…"), &editor->state->media), inks = ink_choices(&arena);
    inks = choices_with_unset(&arena, _("As the job has it"), &inks);
    choice_row_fill(editor->medium, &media, row->medium);
    choice_row_fill(editor->ink, &inks, row->ink);
    gtk_widget_set_visible(GTK_WIDGET(editor->medium), editor->state->media.count > 0);
}

void row_editor_show(RowEditor *editor, const ProposalTask *state) {
    _cleanup_(arena_done) Arena arena = {0};
    const ProposalRow *row = &state->rows.items[editor->position];
    const char *title = text_printable(&arena, text_or(row->paper, row->file->name));
    const char *facts = PARTS_JOIN(
        &arena, row->printer, row->medium ? text_or(pairs_find(&state->media, row->medium), row->medium) : NULL,
        ink_label(row->ink), remark_of(&arena, row),
        row->unread ? arena_printf(&arena, _("Not read: %s"), row->unread) : NULL);
    bool correctable = state->queue && row->status != PROPOSAL_DAMAGED;
    editor->state = state;
    editor->updating = true;
    adw_preferences_row_set_title(ADW_PREFERENCES_ROW(editor->row), title);
    adw_expander_row_set_subtitle(editor->row,
                                  arena_printf(&arena, "%s%s%s", text_printable(&arena, facts),
                                               *facts && row->paper ? "\n" : "",
                                               row->paper ? text_printable(&arena, row->file->name) : ""));
    gtk_check_button_set_active(editor->offer, row->status == PROPOSAL_OFFERED);
    gtk_widget_set_sensitive(GTK_WIDGET(editor->offer), correctable);
    widget_set_accessible_label(GTK_WIDGET(editor->offer), arena_printf(&arena, _("Offer %s"), title));
    if (!correctable)
        adw_expander_row_set_enable_expansion(editor->row, FALSE);
    if (editor->name)
        show_choices(editor, row);
    editor->updating = false;
}

static void on_offer(RowEditor *editor) {
    if (editor->updating)
        return;
    bool offered = gtk_check_button_get_active(editor->offer);
    if (offered && !editor->state->rows.items[editor->position].medium && editor->state->media.count > 0)
        adw_expander_row_set_expanded(editor->row, TRUE);
    editor->correct(editor, (Pair){"offer", offered ? "yes" : "no"});
}

static void on_name(RowEditor *editor) {
    const char *name = gtk_editable_get_text(GTK_EDITABLE(editor->name));
    if (name[strspn(name, " ")])
        editor->correct(editor, (Pair){"paper", name});
}

static void on_choice(AdwComboRow *row, GParamSpec *property, RowEditor *editor) {
    const char *code = choice_row_code(row);
    (void)property;
    if (code && row != editor->medium)
        editor->correct(editor, (Pair){row == editor->ink ? "ink" : "intent", code});
    else if (code)
        editor->correct(editor, *code ? (Pair){"medium", code} : (Pair){"offer", "no"});
    if (!isempty(code) && row == editor->medium)
        editor->correct(editor, (Pair){"offer", "yes"});
}

static AdwComboRow *add_choice(RowEditor *editor, const char *title) {
    AdwComboRow *row = choice_row_new(title);
    g_signal_connect(row, "notify::selected", G_CALLBACK(on_choice), editor);
    adw_expander_row_add_row(editor->row, GTK_WIDGET(row));
    return row;
}

static void on_expanded(RowEditor *editor) {
    _cleanup_(arena_done) Arena arena = {0};
    if (editor->name || !adw_expander_row_get_expanded(editor->row))
        return;
    const ProposalRow *row = &editor->state->rows.items[editor->position];
    Pairs intents = intent_choices(&arena);
    intents = choices_with_unset(&arena, _("Automatic"), &intents);
    editor->name = g_object_new(ADW_TYPE_ENTRY_ROW, "title", _("Name"), "text",
                                text_escape_invalid(&arena, text_or(row->paper, "")), NULL);
    g_signal_connect_swapped(editor->name, "changed", G_CALLBACK(on_name), editor);
    adw_expander_row_add_row(editor->row, editor->name);
    editor->medium = add_choice(editor, _("Medium"));
    editor->ink = add_choice(editor, _("Black ink"));
    editor->intent = add_choice(editor, _("Rendering intent"));
    choice_row_fill(editor->intent, &intents, NULL);
    show_choices(editor, row);
}

GtkWidget *row_editor_init(RowEditor *editor) {
    editor->row = g_object_new(ADW_TYPE_EXPANDER_ROW, "use-markup", FALSE, NULL);
    editor->offer = g_object_new(GTK_TYPE_CHECK_BUTTON, "valign", GTK_ALIGN_CENTER, NULL);
    adw_expander_row_add_prefix(editor->row, GTK_WIDGET(editor->offer));
    g_signal_connect_swapped(editor->offer, "toggled", G_CALLBACK(on_offer), editor);
    g_signal_connect_swapped(editor->row, "notify::expanded", G_CALLBACK(on_expanded), editor);
    return GTK_WIDGET(editor->row);
}
