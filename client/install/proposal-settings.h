/* Chooses the settings that a downloaded profile gets as a paper. */
#pragma once

#include "client/install/proposal.h"

/* Fills in the facts of an offered row, whose paper, printer, medium and ink have been chosen. */
int proposal_choose_settings(const Proposal *proposal, ProposalRow *row, Error *err);
