/* Reads the source and the destination that FindLinks is asked for. */
#pragma once

#include "daemon/api/method-call.h"
#include "daemon/match/query.h"

/* Fills in one end of the query with every profile that it stands for. */
int link_end_parse(MethodCall *call, LinkEnd end, Query *query, Error *err);
