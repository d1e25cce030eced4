/* The page that says why there is no printer to show. */
#pragma once

#include "client/settings/snapshot.h"
#include "client/settings/widgets.h"

void outage_page_show(AdwStatusPage *page, const Snapshot *snapshot);
