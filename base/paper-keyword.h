/* The keywords by which menus and job options name papers. Released PPD files and saved options hold them, so
 * the rule must never change. */
#pragma once

#include "base/arena.h"

const char *paper_keyword(Arena *arena, const char *label);
/* Returns whether a PPD and a job's options can hold the text as a paper's keyword. */
bool paper_keyword_is_valid(const char *keyword);

/* Returns an ASCII character as it is, a letter of Latin-1 without its accent, and a blank for all others. */
char unaccented_letter(uint32_t character);
