/* What is proposed for each downloaded profile, and what a person makes of that. */
#pragma once

#include "client/cups/queue/queue.h"
#include "client/install/staging.h"
#include "client/install/transaction.h"
#include "client/lookup/papers.h"

typedef enum ProposalStatus {
    PROPOSAL_OFFERED,      /* it becomes one of the queue's papers */
    PROPOSAL_IN_DOUBT,     /* it is installed, and could be one if a person settled the doubt */
    PROPOSAL_INSTALL_ONLY, /* and no more than that */
    PROPOSAL_DAMAGED,      /* it is left where it is */
} ProposalStatus;

typedef struct ProposalRow {
    StagedFile *file;
    ProfileInfo profile; /* with the service's proposal; empty if it is unsound */
    Pairs corrections;
    /* What follows from those. */
    ProposalStatus status;
    const char *paper, *printer, *medium, *ink; /* each may be NULL */
    const char *remark, *unread;                /* likewise */
    Pairs facts;
} ProposalRow;

typedef struct Proposal {
    InstallTarget target;
    StagingArea staging;
    Queue queue;
    Papers papers; /* that it has already */
    const char *printer;
    const char *correction; /* the driver has a switch for its own, unless this is "" */
    LIST(ProposalRow) rows;
} Proposal;

/* The target must be set. reader is a private daemon's client that has not connected yet. */
int proposal_build(Proposal *proposal, const Strings *paths, const ServiceProxy *reader, Error *err);
void proposal_done(Proposal *proposal);
/* name is "offer", "medium", a fact's, or one of the driver's options. A medium may be given by its label. */
int proposal_correct(Proposal *proposal, ProposalRow *row, const char *name, const char *value, Error *err);
Transaction proposal_to_transaction(Proposal *proposal);

/* The driver's codes and labels. */
Pairs proposal_media(Proposal *proposal);
/* Why a paper maker's profiles do not quite hold on this queue; NULL if they may. */
const char *proposal_caveat(const Proposal *proposal);
const char *proposal_status_name(ProposalStatus status);
