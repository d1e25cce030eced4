/* Makes a proposal from a person's downloads. */
#pragma once

#include "client/install/proposal.h"

/* The proposal's target must be set. The staged files are not known to its service, so they are read by a
 * private daemon: `reader` is a client for one, and must not have connected yet. */
int proposal_build(Proposal *proposal, const Strings *paths, const ServiceProxy *reader, Error *err);
