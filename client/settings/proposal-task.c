#include "client/settings/proposal-task.h"

#include "base/file.h"
#include "base/text.h"
#include "client/install/elevate.h"
#include "client/install/proposal-build.h"
#include "client/install/proposal-correct.h"
#include "client/install/transaction-plan.h"

/* The proposal outlasts each task, and so does its arena. */
static Arena proposal_arena;
static Proposal proposal;

static void close_proposal(void) {
    proposal_done(&proposal);
    arena_done(&proposal_arena);
    proposal = (Proposal){0};
}

/* Makes a client for the private service that reads the download. */
static int open_reader(ServiceProxy *reader, Error *err) {
    int r = service_open(reader, ICCMATCH_SERVICE_PRIVATE, err);
    if (r < 0)
        return r;

    /* In a build tree, libtool keeps this program one folder down. */
    const char *daemon = text_or(path_beside_program(&proposal_arena, "iccmatchd"),
                                 path_beside_program(&proposal_arena, "../iccmatchd"));
    if (daemon && iccmatch_client_set(reader->client, ICCMATCH_SETTING_DAEMON, daemon) < 0)
        return error_memory(err);
    return 0;
}

static int open_for_queue(const ProposalTask *request, const char *queue, Error *err) {
    close_proposal();

    _cleanup_(service_close) ServiceProxy reader = {0};
    int r = open_reader(&reader, err);
    if (r < 0)
        return r;

    Strings paths = {0};
    FOREACH (path, &request->paths)
        LIST_PUSH(&proposal_arena, &paths, arena_strdup(&proposal_arena, *path));

    proposal.target = (InstallTarget){
        .arena = &proposal_arena,
        .service = *request->task.service,
        .queue = isempty(queue) ? NULL : arena_strdup(&proposal_arena, queue),
    };
    return proposal_build(&proposal, &paths, &reader, err);
}

static bool queue_has_use_for_files(void) {
    FOREACH (row, &proposal.rows)
        if (row->status == PROPOSAL_OFFERED || (row->status == PROPOSAL_IN_DOUBT && row->printer))
            return true;
    return false;
}

static int open_proposal(const ProposalTask *request, Error *err) {
    const Strings *queues = &request->queues;
    const char *first_queue = queues->count > 0 ? queues->items[0] : "";

    int r = open_for_queue(request, first_queue, err);
    if (r < 0 || queues->count <= 1 || queue_has_use_for_files())
        return r;

    for (size_t i = 1; i < queues->count; i++)
        if (open_for_queue(request, queues->items[i], err) >= 0 && queue_has_use_for_files())
            return 0;

    return open_for_queue(request, first_queue, err);
}

static ShownRow copy_row(Arena *arena, const ProposalRow *row) {
    return (ShownRow){
        .status = row->status,
        .file_name = arena_strdup(arena, row->file->name),
        .paper = arena_strdup(arena, row->paper),
        .printer = arena_strdup(arena, row->printer),
        .medium = arena_strdup(arena, row->medium),
        .ink = arena_strdup(arena, row->ink),
        .remark = arena_strdup(arena, row->remark),
        .unread = arena_strdup(arena, row->unread),
        .lacks_medium = proposal_row_lacks_medium(&proposal, row),
    };
}

static void copy_state(ProposalTask *request) {
    Arena *arena = &request->task.arena;

    FOREACH (row, &proposal.rows)
        LIST_PUSH(arena, &request->rows, copy_row(arena, row));
    FOREACH (medium, &proposal.driver.media)
        LIST_PUSH(arena, &request->media,
                  (Pair){arena_strdup(arena, medium->name), arena_strdup(arena, medium->value)});
    FOREACH (note, &proposal.target.notes)
        LIST_PUSH(arena, &request->notes, arena_strdup(arena, *note));

    request->queue = arena_strdup(arena, proposal.target.queue);
    request->caveat = proposal_caveat(&proposal);
}

static void check_installable(ProposalTask *request) {
    Transaction transaction = proposal_to_transaction(&proposal);

    Error err;
    if (transaction_dry_run(&proposal.target, &transaction, &request->changes, &err) < 0)
        request->obstacle = arena_strdup(&request->task.arena, err.message);
}

static int install(Error *err) {
    Transaction transaction = proposal_to_transaction(&proposal);
    return elevated_install(&proposal.target, &transaction, /* interactive= */ true, err);
}

int proposal_task_run(Task *task, Error *err) {
    ProposalTask *request = (ProposalTask *)task;
    int r = request->action == PROPOSAL_OPEN ? open_proposal(request, err) : 0;
    if (r < 0 || request->action == PROPOSAL_CLOSE) {
        close_proposal();
        return r;
    }
    if (request->row >= proposal.rows.count)
        return error_set(err, -EINVAL, "the files are no longer open");

    if (request->action == PROPOSAL_CORRECT)
        r = proposal_correct(&proposal, &proposal.rows.items[request->row], request->correction.name,
                             request->correction.value, err);

    if (request->action == PROPOSAL_INSTALL)
        r = install(err);
    else
        check_installable(request);

    copy_state(request);
    return r;
}
