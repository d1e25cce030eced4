/* The one view of a file that says several things about its colour, or things that cannot be. */
#pragma once

#include "client/document/document.h"

/* Why a profile cannot be the source of values in one of these ColourModel bits, or in any for 0; else NULL. */
const char *source_profile_objection(Arena *arena, const IccProfile *profile, unsigned models);
/* Sets aside what cannot apply, puts the governing source first, and warns of contradictions. */
void document_apply_precedence(Document *document);
