/* What an installation would do, for people and for programs. */
#pragma once

#include "client/install/proposal.h"

void print_proposal(Proposal *proposal);
const Value *proposal_to_value(Proposal *proposal, const Transaction *transaction, bool done);
/* Lets a person settle the doubts and correct rows. Returns whether they then agree. */
bool review_proposal(Proposal *proposal);
