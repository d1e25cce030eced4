/* The keywords by which menus and job options name papers. Released PPD files and saved options hold them, so
 * the rule must never change. */
#pragma once

#include "base/map.h"

const char *paper_keyword(Arena *arena, const char *label);
/* Returns the label's keyword, with a number if that is taken, and marks it as taken. A map that serves several
 * queues tells them apart by the prefix. */
const char *paper_keyword_claim(Arena *arena, Map *taken, const char *prefix, const char *label);
/* Returns whether a PPD and a job's options can hold the text as a paper's keyword. */
bool paper_keyword_is_valid(const char *keyword);

/* Returns an ASCII character as it is, a letter of Latin-1 without its accent, and a blank for all others. */
char unaccented_letter(uint32_t character);
