/* A list box that is filled from descriptions of its rows. */
#pragma once

#include <adwaita.h>

#include "base/arena.h"

typedef struct ListRow {
    const char *title, *subtitle, *icon;
    const char *badge;  /* a word at the row's end */
    const char *button; /* the label of a button for the action; without one, the whole row has the action */
    const char *action;
    const char *target; /* the action's parameter */
} ListRow;

typedef LIST(ListRow) ListRows;

/* Rows that are replaced only when they differ, so that the keyboard's focus outlasts a refresh. */
typedef struct RowList {
    GtkListBox *box;
    char *digest;
} RowList;

GtkWidget *row_list_init(RowList *list, const char *style);
void row_list_show(RowList *list, const ListRows *rows);

/* Puts the focus on the row with this target. Returns false if there is none. */
bool row_list_focus(const RowList *list, const char *target);
