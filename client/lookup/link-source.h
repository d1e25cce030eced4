/* Profiles that are not installed, as FindLinks takes them in its "source-profiles" option. */
#pragma once

#include "client/common/service.h"
#include "client/document/document.h"

void describe_profile(Value *list, const IccProfile *profile, IccId id);
/* Makes this the request's source: a named space, or the embedded profile. For JPEG 2000 that is every embedded
 * profile, also as it was before a writer changed its class. */
void request_add_source(IccmatchRequest *request, Arena *arena, const Document *document,
                        const SourceSpace *source);
