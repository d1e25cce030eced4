/* The keywords by which menus and job options name papers. Released PPD files and saved options hold them, so
 * the rule must never change. */
#pragma once

#include "base/arena.h"

const char *paper_keyword(Arena *arena, const char *label);

/* Returns an ASCII character as it is, a letter of Latin-1 without its accent, and a blank for all others. */
char unaccented_letter(uint32_t character);
