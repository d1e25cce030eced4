/* The window's building blocks. Whatever text they are given stays text: it is never read as markup. */
#pragma once

#include <adwaita.h>
#include <glib/gi18n.h>

#include "base/pairs.h"
#include "base/text.h"

typedef struct ListRow {
    const char *title, *subtitle, *icon;
    const char *badge;           /* a word at its end */
    const char *button;          /* carries the action, which is otherwise the whole row's */
    const char *action, *target; /* the target is the action's text */
} ListRow;

typedef LIST(ListRow) ListRows;

/* Rows that are replaced only when they differ, so that the keyboard's focus outlasts a refresh. */
typedef struct RowList {
    GtkListBox *box;
    char *digest;
} RowList;

GtkWidget *row_list_init(RowList *list, const char *style);
/* Returns whether they were replaced. */
bool row_list_show(RowList *list, const ListRows *rows);

/* Returns whether there is a row with that target. */
bool row_list_focus(const RowList *list, const char *target);

/* A drop-down row, whose choices are codes with labels. */
AdwComboRow *choice_row_new(const char *title);
/* Without a signal. The first stands for a code that is not among them. */
void choice_row_fill(AdwComboRow *row, const Pairs *choices, const char *code);
void choice_row_select(AdwComboRow *row, const char *code);
/* NULL while it is being filled. */
const char *choice_row_code(AdwComboRow *row);

GtkWidget *switch_row_new(const char *title, const char *subtitle, GtkSwitch **ret_switch);
/* For rows that follow something else. */
GtkWidget *boxed_list_new(void);
/* The label has a mnemonic. action may be NULL. */
GtkWidget *button_new(const char *label, const char *action);
GtkWidget *spinner_new(void);
GtkWidget *picture_card_new(GtkWidget *picture, GtkLabel **ret_legend);
/* Hides the other pages too, which a screen reader would otherwise still find. */
void stack_show(GtkStack *stack, const char *name);
void shortcut_add(GtkWidget *widget, const char *keys, const char *action);
/* A scrolling column, whose box is returned in ret_box. */
GtkWidget *column_new(int width, GtkBox **ret_box);
AdwPreferencesGroup *group_add(GtkBox *column, const char *title, const char *description);
GtkLabel *label_new(const char *style);
void label_show(GtkLabel *label, const char *text);
void widget_set_accessible_label(GtkWidget *widget, const char *name);

/* One of the lower layers' messages, with a capital and a full stop. */
const char *sentence(Arena *arena, const char *message);
/* Without responses, and not shown yet. */
AdwMessageDialog *message_new(GtkWidget *within, const char *heading, const char *body);
/* Nothing if the person has called it off. */
void failure_show(GtkWidget *within, const char *heading, int status, const Error *error);
void message_show(GtkWidget *within, const char *heading, const char *body);
/* Those that switching a queue has left, if any. */
void notes_show(GtkWidget *within, const Strings *notes);

/* The dialog activates the action with the files' paths, as an array of byte strings. */
void files_choose(GtkWidget *within, const char *title, bool several, const char *action);
/* Its path, or else its address, which will then be named as unreadable. The caller frees it. */
char *file_path_or_uri(GFile *file);
