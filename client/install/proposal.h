/* A proposal has a row for each downloaded profile, which says whether it becomes one of the queue's papers,
 * and with which settings. proposal-build.h makes one, proposal-rules.h decides each row, and
 * proposal-correct.h takes a person's corrections. */
#pragma once

#include "client/common/paper-service.h"
#include "client/install/driver-fit.h"
#include "client/install/staging.h"
#include "client/install/transaction.h"

typedef enum ProposalStatus {
    PROPOSAL_OFFERED,      /* the profile is installed, and offered in the queue's Paper menu */
    PROPOSAL_IN_DOUBT,     /* it is installed, and would be offered if a person settled the doubt */
    PROPOSAL_INSTALL_ONLY, /* it is installed, but not offered */
    PROPOSAL_DAMAGED,      /* it is not installed */
} ProposalStatus;

typedef enum OfferChoice {
    OFFER_UNDECIDED,
    OFFER_YES,
    OFFER_NO,
} OfferChoice;

/* What a person has said about a row. It overrules what the service says. */
typedef struct RowCorrections {
    OfferChoice offer;
    Pairs facts;            /* by their short names, or by the keywords of the driver's options */
    PrinterFit printer_fit; /* PRINTER_FIT_UNKNOWN unless the printer has been corrected */
} RowCorrections;

typedef struct ProposalRow {
    StagedFile *file;
    ProfileInfo profile; /* empty if the file is damaged, as is the fit */
    DriverFit fit;
    RowCorrections corrections;

    /* The rest follows from the above. Each pointer may be NULL. */
    const PaperInfo *own; /* the queue's paper that has this profile, or had it from this download */
    ProposalStatus status;
    const char *paper;
    const char *printer;
    const char *medium; /* the driver's code */
    const char *ink;
    const char *remark; /* why it is not offered, or what else a person should know */
    const char *unread; /* the words of its name that were not understood */
    Pairs facts;        /* the name and the settings of its paper; empty unless it is offered */
} ProposalRow;

typedef struct Proposal {
    InstallTarget target;
    StagingArea staging;
    LIST(ProposalRow) rows;
    UndoEntries log; /* what earlier installations have done */

    /* These are empty if the target has no queue. */
    Queue queue;
    DriverDescription driver;
    PaperInfos papers;            /* the papers that the queue has already */
    bool can_turn_off_correction; /* an option is known that turns the driver's own colour correction off */
} Proposal;

void proposal_done(Proposal *proposal);

size_t proposal_count_rows(const Proposal *proposal, ProposalStatus status);
/* Returns the number by which people know the row. The first is 1. */
size_t proposal_row_number(const Proposal *proposal, const ProposalRow *row);
/* Returns whether the row can be offered only after a person has chosen its medium. */
bool proposal_row_lacks_medium(const Proposal *proposal, const ProposalRow *row);
/* Returns the status as JSON output has it. */
const char *proposal_status_name(ProposalStatus status);
/* Returns why a paper maker's profiles are only an approximation on this queue, or NULL if they may be exact.
 */
const char *proposal_caveat(const Proposal *proposal);

/* Returns the transaction that installs the rows as they are now. */
Transaction proposal_to_transaction(const Proposal *proposal);
