#include "client/settings/proposal-task.h"

#include "base/file.h"
#include "base/text.h"
#include "client/cups/ppd/driver-options.h"
#include "client/install/elevate.h"
#include "client/install/proposal-build.h"
#include "client/install/proposal-correct.h"
#include "client/install/transaction-plan.h"

static Arena arena;
static Proposal proposal;

static void end(void) {
    proposal_done(&proposal);
    arena_done(&arena);
    proposal = (Proposal){0};
}

static int begin_for(const ProposalTask *request, const char *queue, Error *err) {
    _cleanup_(iccmatch_client_freep) IccmatchClient *reader = NULL;
    Strings paths = {0};
    end();
    /* In a build tree, libtool keeps this program one folder down. */
    const char *daemon =
        text_or(path_beside_program(&arena, "iccmatchd"), path_beside_program(&arena, "../iccmatchd"));
    if (iccmatch_client_new(ICCMATCH_SERVICE_PRIVATE, &reader) < 0 ||
        (daemon && iccmatch_client_set(reader, ICCMATCH_SETTING_DAEMON, daemon) < 0))
        return error_memory(err);
    FOREACH (path, &request->paths)
        LIST_PUSH(&arena, &paths, arena_strdup(&arena, *path));
    proposal.target =
        (InstallTarget){&arena, *request->task.service, .queue = *queue ? arena_strdup(&arena, queue) : NULL};
    return proposal_build(&proposal, &paths, &(ServiceProxy){.client = reader}, err);
}

static bool has_use(void) {
    FOREACH (row, &proposal.rows)
        if (row->status == PROPOSAL_OFFERED || (row->status == PROPOSAL_IN_DOUBT && row->printer))
            return true;
    return false;
}

static int begin(const ProposalTask *request, Error *err) {
    FOREACH (queue, &request->queues) {
        int r = begin_for(request, *queue, err);
        if (request->queues.count == 1 || (r < 0 && queue == request->queues.items) || (r >= 0 && has_use()))
            return r;
    }
    return begin_for(request, request->queues.count > 0 ? request->queues.items[0] : "", err);
}

static void copy_state(ProposalTask *request) {
    Arena *own = &request->task.arena;
    Pairs media = driver_media(own, proposal.queue.ppd);
    FOREACH (medium, &media)
        LIST_PUSH(own, &request->media,
                  (Pair){arena_strdup(own, medium->name), arena_strdup(own, medium->value)});
    FOREACH (row, &proposal.rows) {
        StagedFile *file = arena_alloc(own, 1, sizeof *file);
        if (!file)
            return;
        file->name = arena_strdup(own, row->file->name);
        LIST_PUSH(own, &request->rows,
                  (ProposalRow){file, .status = row->status, arena_strdup(own, row->paper),
                                arena_strdup(own, row->printer), arena_strdup(own, row->medium),
                                arena_strdup(own, row->ink), arena_strdup(own, row->remark),
                                .unread = arena_strdup(own, row->unread)});
    }
    FOREACH (note, &proposal.target.notes)
        LIST_PUSH(own, &request->notes, arena_strdup(own, *note));
    request->queue = arena_strdup(own, proposal.target.queue);
    request->caveat = proposal_caveat(&proposal);
}

static void dry_run(ProposalTask *request) {
    Transaction transaction = proposal_to_transaction(&proposal);
    Error err;
    int r = transaction_dry_run(&proposal.target, &transaction, &request->changes, &err);
    request->obstacle = r < 0 ? arena_strdup(&request->task.arena, err.message) : NULL;
}

int proposal_task_run(Task *task, Error *err) {
    ProposalTask *request = (ProposalTask *)task;
    int r = request->kind == PROPOSAL_OPEN ? begin(request, err) : 0;
    if (request->kind == PROPOSAL_CLOSE || r < 0) {
        end();
        return r;
    }
    if (request->row >= proposal.rows.count)
        return error_set(err, -ESTALE, "the files are no longer open");
    if (request->kind == PROPOSAL_CORRECT)
        r = proposal_correct(&proposal, &proposal.rows.items[request->row], request->correction.name,
                             request->correction.value, err);
    if (request->kind == PROPOSAL_INSTALL) {
        Transaction transaction = proposal_to_transaction(&proposal);
        r = elevated_install(&proposal.target, &transaction, /* interactive= */ true, err);
    } else
        dry_run(request);
    copy_state(request);
    return r;
}
