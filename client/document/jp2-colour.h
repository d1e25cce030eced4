/* Turns the colour boxes of a JP2 or JPX file into source spaces, and says which of them governs. */
#pragma once

#include "client/document/document.h"

/* box is the data of a colr box. */
int jp2_read_colour_box(Document *document, bool is_jpx, Span box, Error *err);

/* Returns the source with the lowest order, or NULL. The sources need not be sorted yet. */
const SourceSpace *jp2_preferred_source(const Document *document);

/* A JPX file may name a space, and also serve JP2 readers with a profile of that space. The profile then
 * governs, so that both kinds of reader see the same. */
void jp2_prefer_equal_profile(Document *document);

/* Warns of each profile that is embedded by the restricted method, but does not qualify for it. */
void jp2_check_restricted_profiles(Document *document);
