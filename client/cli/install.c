/* install and uninstall. */
#include <signal.h>

#include "base/file.h"
#include "client/cli/output.h"
#include "client/cli/proposal-table.h"
#include "client/cli/session.h"
#include "client/install/elevate.h"
#include "client/install/proposal-build.h"
#include "client/install/proposal-correct.h"
#include "client/install/transaction-plan.h"

static int connect_to_target(Cli *cli, bool for_printing, InstallTarget *ret, Error *err) {
    if (cli_has(cli, OPTION_PPD) && !cli_has(cli, OPTION_QUEUE))
        return error_set(err, -EINVAL, "--ppd needs --queue, the name that the queue is to have");
    cli->prefer_system = for_printing;
    cli->quiet = !cli_has(cli, OPTION_QUEUE) || cli_has(cli, OPTION_PPD);
    int r = cli_await(cli, NULL, err);
    *ret = (InstallTarget){&cli->arena,
                           {.client = cli->service.client},
                           cli_option(cli, OPTION_QUEUE),
                           .ppd = cli_option(cli, OPTION_PPD)};
    return r;
}

/* "[ROW:]NAME=VALUE", where ROW is a row's number or a part of its paper's or its file's name. */
static int apply_setting(Proposal *proposal, const char *text, Error *err) {
    Arena *arena = proposal->target.arena;
    const char *equals = strchr(text, '='),
               *colon = equals ? memrchr(text, ':', (size_t)(equals - text)) : NULL;
    if (!equals)
        return error_set(err, -EINVAL, "--set takes [ROW:]NAME=VALUE, such as 2:medium=Matte, not '%s'",
                         text_excerpt(arena, text));
    const char *which = colon ? arena_strndup(arena, text, (size_t)(colon - text)) : NULL,
               *name = colon ? colon + 1 : text;
    uint32_t number = 0;
    bool numbered = text_to_unsigned(which, &number), found = false;
    FOREACH (row, &proposal->rows) {
        if (!which ? row->status > PROPOSAL_IN_DOUBT && proposal->rows.count > 1
            : numbered
                ? row - proposal->rows.items + 1 != number
                : !strcasestr(row->file->display_path, which) && !strcasestr(text_or(row->paper, ""), which))
            continue;
        found = true;
        int r = proposal_correct(proposal, row, arena_strndup(arena, name, (size_t)(equals - name)), equals + 1,
                                 err);
        if (r < 0)
            return error_set(err, r, "--set %s: %s", text_excerpt(arena, text), err->message);
    }
    return found ? 0 : error_set(err, -EINVAL, "--set %s fits no row", text_excerpt(arena, text));
}

static int open_proposal(Cli *cli, Proposal *proposal, Error *err) {
    _cleanup_(cli_end_private) Cli reader = {0};
    int r = connect_to_target(cli, cli_has(cli, OPTION_QUEUE) || geteuid() == 0, &proposal->target, err);
    if (r >= 0)
        r = cli_begin_private(cli, &(Strings){0}, &reader, err);
    if (r >= 0)
        r = proposal_build(proposal, &cli->words, &(ServiceProxy){.client = reader.service.client}, err);
    FOREACH (setting, &cli->options[OPTION_SET])
        if (r >= 0)
            r = apply_setting(proposal, *setting, err);
    return r;
}

static size_t count_rows(const Proposal *proposal, ProposalStatus status) {
    size_t count = 0;
    FOREACH (row, &proposal->rows)
        count += row->status == status;
    return count;
}

static Transaction transaction_of(Cli *cli, Proposal *proposal) {
    Transaction transaction = proposal_to_transaction(proposal);
    transaction.folder = cli_option(cli, OPTION_INTO);
    transaction.force_raster = cli_has(cli, OPTION_RASTER);
    return transaction;
}

static void print_notes(Cli *cli, InstallTarget *target) {
    FOREACH (note, &target->notes)
        if (!cli_has(cli, OPTION_JSON))
            print_wrapped(stderr, arena_printf(&cli->arena, "note: %s", *note));
}

static void note_doubts(Proposal *proposal) {
    Arena *arena = proposal->target.arena;
    FOREACH (row, &proposal->rows)
        if (row->status == PROPOSAL_IN_DOUBT)
            LIST_PUSH(
                arena, &proposal->target.notes,
                arena_printf(arena, "%s is left out of the menu, because %s; to offer it, add --set %td:%s",
                             row->paper, row->remark, row - proposal->rows.items + 1,
                             row->medium || proposal->driver.media.count == 0 ? "offer=yes" : "medium=MEDIUM"));
}

static void print_outcome(Cli *cli, const Proposal *proposal, const Transaction *transaction) {
    Arena *arena = &cli->arena;
    const char *queue = proposal->target.queue;
    size_t offered = count_rows(proposal, PROPOSAL_OFFERED), count = transaction->items.count, withdrawn = 0;
    Strings words = {0};
    FOREACH (item, &transaction->items)
        withdrawn += item->withdrawn;
    FOREACH (word, &cli->words)
        LIST_PUSH(arena, &words, shell_word(arena, **word == '-' ? path_absolute(arena, *word) : *word));
    say(stdout, "%zu profile%s installed in %s.", count, count == 1 ? " is" : "s are", transaction->folder);
    if (offered > 0)
        say(stdout, "%zu %s in the Paper menu of %s%s.", offered, offered == 1 ? "is" : "are", queue,
            proposal->target.ppd ? ", once that is enabled" : "");
    else if (withdrawn > 0)
        say(stdout, "%zu %s taken out of the Paper menu of %s.", withdrawn, withdrawn == 1 ? "is" : "are",
            queue);
    else if (queue)
        say(stdout, "None is a paper for %s (%s), so that is as it was.", queue, proposal->driver.printer);
    else
        say(stdout, "To offer them in a printer's Paper menu, add --queue QUEUE.");
    say(stdout, "To undo: %s uninstall %s%s%s", cli_program_again(cli), strings_join(arena, &words, " "),
        queue ? " --queue " : "", queue ? shell_word(arena, queue) : "");
}

/* The copies in /tmp are removed when the input ends. */
static void on_interrupt(int number) {
    (void)number;
    close(STDIN_FILENO);
}

/* Returns an Exit. */
static int confirm(Cli *cli, Proposal *proposal, Error *err) {
    if (cli_has(cli, OPTION_YES))
        return EXIT_ANSWER;
    if (!isatty(STDIN_FILENO) || cli_has(cli, OPTION_JSON))
        return error_set(err, -EINVAL,
                         "nothing was installed: there is no terminal to ask at, so confirm with --yes");
    sigaction(SIGINT, &(struct sigaction){.sa_handler = on_interrupt}, NULL);
    bool agreed = review_proposal(proposal);
    signal(SIGINT, SIG_DFL);
    if (!agreed)
        say(stdout, "Nothing was installed.");
    return agreed ? EXIT_ANSWER : EXIT_NONE;
}

int command_install(Cli *cli, Error *err) {
    _cleanup_(proposal_done) Proposal proposal = {0};
    bool json = cli_has(cli, OPTION_JSON), dry_run = cli_has(cli, OPTION_DRY_RUN);
    int r = open_proposal(cli, &proposal, err);
    if (r < 0)
        return r;
    Transaction transaction = transaction_of(cli, &proposal);
    if (!json)
        print_proposal(&proposal);
    if (transaction.items.count == 0)
        return error_set(err, -EBADMSG, "nothing was installed, because no profile is sound: %s: %s",
                         proposal.rows.items[0].file->display_path, proposal.rows.items[0].remark);
    bool changes;
    r = transaction_dry_run(&proposal.target, &transaction, &changes, err);
    if (r < 0)
        return error_set(err, r, "%s; nothing was installed", err->message);
    bool may_ask = count_rows(&proposal, PROPOSAL_IN_DOUBT) > 0 && isatty(STDIN_FILENO) && !json;
    if (!dry_run && (changes || may_ask) && (r = confirm(cli, &proposal, err)) != EXIT_ANSWER)
        return r;
    transaction = transaction_of(cli, &proposal);
    r = transaction_dry_run(&proposal.target, &transaction, &changes, err);
    if (r >= 0 && changes && !dry_run)
        r = elevated_install(&proposal.target, &transaction, isatty(STDIN_FILENO), err);
    if (r < 0)
        return r;
    if (changes && !dry_run)
        cli_mark_stored(cli);
    note_doubts(&proposal);
    if (changes && count_rows(&proposal, PROPOSAL_OFFERED) > 0 && proposal_caveat(&proposal))
        LIST_PUSH(&cli->arena, &proposal.target.notes, proposal_caveat(&proposal));
    if (json)
        print_json(proposal_to_value(&proposal, &transaction, cli->stored));
    else if (cli->stored)
        print_outcome(cli, &proposal, &transaction);
    else
        say(stdout, changes ? "Nothing was changed (dry run)."
                            : "All of it is installed already; nothing was changed.");
    if (!changes && !dry_run)
        printer_follow_change(cli);
    print_notes(cli, &proposal.target);
    return EXIT_ANSWER;
}

static int list_installations(Cli *cli, const ServiceStatus *status, Error *err) {
    _cleanup_(undo_log_close) UndoLog log = {0};
    _cleanup_(table_done) TextTable table = {0};
    Value *list = value_list(&cli->arena);
    Map listed = {0};
    int r = undo_log_read(&cli->arena, status, &log, err);
    if (r < 0)
        return r;
    TABLE_ROW(&table, "INSTALLED FROM", "QUEUE");
    FOREACH (entry, &log.entries) {
        if (!map_add(&cli->arena, &listed, arena_printf(&cli->arena, "%s %s", entry->queue, entry->source), 0))
            continue;
        Value *item = value_append_object(list);
        value_set_path(item, entry->source);
        value_set_string(item, "queue", *entry->queue ? entry->queue : NULL);
        TABLE_ROW(&table, entry->source, value_get_string(item, "queue"));
    }
    if (cli_has(cli, OPTION_JSON))
        print_json(list);
    else if (log.entries.count > 0)
        table_flush(&table, stdout);
    else
        say(stderr, "nothing has been installed with '%s install'", cli_program(cli));
    return EXIT_ANSWER;
}

int command_uninstall(Cli *cli, Error *err) {
    ServiceStatus status;
    InstallTarget target;
    int r = connect_to_target(cli, cli_has(cli, OPTION_QUEUE) || geteuid() == 0, &target, err);
    if (r >= 0)
        r = service_await_ready(&cli->service, &cli->arena, &status, err);
    if (r < 0 || cli->words.count == 0)
        return r < 0 ? r : list_installations(cli, &status, err);
    r = elevated_uninstall(&target, &cli->words, isatty(STDIN_FILENO), err);
    if (r < 0)
        return r;
    cli_mark_stored(cli);
    if (cli_has(cli, OPTION_JSON))
        print_json(value_strings(&cli->arena, &target.notes));
    else
        say(stdout, "What was installed from %s is undone, for %s.",
            strings_join(&cli->arena, &cli->words, " and "), text_or(target.queue, "every queue"));
    print_notes(cli, &target);
    return EXIT_ANSWER;
}
