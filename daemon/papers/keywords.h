/* Gives new papers their keywords. */
#pragma once

#include "daemon/papers/paper.h"

/* Takes all papers of one queue, and sets the keywords that are NULL. Each follows from the paper's label, and
 * is one that no other paper has. The papers keep their order. */
void papers_give_keywords(Arena *arena, Papers *papers);
