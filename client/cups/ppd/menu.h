/* The Paper and Rendering Intent menus, as lines of a PPD. */
#pragma once

#include "base/pairs.h"
#include "client/cups/ppd/ppd-text.h"

#define OPTION_PAPER "iccmatch-paper"
#define OPTION_INTENT "iccmatch-intent"
#define CHOICE_AUTO "Auto"
#define CHOICE_NONE "None"

typedef struct MenuChoice {
    const char *keyword, *label;
    const char *settings; /* as job options, for when the service cannot be asked */
} MenuChoice;

typedef struct Menu {
    LIST(MenuChoice) papers;
    const char *paper, *intent; /* the defaults; may be NULL */
    const char *correction;     /* the job options that turn the driver's own correction off; may be NULL */
} Menu;

/* The lines that are to follow this PPD. */
const char *menu_lines(Arena *arena, Span ppd, const Menu *menu);

/* From a PPD with those lines. Each is NULL if there is none, and a default of Auto counts as none. */
const char *menu_default(Arena *arena, Span ppd, const char *option);
const char *menu_correction(Arena *arena, Span ppd);
const char *menu_settings(Arena *arena, Span ppd, const char *paper);
/* What the job's options say, or else the default. */
const char *menu_chosen_paper(Arena *arena, Span ppd, const char *options);
