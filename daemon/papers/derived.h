/* Derives papers from facts: a profile that is stated to have a queue and a paper is one of that queue's
 * papers. Released menus and saved options hold the keywords of such papers, so these rules must never change.
 */
#pragma once

#include "daemon/papers/paper.h"

/* Takes a paper for each name of each profile of one queue, and leaves those that people see, with their labels
 * and keywords. Profiles for different colour spaces become one paper, and older editions give way to newer
 * ones. */
void papers_derive(Arena *arena, Papers *papers);

/* Returns the keyword for a derived paper whose usual one belongs to another paper. */
const char *derived_spare_keyword(Arena *arena, const Paper *paper);
