/* Options, help and dispatch. */
#include <getopt.h>
#include <locale.h>

#include "client/cli/hints.h"
#include "client/cli/text-table.h"

#define BIT(option) (UINT64_C(1) << (option))
#define QUERY_OPTIONS (BIT(OPTION_IGNORE_UNKNOWN) | BIT(OPTION_LIMIT))
#define MANY SIZE_MAX

typedef struct OptionInfo {
    const char *name, *argument, *help;
} OptionInfo;

static const OptionInfo option_infos[N_OPTIONS] = {
    [OPTION_SYSTEM] = {"system", NULL, "use the system's service"},
    [OPTION_USER] = {"user", NULL, "use your own service"},
    [OPTION_DIR] = {"dir", "PATH", "use a private daemon on this folder or file; may be repeated"},
    [OPTION_STATE] = {"state", "DIR", "use a private daemon that keeps its index and assignments here"},
    [OPTION_CONFIG] = {"config", "FILE", "use a private daemon with this configuration"},
    [OPTION_JSON] = {"json", NULL, "print JSON"},
    [OPTION_LOCALE] = {"locale", "LOCALE", "the language of display texts"},
    [OPTION_HELP] = {"help", NULL, "this text; after a command, that command's"},
    [OPTION_VERSION] = {"version", NULL, "print the version"},
    [OPTION_UNATTENDED] = {"unattended", NULL, "answer only what is safe to print with nobody watching"},
    [OPTION_IGNORE_UNKNOWN] = {"ignore-unknown", NULL, "skip conditions with unknown names or codes"},
    [OPTION_LIMIT] = {"limit", "N", "give the best N"},
    [OPTION_PRINTER] = {"printer", "QUEUE", "answer as the CUPS filter would for this queue"},
    [OPTION_OUTPUT] = {"output", "FILE", "(-o) write to this file"},
    [OPTION_FROM] = {"from", "X", "the source: a document, or for links also a profile or a named space"},
    [OPTION_TO] = {"to", "PROFILE", "links that end at this profile"},
    [OPTION_CHAIN] = {"chain", NULL, "without a direct link, find the shortest sequence"},
    [OPTION_PAGE] = {"page", "N", "take a PDF's output intent from this page"},
    [OPTION_PREFER] = {"prefer", NULL, "the mark that lets a profile win a tie"},
    [OPTION_CONFIRM] = {"confirm", NULL, "accept the inferred facts"},
    [OPTION_FORCE] = {"force", NULL, "accept names and values that the registry does not have"},
    [OPTION_ALL] = {"all", NULL, "everything that was assigned"},
    [OPTION_DRY_RUN] = {"dry-run", NULL, "show the changes and make none"},
    [OPTION_MERGE] = {"merge", NULL, "only add values; an empty cell then removes nothing"},
    [OPTION_COLORD] = {"colord", NULL, "FILE is colord's mapping.db, by default the system's"},
    [OPTION_IN_PLACE] = {"in-place", NULL, "replace the input"},
    [OPTION_REMOVE] = {"remove", "NAME", "remove this entry; may be repeated"},
    [OPTION_NO_VALUE] = {"no-value", "NAME", "write an entry without a value, which lcms2 cannot read"},
    [OPTION_DISPLAY] = {"display", NULL, "write the registry's display texts, which lcms2 cannot read"},
    [OPTION_FROM_FACTS] = {"from-facts", NULL, "write what was assigned or confirmed"},
    [OPTION_SEQUENCE] = {"sequence", NULL, "the profiles that follow are those the link was made from"},
    [OPTION_JP2] = {"jp2", NULL, "check for JPEG 2000's restricted ICC method"},
    [OPTION_RULES] = {"rules", "FILE", "rules from metadata to conditions, instead of plan.rules"},
    [OPTION_RECIPIENTS] = {"recipients", NULL, "print recipients' names and addresses too"},
    [OPTION_RASTER] = {"raster", NULL, "send raster even to a printer that takes PDF"},
    [OPTION_OFFLINE] = {"offline", NULL,
                        "with disable --all: change the PPD files, while cupsd is not running"},
    [OPTION_ENCODING] = {"encoding", "NAME", "the table's encoding, such as CP1251 or GBK"},
    [OPTION_QUEUE] = {"queue", "QUEUE", "the CUPS queue whose Paper menu they are for"},
    [OPTION_INTO] = {"into", "FOLDER", "copy the profiles here, instead of the usual folder"},
    [OPTION_SET] = {"set", "[ROW:]NAME=VALUE",
                    "correct a row's paper, medium, ink, quality, intent or offer; may be repeated"},
    [OPTION_YES] = {"yes", NULL, "do not ask; papers in doubt are left out of the menu"},
    [OPTION_PPD] = {"ppd", "FILE", "take the queue to have this PPD, and leave CUPS alone"},
    [OPTION_STRICT] = {"strict", NULL, "with enable: hold each job that has no sure profile"},
    [OPTION_WAIT] = {"wait", NULL, "wait while the queue prints"},
    [OPTION_COLORS] = {"colors", NULL, "also measure its paper white, deepest black and gamut"},
};

typedef struct CommandInfo {
    const char *name, *arguments, *summary, *example;
    Command run;
    size_t least, most;
    uint64_t options;
} CommandInfo;

static const CommandInfo commands[] = {
    {"install", "FILE|FOLDER|ARCHIVE...", "install downloaded profiles, and offer them in a queue's Paper menu",
     "~/Downloads/papers.zip --queue studio", command_install, 1, MANY,
     BIT(OPTION_QUEUE) | BIT(OPTION_INTO) | BIT(OPTION_SET) | BIT(OPTION_YES) | BIT(OPTION_DRY_RUN) |
         BIT(OPTION_PPD) | BIT(OPTION_RASTER)},
    {"uninstall", "[FILE|FOLDER|ARCHIVE...]", "undo an installation, or list those that can be undone",
     "papers.zip --queue studio", command_uninstall, 0, MANY, BIT(OPTION_QUEUE) | BIT(OPTION_YES)},
    {"select", "NAME=VALUE...", "choose a profile; its path goes to stdout, the reasons to stderr",
     "printer='Epson SC-P900' paper='Photo Rag'", command_select, 0, MANY,
     QUERY_OPTIONS | BIT(OPTION_UNATTENDED) | BIT(OPTION_PRINTER) | BIT(OPTION_OUTPUT) | BIT(OPTION_FROM) |
         BIT(OPTION_PPD)},
    {"list", "[NAME=VALUE...]", "list the installed profiles", "class=output finish=matte", command_list, 0,
     MANY, QUERY_OPTIONS},
    {"show", "PROFILE", "show one profile, installed or not", "Downloads/PhotoRag.icc", command_show, 1, 1,
     BIT(OPTION_COLORS)},
    {"values", "NAME [NAME=VALUE...]", "list the values still on offer", "paper printer=p900", command_values,
     1, MANY, QUERY_OPTIONS},
    {"links", "[NAME=VALUE...]", "find device links", "--from photo.jp2 finish=glossy", command_links, 0, MANY,
     QUERY_OPTIONS | BIT(OPTION_UNATTENDED) | BIT(OPTION_FROM) | BIT(OPTION_TO) | BIT(OPTION_CHAIN) |
         BIT(OPTION_PAGE)},
    {"source", "DOCUMENT", "show a document's own colour spaces", "scan.tif", command_source, 1, 1, 0},
    {"plan", "DOCUMENT [NAME=VALUE...]", "choose for each part of a PDF or PPML job", "booklet.pdf queue=press",
     command_plan, 1, MANY, BIT(OPTION_UNATTENDED) | BIT(OPTION_RULES) | BIT(OPTION_RECIPIENTS)},
    {"assign", "PROFILE [NAME=VALUE...]", "keep facts beside a profile; NAME= makes it state nothing",
     "PhotoRag.icc --confirm queue=studio media-type=Matte", command_assign, 1, MANY,
     BIT(OPTION_PREFER) | BIT(OPTION_CONFIRM) | BIT(OPTION_FORCE)},
    {"unassign", "PROFILE [NAME[=VALUE]...]", "remove assigned facts", "PhotoRag.icc queue", command_unassign,
     1, MANY, BIT(OPTION_PREFER) | BIT(OPTION_ALL)},
    {"export", "[FILE]", "write the assignments as a CSV table", "-o shop.csv", command_export, 0, 1,
     BIT(OPTION_OUTPUT)},
    {"import", "FILE", "read such a table, all or nothing", "shop.csv --dry-run", command_import, 0, 1,
     BIT(OPTION_DRY_RUN) | BIT(OPTION_MERGE) | BIT(OPTION_FORCE) | BIT(OPTION_COLORD) | BIT(OPTION_ENCODING)},
    {"tag", "FILE -o OUT [NAME=VALUE...]", "write facts, or a link's sequence, into a profile",
     "in.icc -o out.icc finish=matte weight=308", command_tag, 1, MANY,
     BIT(OPTION_OUTPUT) | BIT(OPTION_IN_PLACE) | BIT(OPTION_REMOVE) | BIT(OPTION_NO_VALUE) |
         BIT(OPTION_DISPLAY) | BIT(OPTION_FROM_FACTS) | BIT(OPTION_SEQUENCE) | BIT(OPTION_FORCE)},
    {"check", "[FILE...]", "check profiles and documents, or all that is installed", "--jp2 scan.jp2",
     command_check, 0, MANY, BIT(OPTION_JP2) | BIT(OPTION_ALL)},
    {"printer", "list, enable|disable|show|ppd QUEUE, or refresh",
     "use iccmatch on a CUPS queue, or see what it would do", "show studio -o ColorModel=Gray", command_printer,
     1, 2,
     BIT(OPTION_OUTPUT) | BIT(OPTION_RASTER) | BIT(OPTION_ALL) | BIT(OPTION_OFFLINE) | BIT(OPTION_STRICT) |
         BIT(OPTION_PPD) | BIT(OPTION_WAIT)},
    {"registry", "[NAME]", "show the names and values that can be asked for", "finish", command_registry, 0, 1,
     0},
    {"status", "", "show the service's state and problems", "", command_status, 0, 0, 0},
    {"rescan", "", "look at all folders and settings again", "", command_rescan, 0, 0, 0},
};

static const char *option_help(const CommandInfo *command, Option option) {
    bool for_job = command && (command->run == command_select || command->run == command_printer);
    if (option == OPTION_ALL && command && command->run == command_check)
        return "also print findings that need no action";
    if (option == OPTION_YES && command && command->run == command_uninstall)
        return "as for install; it never asks";
    if (option == OPTION_QUEUE && command && command->run == command_uninstall)
        return "only for this queue, instead of all";
    if (option == OPTION_ALL && for_job)
        return "with disable: every queue";
    return option == OPTION_OUTPUT && for_job ? NULL : option_infos[option].help;
}

static void print_options(const CommandInfo *command, uint64_t set) {
    TextTable table = {.indent = 2};
    for (Option option = 0; option < N_OPTIONS; option++) {
        const OptionInfo *info = &option_infos[option];
        if (!(set & BIT(option)))
            continue;
        if (option_help(command, option))
            TABLE_ROW(&table, arena_printf(&table.arena, "--%s %s", info->name, text_or(info->argument, "")),
                      option_help(command, option));
        else
            TABLE_ROW(&table, "-o OPTION=CHOICE", "a job option, as for lp; may be repeated");
    }
    table_flush(&table, stdout);
}

static void print_help(const CommandInfo *command) {
    if (command) {
        printf("Usage: iccmatch %s %s\n%c%s.\n\n", command->name, command->arguments,
               *command->summary - 'a' + 'A', command->summary + 1);
        print_options(command, command->options);
        printf("%sExample: iccmatch %s %s\n\n", command->options ? "\n" : "", command->name, command->example);
    } else {
        puts("Usage: iccmatch [OPTION]... COMMAND [ARGUMENT]...\nWhich installed ICC profile is right for this "
             "job, and why?\n");
        TextTable table = {.indent = 2};
        for (size_t i = 0; i < ELEMENTSOF(commands); i++)
            TABLE_ROW(&table, commands[i].name, commands[i].summary);
        table_flush(&table, stdout);
        puts("");
    }
    print_options(NULL, BIT(OPTION_UNATTENDED) - 1);
    puts("");
    print_wrapped(stdout, "Conditions: printer, queue, paper, media-type, ink, finish, color, weight, quality, "
                          "resolution, class, colorspace, jp2, and more ('iccmatch registry').");
    print_wrapped(stdout, "A PROFILE is a path, an ID, or a unique file name or description.");
    print_wrapped(stdout, "Exit status: 0 an answer, 1 none, 2 a wrong call or a failure, 3 ambiguous.");
}

static int refuse_option(Cli *cli, const char *typed, bool lacks_value, Error *err) {
    const char *name = typed + strspn(typed, "-");
    Suggestion suggestion = {.typed = name};
    if (lacks_value)
        return error_set(err, -EINVAL, "%s needs a value", typed);
    for (Option option = 0; option < N_OPTIONS; option++)
        suggestion_offer(&suggestion, option_infos[option].name);
    return error_set(err, -EINVAL, "unknown option '%s'%s; see iccmatch --help", typed,
                     suggestion_text(&cli->arena, &suggestion));
}

static int parse_arguments(Cli *cli, int argc, char *argv[], Error *err) {
    enum {
        FIRST_CODE = 256
    };
    struct option options[N_OPTIONS + 1] = {0};
    for (Option option = 0; option < N_OPTIONS; option++)
        options[option] = (struct option){option_infos[option].name,
                                          option_infos[option].argument ? required_argument : no_argument, NULL,
                                          FIRST_CODE + (int)option};
    for (int code; (code = getopt_long(argc, argv, "-:ho:", options, NULL)) >= 0;) {
        if (code == '?' || code == ':')
            return refuse_option(cli, argv[optind - 1], code == ':', err);
        Strings *list = code == 1 ? &cli->words
                                  : &cli->options[code == 'h'   ? OPTION_HELP
                                                  : code == 'o' ? OPTION_OUTPUT
                                                                : code - FIRST_CODE];
        LIST_PUSH(&cli->arena, list, text_or(optarg, ""));
    }
    for (; optind < argc; optind++)
        LIST_PUSH(&cli->arena, &cli->words, argv[optind]);
    if (cli->words.count > 0 && streq(cli->words.items[0], "help")) {
        LIST_PUSH(&cli->arena, &cli->options[OPTION_HELP], "");
        cli->words = (Strings){cli->words.items + 1, cli->words.count - 1, 0};
    }
    return arena_check(&cli->arena, err);
}

static int find_command(Cli *cli, const CommandInfo **ret, Error *err) {
    Suggestion suggestion = {.typed = cli->words.items[0]};
    cli->words = (Strings){cli->words.items + 1, cli->words.count - 1, 0};
    for (size_t i = 0; i < ELEMENTSOF(commands); i++) {
        suggestion_offer(&suggestion, commands[i].name);
        *ret = &commands[i];
        if (streq(commands[i].name, suggestion.typed))
            return 0;
    }
    return error_set(err, -EINVAL, "unknown command '%s'%s; see iccmatch --help", suggestion.typed,
                     suggestion_text(&cli->arena, &suggestion));
}

static int run(Cli *cli, int argc, char *argv[], Error *err) {
    const CommandInfo *command = NULL;
    int r = parse_arguments(cli, argc, argv, err);
    if (r >= 0 && cli->words.count > 0)
        r = find_command(cli, &command, err);
    if (r < 0)
        return r;
    if (cli_has(cli, OPTION_VERSION))
        puts("iccmatch " PACKAGE_VERSION);
    else if (cli_has(cli, OPTION_HELP))
        print_help(command);
    if (cli_has(cli, OPTION_VERSION) || cli_has(cli, OPTION_HELP))
        return EXIT_ANSWER;
    if (!command)
        return error_set(err, -EINVAL, "a command is needed; see iccmatch --help");

    for (Option option = OPTION_UNATTENDED; option < N_OPTIONS; option++)
        if (cli_has(cli, option) && !(command->options & BIT(option)))
            return error_set(err, -EINVAL, "%s has no option --%s; see iccmatch %s --help", command->name,
                             option_infos[option].name, command->name);
    if (cli->words.count < command->least || cli->words.count > command->most)
        return error_set(err, -EINVAL, "usage: iccmatch %s %s", command->name, command->arguments);
    r = command->run(cli, err);
    if (r < 0 && !cli->stored && cli->words.count > 0)
        return error_set(err, r, "%s%s", err->message,
                         hint_at_command(&cli->arena, command->name, cli->words.items[0]));
    if (cli->stored && text_in_list(command->name, "assign unassign import"))
        printer_follow_change(cli);
    if (r >= 0 && cli->arena.failed)
        return error_memory(err);
    return r >= 0 && (fflush(stdout) != 0 || ferror(stdout)) ? error_errno(err, "write", "the output") : r;
}

int main(int argc, char *argv[]) {
    Cli cli = {0};
    Error err;
    /* Only for the width of characters: all text is UTF-8. */
    setlocale(LC_CTYPE, "C.UTF-8");
    int r = run(&cli, argc, argv, &err);
    if (r < 0)
        fprintf(stderr, "iccmatch: %s%s\n", cli.stored ? "the change is stored, but cannot be shown: " : "",
                text_printable(&cli.arena, err.message));
    service_close(&cli.service);
    arena_done(&cli.arena);
    return cli.stored ? EXIT_ANSWER : r < 0 ? EXIT_TROUBLE : r;
}
