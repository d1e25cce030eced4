/* A list box that is filled from descriptions of its rows. */
#pragma once

#include <adwaita.h>

#include "base/arena.h"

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
