/* Records as the objects of the public interface. */
#pragma once

#include "daemon/api/method-call.h"
#include "daemon/match/judge.h"

/* id, path, description, class and colorspace. */
void render_summary(MethodCall *call, const IndexRecord *record, Value *object);
void render_profile(MethodCall *call, const IndexRecord *record, Value *object);
/* A summary with the reasons, and a link's source and destination. */
void render_match(MethodCall *call, const Query *query, const IndexRecord *record, Value *object);
/* What indexing found, and a header ID that is not the computed one. */
Problems problems_of_record(MethodCall *call, const IndexRecord *record);
