/* A drop-down row. */
#pragma once

#include <adwaita.h>

#include "base/pairs.h"

/* A drop-down row, whose choices are codes with labels. */
AdwComboRow *choice_row_new(const char *title);
/* Without a signal. The first stands for a code that is not among them. */
void choice_row_fill(AdwComboRow *row, const Pairs *choices, const char *code);
void choice_row_select(AdwComboRow *row, const char *code);
/* NULL while it is being filled. */
const char *choice_row_code(AdwComboRow *row);
