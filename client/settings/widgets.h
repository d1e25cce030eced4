/* The window's building blocks. Whatever text they are given stays text: it is never read as markup. */
#pragma once

#include <adwaita.h>
#include <glib/gi18n.h>

#include "base/pairs.h"
#include "base/text.h"

#define ICON_WARNING "dialog-warning-symbolic"

GtkWidget *switch_row_new(const char *title, const char *subtitle, GtkSwitch **ret_switch);
/* Returns a list with a margin above it, for rows that follow something else. */
GtkWidget *boxed_list_new(void);
/* The label has a mnemonic. The action may be NULL. */
GtkWidget *button_new(const char *label, const char *action);
GtkWidget *spinner_new(void);
GtkWidget *picture_card_new(GtkWidget *picture, GtkLabel **ret_legend);

/* Returns a scrolling column, and gives the box that takes its contents. */
GtkWidget *column_new(int width, GtkBox **ret_box);
AdwPreferencesGroup *group_add(GtkBox *column, const char *title, const char *description);

/* Such a label is hidden while it has no text. */
GtkLabel *label_new(const char *style);
void label_show(GtkLabel *label, const char *text);

/* Shows a page and hides the others, which a screen reader would otherwise still find. */
void stack_show(GtkStack *stack, const char *name);
void shortcut_add(GtkWidget *widget, const char *keys, const char *action);
void widget_set_accessible_label(GtkWidget *widget, const char *name);

/* Frees the string in the slot, and puts a copy of the text there. The text may be NULL or the old string. */
void string_replace(char **slot, const char *text);
