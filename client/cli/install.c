/* install and uninstall. */
#include <signal.h>

#include "base/file.h"
#include "client/cli/intake-table.h"
#include "client/cli/output.h"
#include "client/cli/session.h"
#include "client/install/elevate.h"
#include "client/install/undo.h"

static int reach_site(Cli *cli, bool for_printing, Site *ret, Error *err) {
    if (cli_has(cli, OPTION_PPD) && !cli_has(cli, OPTION_QUEUE))
        return error_set(err, -EINVAL, "--ppd needs --queue, the name that the queue is to have");
    cli->prefer_system = for_printing;
    cli->quiet = !cli_has(cli, OPTION_QUEUE) || cli_has(cli, OPTION_PPD);
    int r = cli_await(cli, NULL, err);
    *ret = (Site){&cli->arena,
                  {.client = cli->service.client},
                  cli_option(cli, OPTION_QUEUE),
                  .ppd = cli_option(cli, OPTION_PPD)};
    return r;
}

/* "[ROW:]NAME=VALUE", where ROW is a row's number or a part of its paper's or its file's name. */
static int apply_setting(Intake *intake, const char *text, Error *err) {
    Arena *arena = intake->site.arena;
    const char *equals = strchr(text, '='),
               *colon = equals ? memrchr(text, ':', (size_t)(equals - text)) : NULL;
    if (!equals)
        return error_set(err, -EINVAL, "--set takes [ROW:]NAME=VALUE, such as 2:medium=Matte, not '%s'",
                         text_excerpt(arena, text));
    const char *which = colon ? arena_strndup(arena, text, (size_t)(colon - text)) : NULL,
               *name = colon ? colon + 1 : text;
    uint32_t number = 0;
    bool numbered = text_to_unsigned(which, &number), found = false;
    FOREACH (row, &intake->rows) {
        if (!which     ? row->standing > STANDING_IN_DOUBT && intake->rows.count > 1
            : numbered ? row - intake->rows.items + 1 != number
                       : !strcasestr(row->file->place, which) && !strcasestr(text_or(row->paper, ""), which))
            continue;
        found = true;
        int r =
            intake_correct(intake, row, arena_strndup(arena, name, (size_t)(equals - name)), equals + 1, err);
        if (r < 0)
            return error_set(err, r, "--set %s: %s", text_excerpt(arena, text), err->message);
    }
    return found ? 0 : error_set(err, -EINVAL, "--set %s fits no row", text_excerpt(arena, text));
}

static int open_intake(Cli *cli, Intake *intake, Error *err) {
    _cleanup_(cli_end_private) Cli reader = {0};
    int r = reach_site(cli, cli_has(cli, OPTION_QUEUE) || geteuid() == 0, &intake->site, err);
    if (r >= 0)
        r = cli_begin_private(cli, &(Strings){0}, &reader, err);
    if (r >= 0)
        r = intake_begin(intake, &cli->words, &(ServiceProxy){.client = reader.service.client}, err);
    FOREACH (setting, &cli->options[OPTION_SET])
        if (r >= 0)
            r = apply_setting(intake, *setting, err);
    return r;
}

static size_t count_rows(const Intake *intake, Standing standing) {
    size_t count = 0;
    FOREACH (row, &intake->rows)
        count += row->standing == standing;
    return count;
}

static Delivery delivery_of(Cli *cli, Intake *intake) {
    Delivery delivery = intake_delivery(intake);
    delivery.folder = cli_option(cli, OPTION_INTO);
    delivery.force_raster = cli_has(cli, OPTION_RASTER);
    return delivery;
}

static void print_notes(Cli *cli, Site *site) {
    FOREACH (note, &site->notes)
        if (!cli_has(cli, OPTION_JSON))
            print_wrapped(stderr, arena_printf(&cli->arena, "note: %s", *note));
}

static void note_doubts(Intake *intake) {
    Arena *arena = intake->site.arena;
    FOREACH (row, &intake->rows)
        if (row->standing == STANDING_IN_DOUBT)
            LIST_PUSH(
                arena, &intake->site.notes,
                arena_printf(arena, "%s is left out of the menu, because %s; to offer it, add --set %td:%s",
                             row->paper, row->remark, row - intake->rows.items + 1,
                             row->medium || intake_media(intake).count == 0 ? "offer=yes" : "medium=MEDIUM"));
}

static void print_outcome(Cli *cli, const Intake *intake, const Delivery *delivery) {
    Arena *arena = &cli->arena;
    const char *queue = intake->site.queue;
    size_t offered = count_rows(intake, STANDING_OFFERED), count = delivery->parcels.count, withdrawn = 0;
    Strings words = {0};
    FOREACH (parcel, &delivery->parcels)
        withdrawn += parcel->withdrawn;
    FOREACH (word, &cli->words)
        LIST_PUSH(arena, &words, shell_word(arena, **word == '-' ? path_absolute(arena, *word) : *word));
    say(stdout, "%zu profile%s installed in %s.", count, count == 1 ? " is" : "s are", delivery->folder);
    if (offered > 0)
        say(stdout, "%zu %s in the Paper menu of %s%s.", offered, offered == 1 ? "is" : "are", queue,
            intake->site.ppd ? ", once that is enabled" : "");
    else if (withdrawn > 0)
        say(stdout, "%zu %s taken out of the Paper menu of %s.", withdrawn, withdrawn == 1 ? "is" : "are",
            queue);
    else if (queue)
        say(stdout, "None is a paper for %s (%s), so that is as it was.", queue, intake->printer);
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
static int confirm(Cli *cli, Intake *intake, Error *err) {
    if (cli_has(cli, OPTION_YES))
        return EXIT_ANSWER;
    if (!isatty(STDIN_FILENO) || cli_has(cli, OPTION_JSON))
        return error_set(err, -EINVAL,
                         "nothing was installed: there is no terminal to ask at, so confirm with --yes");
    sigaction(SIGINT, &(struct sigaction){.sa_handler = on_interrupt}, NULL);
    bool agreed = converse(intake);
    signal(SIGINT, SIG_DFL);
    if (!agreed)
        say(stdout, "Nothing was installed.");
    return agreed ? EXIT_ANSWER : EXIT_NONE;
}

int command_install(Cli *cli, Error *err) {
    _cleanup_(intake_done) Intake intake = {0};
    bool json = cli_has(cli, OPTION_JSON), dry_run = cli_has(cli, OPTION_DRY_RUN);
    int r = open_intake(cli, &intake, err);
    if (r < 0)
        return r;
    Delivery delivery = delivery_of(cli, &intake);
    if (!json)
        print_intake(&intake);
    if (delivery.parcels.count == 0)
        return error_set(err, -EBADMSG, "nothing was installed, because no profile is sound: %s: %s",
                         intake.rows.items[0].file->place, intake.rows.items[0].remark);
    int changes = delivery_rehearse(&intake.site, &delivery, err);
    if (changes < 0)
        return error_set(err, changes, "%s; nothing was installed", err->message);
    bool may_ask = count_rows(&intake, STANDING_IN_DOUBT) > 0 && isatty(STDIN_FILENO) && !json;
    if (!dry_run && (changes || may_ask) && (r = confirm(cli, &intake, err)) != EXIT_ANSWER)
        return r;
    delivery = delivery_of(cli, &intake);
    changes = delivery_rehearse(&intake.site, &delivery, err);
    r = changes <= 0 || dry_run ? changes
                                : elevated_install(&intake.site, &delivery, isatty(STDIN_FILENO), err);
    if (r < 0)
        return r;
    if (changes && !dry_run)
        cli_mark_stored(cli);
    note_doubts(&intake);
    if (changes && count_rows(&intake, STANDING_OFFERED) > 0 && intake_caveat(&intake))
        LIST_PUSH(&cli->arena, &intake.site.notes, intake_caveat(&intake));
    if (json)
        print_json(intake_value(&intake, &delivery, cli->stored));
    else if (cli->stored)
        print_outcome(cli, &intake, &delivery);
    else
        say(stdout, changes ? "Nothing was changed (dry run)."
                            : "All of it is installed already; nothing was changed.");
    if (!changes && !dry_run)
        printer_follow_change(cli);
    print_notes(cli, &intake.site);
    return EXIT_ANSWER;
}

static int list_installations(Cli *cli, const ServiceStatus *status, Error *err) {
    _cleanup_(book_close) ReceiptBook book = {0};
    _cleanup_(table_done) TextTable table = {0};
    Value *list = value_list(&cli->arena);
    Map listed = {0};
    int r = book_open(&cli->arena, status, /* for_change= */ false, &book, err);
    if (r < 0)
        return r;
    TABLE_ROW(&table, "INSTALLED FROM", "QUEUE");
    FOREACH (receipt, &book.list) {
        if (!map_add(&cli->arena, &listed, arena_printf(&cli->arena, "%s %s", receipt->queue, receipt->source),
                     0))
            continue;
        Value *item = value_append_object(list);
        value_set_path(item, receipt->source);
        value_set_string(item, "queue", *receipt->queue ? receipt->queue : NULL);
        TABLE_ROW(&table, receipt->source, value_get_string(item, "queue"));
    }
    if (cli_has(cli, OPTION_JSON))
        print_json(list);
    else if (book.list.count > 0)
        table_flush(&table, stdout);
    else
        say(stderr, "nothing has been installed with '%s install'", cli_program(cli));
    return EXIT_ANSWER;
}

int command_uninstall(Cli *cli, Error *err) {
    ServiceStatus status;
    Site site;
    int r = reach_site(cli, cli_has(cli, OPTION_QUEUE) || geteuid() == 0, &site, err);
    if (r >= 0)
        r = service_await_ready(&cli->service, &cli->arena, &status, err);
    if (r < 0 || cli->words.count == 0)
        return r < 0 ? r : list_installations(cli, &status, err);
    r = elevated_uninstall(&site, &cli->words, isatty(STDIN_FILENO), err);
    if (r < 0)
        return r;
    cli_mark_stored(cli);
    if (cli_has(cli, OPTION_JSON))
        print_json(value_strings(&cli->arena, &site.notes));
    else
        say(stdout, "What was installed from %s is undone, for %s.",
            strings_join(&cli->arena, &cli->words, " and "), text_or(site.queue, "every queue"));
    print_notes(cli, &site);
    return EXIT_ANSWER;
}
