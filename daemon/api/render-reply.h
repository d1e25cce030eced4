/* Turns records into the objects of the public interface. */
#pragma once

#include "daemon/api/method-call.h"
#include "daemon/match/judge.h"

/* Sets the keys id, path, description, class and colorspace. */
void render_summary(MethodCall *call, const IndexRecord *record, Value *object);
void render_profile(MethodCall *call, const IndexRecord *record, Value *object);
/* Sets the summary and the reasons, and for a link also its source and destination. */
void render_match(MethodCall *call, const Query *query, const IndexRecord *record, Value *object);
void render_file_problems(const IndexRecord *record, const Problems *problems, Value *object);

/* Returns the problems that indexing has found, and a header ID that is not the computed one. */
Problems problems_of_record(MethodCall *call, const IndexRecord *record);
