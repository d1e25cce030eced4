/* An installation, request by request in the service's lane, which alone touches it. There is one at a time. */
#pragma once

#include "client/install/proposal.h"
#include "client/settings/task.h"

typedef enum ProposalAction {
    PROPOSAL_OPEN,
    PROPOSAL_CORRECT,
    PROPOSAL_INSTALL,
    PROPOSAL_CLOSE,
} ProposalAction;

typedef struct ProposalTask {
    Task task;
    ProposalAction kind;
    /* To begin: the files, and the queues that they may be for. The first with a use for them is taken, or else
     * the very first. "" stands for none. */
    Strings paths, queues;
    /* To correct. */
    size_t row;
    Pair correction;
    /* Copies of how it stands afterwards. */
    LIST(ProposalRow) rows; /* their file has only a name, and they have no profile, corrections or facts */
    Pairs media;
    Strings notes;
    const char *queue, *caveat;
    const char *obstacle; /* why it could not be installed as it is */
    bool changes;
} ProposalTask;

int proposal_task_run(Task *task, Error *err);
