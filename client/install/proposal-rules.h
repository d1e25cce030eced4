/* Decides whether a profile becomes one of the queue's papers, and with which facts. */
#pragma once

#include "client/install/proposal.h"

/* Works out the row's status and settings afresh, from its profile, its fit and its corrections. The profiles
 * of all rows must have been read. */
int proposal_decide_row(Proposal *proposal, ProposalRow *row, Error *err);
