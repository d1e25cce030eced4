/* The window's building blocks. Whatever text they are given stays text: it is never read as markup. */
#pragma once

#include <adwaita.h>
#include <glib/gi18n.h>

#include "base/pairs.h"
#include "base/text.h"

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
