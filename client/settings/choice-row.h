/* A drop-down row, whose choices are codes with labels. */
#pragma once

#include <adwaita.h>

#include "base/pairs.h"

AdwComboRow *choice_row_new(const char *title);

/* These select the choice with this code, or the first one if there is no such choice. */
void choice_row_fill(AdwComboRow *row, const Pairs *choices, const char *code);
void choice_row_select(AdwComboRow *row, const char *code);

/* Returns the selected code. It returns NULL during the two functions above, so that a signal handler can tell
 * their changes from the person's. */
const char *choice_row_code(AdwComboRow *row);
