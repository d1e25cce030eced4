/* Checks and applies a person's corrections to a proposal. */
#pragma once

#include "client/install/proposal.h"

/* Corrects a row, and decides it afresh. The name is "offer", "medium", that of a fact, or the keyword of one
 * of the driver's options. A medium or another choice may be given by its label. A correction that is refused
 * leaves the row as it was. */
int proposal_correct(Proposal *proposal, ProposalRow *row, const char *name, const char *value, Error *err);
