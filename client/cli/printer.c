/* printer: iccmatch on CUPS queues. */
#include <signal.h>

#include "client/cli/dry-run.h"
#include "client/cli/output.h"
#include "client/cli/printer-report.h"
#include "client/cli/session.h"
#include "client/cups/queue/enable.h"
#include "client/cups/queue/offline.h"
#include "client/cups/queue/server.h"

/* After these, it is waiting for a long print. */
#define QUICK_PASSES 10
#define SLOW_PAUSE_SEC 10

/* A menu is the system's, and a queue can be switched while no service answers. */
static ServiceProxy service_for_menus(Cli *cli) {
    if (cli_names_service(cli))
        cli_connect(cli, &(Error){0});
    if (!cli->service.client && service_open(&cli->service, ICCMATCH_SERVICE_SYSTEM, &(Error){0}) < 0)
        exit(EXIT_TROUBLE);
    return (ServiceProxy){.client = cli->service.client};
}

static void print_notes(const EnableOptions *how) {
    FOREACH (note, &how->notes)
        say(stderr, "note: %s", *note);
}

static void report(Cli *cli, const Queue *queue, bool enabled) {
    Value *result = value_object(&cli->arena);
    value_set_string(result, "queue", queue->name);
    value_set_boolean(result, "enabled", enabled);
    if (queue->is_class)
        value_set(result, "members", value_strings(&cli->arena, &queue->members));
    if (cli_has(cli, OPTION_JSON))
        print_json(result);
    else if (queue->is_class)
        say(stdout, "that is all of the class %s; a printer that joins it later is not covered", queue->name);
    else if (enabled)
        say(stdout, "%s now prints through iccmatch; 'iccmatch printer show %s' shows with what", queue->name,
            queue->name);
    else
        say(stdout, "%s prints without iccmatch", queue->name);
}

static int switch_printer(Cli *cli, Queue *queue, bool enable, bool quiet, Error *err) {
    ServiceProxy service = enable ? service_for_menus(cli) : (ServiceProxy){0};
    EnableOptions how = {&service, cli_has(cli, OPTION_RASTER),
                         .strict = cli_has(cli, OPTION_STRICT) ? STRICT_YES : STRICT_NO,
                         .waits = cli_has(cli, OPTION_WAIT)};
    int r = enable ? queue_enable(queue, &how, err) : queue_disable(queue, &how, err);
    if (r >= 0 && !quiet)
        report(cli, queue, enable);
    if (r >= 0)
        print_notes(&how);
    return r;
}

/* One printer's failure does not keep the others as they were; all but the last are told at once. */
static int note_failure(int earlier, int now, Error *kept, const Error *err) {
    if (now >= 0)
        return earlier;
    if (earlier < 0)
        say(stderr, "iccmatch: %s", kept->message);
    *kept = *err;
    return now;
}

static int switch_queue(Cli *cli, Queue *queue, bool enable, Error *err) {
    int r = queue->is_class ? 0 : switch_printer(cli, queue, enable, /* quiet= */ false, err);
    FOREACH (name, &queue->members) {
        _cleanup_(queue_done) Queue member = {0};
        Error fault;
        int status = queue_describe(*name, &member, &fault);
        if (status >= 0)
            status = switch_printer(cli, &member, enable, cli_has(cli, OPTION_JSON), &fault);
        r = note_failure(r, status, err, &fault);
    }
    if (r < 0)
        return r;
    cli_mark_stored(cli);
    if (queue->is_class)
        report(cli, queue, enable);
    return EXIT_ANSWER;
}

/* Returns 1 if it has changed. */
static int refresh_queue(Cli *cli, const char *name, Error *err) {
    _cleanup_(queue_done) Queue queue = {.name = name};
    ServiceProxy service = service_for_menus(cli);
    EnableOptions how = {.service = &service};
    int r = queue_refresh(&queue, &how, err);
    if (r > 0)
        say(stdout, "%s is up to date again", name);
    FOREACH (note, &how.notes)
        if (strstr(*note, "menu"))
            say(stderr, "note: %s", *note);
    return r;
}

/* With --wait, a queue that is printing sets *ret_busy instead of failing. */
static int refresh_each_queue(Cli *cli, bool *ret_busy, Error *err) {
    _cleanup_(arena_done) Arena arena = {0};
    Strings names;
    int r = queue_names(&arena, &names, err);

    *ret_busy = false;
    FOREACH (name, &names) {
        Error fault;
        int status = refresh_queue(cli, *name, &fault);
        if (status == -EBUSY && cli_has(cli, OPTION_WAIT))
            *ret_busy = true;
        else
            r = note_failure(r, status, err, &fault);
    }
    return r;
}

/* systemd restarts this command whenever a PPD changes, which the command itself brings about. SIGTERM is
 * therefore heeded only while it waits for a print, so that no change is left half made. */
static int refresh_all(Cli *cli, Error *err) {
    sigset_t termination, before;
    sigemptyset(&termination);
    sigaddset(&termination, SIGTERM);

    for (size_t pass = 0;; pass++) {
        bool busy;
        sigprocmask(SIG_BLOCK, &termination, &before);
        int r = refresh_each_queue(cli, &busy, err);
        if (!busy)
            return r;

        fflush(stdout);
        sigprocmask(SIG_SETMASK, &before, NULL);
        sleep(pass < QUICK_PASSES ? 1 : SLOW_PAUSE_SEC);
    }
}

void printer_follow_change(Cli *cli) {
    queues_follow_change(&(ServiceProxy){.client = cli->service.client});
}

/* Fails with -EBUSY while one of them prints. */
static int find_enabled(Cli *cli, Strings *ret, Error *err) {
    Strings names;
    *ret = (Strings){0};
    int r = queue_names(&cli->arena, &names, err);
    FOREACH (name, &names) {
        _cleanup_(queue_done) Queue queue = {.name = *name};
        r = queue_read_text(&queue, err);
        if (r >= 0)
            r = queue_read_attributes(&queue, err);
        if (r >= 0 && queue_is_enabled(&queue)) {
            LIST_PUSH(&cli->arena, ret, *name);
            r = queue_check_idle(&queue, err);
        }
        if (r < 0 && r != -ENOENT)
            return r;
    }
    return r == -ENOENT ? 0 : r;
}

static int disable_all(Cli *cli, Error *err) {
    Strings names;
    int r = find_enabled(cli, &names, err);
    if (r == -EBUSY && cli_has(cli, OPTION_WAIT) && names.count > 0)
        say(stderr, "waiting for %s to finish printing", names.items[names.count - 1]);
    while (r == -EBUSY && cli_has(cli, OPTION_WAIT)) {
        sleep(1);
        r = find_enabled(cli, &names, err);
    }
    if (r < 0)
        return r;

    FOREACH (name, &names) {
        _cleanup_(queue_done) Queue queue = {.name = *name};
        Error fault;
        int status = switch_printer(cli, &queue, /* enable= */ false, /* quiet= */ false, &fault);
        r = note_failure(r, status == -ENOENT ? 0 : status, err, &fault);
    }
    return r;
}

static int disable_offline(Cli *cli, Error *err) {
    Strings names = {0};
    if (!server_is_socket() && !server_is_default())
        return error_set(err, -EINVAL,
                         "--offline changes this machine's files, but the CUPS server in use is %s",
                         server_address());

    int r = offline_disable_all(&cli->arena, &names, err);
    FOREACH (name, &names)
        say(stdout, "%s prints without iccmatch once cupsd starts", *name);
    return r;
}

int command_printer(Cli *cli, Error *err) {
    _cleanup_(queue_done) Queue queue = {0};
    const char *action = cli->words.items[0];
    bool for_all = cli_has(cli, OPTION_ALL) || cli_has(cli, OPTION_OFFLINE);
    bool switches = text_in_list(action, "enable disable");
    if (cli->words.count == 1 && strcaseeq(action, "disable") && cli_has(cli, OPTION_ALL))
        return cli_has(cli, OPTION_OFFLINE) ? disable_offline(cli, err) : disable_all(cli, err);
    if (cli->words.count == 1 && !for_all && text_in_list(action, "list refresh"))
        return (strcaseeq(action, "list") ? printer_list : refresh_all)(cli, err);
    if ((!switches && !text_in_list(action, "show ppd")) || cli->words.count != 2 || for_all ||
        (switches && cli_has(cli, OPTION_PPD)) || (cli_has(cli, OPTION_STRICT) && !strcaseeq(action, "enable")))
        return error_set(
            err, -EINVAL,
            "usage: iccmatch printer list, enable QUEUE [--strict], disable|show|ppd QUEUE, refresh, or "
            "disable --all [--offline]");
    int r = switches ? queue_describe(cli->words.items[1], &queue, err)
                     : dry_run_open_queue(cli, cli->words.items[1], &queue, err);
    if (r < 0 || switches)
        return r < 0 ? r : switch_queue(cli, &queue, strcaseeq(action, "enable"), err);
    return (strcaseeq(action, "show") ? printer_show : dry_run_ppd_lines)(cli, &queue, err);
}
