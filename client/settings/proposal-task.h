/* Carries out the steps of an installation, of which there is one at a time. Only the service's worker touches
 * the proposal, and each task brings back a copy of what the dialog shows. */
#pragma once

#include "client/install/proposal.h"
#include "client/settings/task.h"

typedef enum ProposalAction {
    PROPOSAL_OPEN,
    PROPOSAL_CORRECT,
    PROPOSAL_INSTALL,
    PROPOSAL_CLOSE,
} ProposalAction;

/* What the dialog shows of a ProposalRow. */
typedef struct ShownRow {
    ProposalStatus status;
    const char *file_name;
    const char *paper, *printer, *medium, *ink, *remark, *unread; /* each may be NULL */
    bool lacks_medium;
} ShownRow;

typedef struct ProposalTask {
    Task task;
    ProposalAction action;

    /* These are for PROPOSAL_OPEN. Of the queues, the first that has a use for the files is taken, or else the
     * very first. The name "" stands for no queue. */
    Strings paths, queues;

    /* These are for PROPOSAL_CORRECT. */
    size_t row;
    Pair correction;

    /* These say how the proposal stands afterwards. */
    LIST(ShownRow) rows;
    Pairs media;
    Strings notes;
    const char *queue, *caveat;
    const char *obstacle; /* why it could not be installed as it is, or NULL */
    bool changes;         /* whether installing it would change anything */
} ProposalTask;

int proposal_task_run(Task *task, Error *err);
