/* Decides which statement governs a file that says several things about its colour, or things that cannot be
 * true. */
#pragma once

#include "client/document/document.h"

/* Explains why the profile cannot be the source of values in any of these ColourModel bits, where 0 allows
 * every model. The explanation has no code if the profile can. */
Explanation source_profile_objection(Arena *arena, const IccProfile *profile, unsigned models);

/* Moves the sources that cannot apply to the ignored ones, puts the governing source first, and warns of
 * contradictions. */
void document_apply_precedence(Document *document);
