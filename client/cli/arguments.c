#include "client/cli/arguments.h"

#include <getopt.h>

/* The "-" makes getopt_long() return other words in their turn, and the ":" keeps it from printing errors. */
#define SHORT_OPTIONS "-:ho:"
/* getopt_long() returns this code for a word that is no option. */
#define WORD_CODE 1
/* The codes of long options are this plus their Option, and so above all characters. */
#define FIRST_LONG_CODE 256
#define N_KEPT_ABBREVIATIONS 6

const OptionInfo option_infos[N_OPTIONS] = {
    [OPTION_SYSTEM] = {"system", NULL, "use the system's service"},
    [OPTION_USER] = {"user", NULL, "use your own service"},
    [OPTION_DIR] = {"dir", "PATH", "use a private daemon on this folder or file; may be repeated"},
    [OPTION_STATE] = {"state", "DIR", "use a private daemon that keeps its index and assignments here"},
    [OPTION_CONFIG] = {"config", "FILE", "use a private daemon with this configuration"},
    [OPTION_JSON] = {"json", NULL, "print JSON"},
    [OPTION_LOCALE] = {"locale", "LOCALE", "the language of display texts"},
    [OPTION_HELP] = {"help", NULL, "show this help; after a command, show that command's help"},
    [OPTION_VERSION] = {"version", NULL, "print the version"},
    [OPTION_UNATTENDED] = {"unattended", NULL, "answer only what is safe to print with nobody watching"},
    [OPTION_IGNORE_UNKNOWN] = {"ignore-unknown", NULL, "skip conditions with unknown names or codes"},
    [OPTION_LIMIT] = {"limit", "N", "give the best N; with jobs, the latest N that have ended"},
    [OPTION_PRINTER] = {"printer", "QUEUE", "answer as the CUPS filter would for this queue"},
    [OPTION_OUTPUT] = {"output", "FILE", "(-o) write to this file"},
    [OPTION_FROM] = {"from", "X", "the source: a document, or for links also a profile or a named space"},
    [OPTION_TO] = {"to", "PROFILE", "links that end at this profile"},
    [OPTION_CHAIN] = {"chain", NULL, "without a direct link, find the shortest sequence"},
    [OPTION_PAGE] = {"page", "N", "take a PDF's output intent from this page"},
    [OPTION_PREFER] = {"prefer", NULL, "mark the profile as the one that wins a tie"},
    [OPTION_CONFIRM] = {"confirm", NULL, "accept the inferred facts"},
    [OPTION_FORCE] = {"force", NULL, "accept names and values that the registry does not have"},
    [OPTION_ALL] = {"all", NULL, "everything that was assigned, every finding, or every queue"},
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
    [OPTION_QUEUE] = {"queue", "QUEUE", "the CUPS queue that it is about"},
    [OPTION_INTO] = {"into", "FOLDER", "copy the profiles here, instead of the usual folder"},
    [OPTION_SET] = {"set", "[ROW:]NAME=VALUE",
                    "correct a row's paper, medium, ink, quality, intent or offer; may be repeated"},
    [OPTION_YES] = {"yes", NULL, "do not ask; papers in doubt are left out of the menu"},
    [OPTION_PPD] = {"ppd", "FILE", "use this file as the queue's PPD, and do not ask CUPS"},
    [OPTION_STRICT] = {"strict", NULL, "with enable: hold each job for which no profile is certain"},
    [OPTION_WAIT] = {"wait", NULL, "wait while the queue prints"},
    [OPTION_COLORS] = {"colors", NULL, "also measure its paper white, deepest black and gamut"},
    [OPTION_PROFILE] = {"profile", "PROFILE",
                        "with add: the paper's profile; may be repeated for other colour spaces"},
    [OPTION_WITH_PROFILES] = {"with-profiles", NULL,
                              "write a ZIP file with everything, which install restores"},
    [OPTION_INTENT] = {"intent", "INTENT", "perceptual, relative, relative-bpc, saturation or absolute"},
    [OPTION_LINK] = {"link", "PROFILE|none", "use this device link, or none even if one fits"},
    [OPTION_FORMAT] = {"format", "FORMAT", "jpeg, png or tiff, for the files in a folder"},
    [OPTION_DEPTH] = {"depth", "BITS", "8 or 16, instead of each file's own depth"},
};

static int refuse_unknown_option(Cli *cli, const char *typed, Error *err) {
    Suggestion suggestion = {.typed = typed + strspn(typed, "-")};
    for (Option option = 0; option < N_OPTIONS; option++)
        suggestion_offer(&suggestion, option_infos[option].name);

    return error_set(err, -EINVAL, "unknown option '%s'%s; see iccmatch --help", typed,
                     suggestion_text(&cli->arena, &suggestion));
}

/* Returns the list that takes what getopt_long() has found. */
static Strings *list_for_code(Cli *cli, int code) {
    switch (code) {
    case WORD_CODE:
        return &cli->words;
    case 'h':
        return &cli->options[OPTION_HELP];
    case 'o':
        return &cli->options[OPTION_OUTPUT];
    default:
        return &cli->options[code - FIRST_LONG_CODE];
    }
}

const char *cli_shift_word(Cli *cli) {
    if (cli->words.count == 0)
        return NULL;

    const char *first = cli->words.items[0];
    cli->words = (Strings){.items = cli->words.items + 1, .count = cli->words.count - 1};
    return first;
}

int cli_parse_arguments(Cli *cli, int argc, char *argv[], Error *err) {
    struct option long_options[N_OPTIONS + N_KEPT_ABBREVIATIONS + 1] = {
        /* Later options start like these, which getopt_long() had taken as abbreviations before. */
        [N_OPTIONS] = {"pr", required_argument, NULL, FIRST_LONG_CODE + OPTION_PRINTER},
        {"w", no_argument, NULL, FIRST_LONG_CODE + OPTION_WAIT},
        {"int", required_argument, NULL, FIRST_LONG_CODE + OPTION_INTO},
        {"li", required_argument, NULL, FIRST_LONG_CODE + OPTION_LIMIT},
        {"fo", no_argument, NULL, FIRST_LONG_CODE + OPTION_FORCE},
        {"for", no_argument, NULL, FIRST_LONG_CODE + OPTION_FORCE},
    };
    for (Option option = 0; option < N_OPTIONS; option++)
        long_options[option] = (struct option){
            .name = option_infos[option].name,
            .has_arg = option_infos[option].argument ? required_argument : no_argument,
            .val = FIRST_LONG_CODE + (int)option,
        };

    for (;;) {
        int code = getopt_long(argc, argv, SHORT_OPTIONS, long_options, NULL);
        if (code < 0)
            break;
        if (code == ':')
            return error_set(err, -EINVAL, "%s needs a value", argv[optind - 1]);
        if (code == '?')
            return refuse_unknown_option(cli, argv[optind - 1], err);

        Strings *list = list_for_code(cli, code);
        LIST_PUSH(&cli->arena, list, text_or(optarg, ""));
    }

    /* These are the words after "--". */
    for (int i = optind; i < argc; i++)
        LIST_PUSH(&cli->arena, &cli->words, argv[i]);

    /* "help COMMAND" means "COMMAND --help". */
    if (cli->words.count > 0 && streq(cli->words.items[0], "help")) {
        cli_shift_word(cli);
        LIST_PUSH(&cli->arena, &cli->options[OPTION_HELP], "");
    }
    return arena_check(&cli->arena, err);
}
