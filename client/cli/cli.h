/* Declares the commands of iccmatch, and the parsed command line that each of them is given. */
#pragma once

#include "base/text.h"
#include "client/common/service.h"

typedef enum Exit {
    EXIT_ANSWER = 0,
    EXIT_NONE = 1,
    EXIT_TROUBLE = 2,
    EXIT_AMBIGUOUS = 3,
} Exit;

typedef enum Option {
    OPTION_SYSTEM,
    OPTION_USER,
    OPTION_DIR,
    OPTION_STATE,
    OPTION_CONFIG,
    OPTION_JSON,
    OPTION_LOCALE,
    OPTION_HELP,
    OPTION_VERSION,
    /* The options above are for every command, and the rest belong to some commands only. */
    OPTION_UNATTENDED,
    OPTION_IGNORE_UNKNOWN,
    OPTION_LIMIT,
    OPTION_PRINTER,
    OPTION_OUTPUT,
    OPTION_FROM,
    OPTION_TO,
    OPTION_CHAIN,
    OPTION_PAGE,
    OPTION_PREFER,
    OPTION_CONFIRM,
    OPTION_FORCE,
    OPTION_ALL,
    OPTION_DRY_RUN,
    OPTION_MERGE,
    OPTION_COLORD,
    OPTION_IN_PLACE,
    OPTION_REMOVE,
    OPTION_NO_VALUE,
    OPTION_DISPLAY,
    OPTION_FROM_FACTS,
    OPTION_SEQUENCE,
    OPTION_JP2,
    OPTION_RULES,
    OPTION_RECIPIENTS,
    OPTION_RASTER,
    OPTION_OFFLINE,
    OPTION_ENCODING,
    OPTION_QUEUE,
    OPTION_INTO,
    OPTION_SET,
    OPTION_YES,
    OPTION_PPD,
    OPTION_STRICT,
    OPTION_WAIT,
    OPTION_COLORS,
    OPTION_PROFILE,
    OPTION_WITH_PROFILES,
    OPTION_INTENT,
    OPTION_LINK,
    OPTION_FORMAT,
    OPTION_DEPTH,
    N_OPTIONS,
} Option;

#define FIRST_COMMAND_OPTION OPTION_UNATTENDED

typedef struct Cli {
    Arena arena;
    Strings options[N_OPTIONS]; /* an option's value for each time that it was given; "" for a flag */
    Strings words;              /* the arguments after the command's name, without the options */

    ServiceProxy service; /* set by cli_connect() */
    bool prefer_system;   /* try the system's service first, since the filter asks that one */
    bool quiet;           /* with prefer_system, print no note on having reached another service */

    bool stored; /* a change is made, so the exit status is 0 whatever becomes of the report */

    /* These are the queues whose menus are to follow the change. */
    Strings touched_queues;
    bool touches_all_queues;
    bool touches_presses; /* every queue's menu lists them */
} Cli;

/* Returns an Exit, or a negative errno with a message. */
typedef int (*CommandFunction)(Cli *cli, Error *err);

int command_select(Cli *cli, Error *err);
int command_links(Cli *cli, Error *err);
int command_list(Cli *cli, Error *err);
int command_show(Cli *cli, Error *err);
int command_values(Cli *cli, Error *err);
int command_status(Cli *cli, Error *err);
int command_rescan(Cli *cli, Error *err);
int command_registry(Cli *cli, Error *err);
int command_assign(Cli *cli, Error *err);
int command_unassign(Cli *cli, Error *err);
int command_export(Cli *cli, Error *err);
int command_import(Cli *cli, Error *err);
int command_tag(Cli *cli, Error *err);
int command_check(Cli *cli, Error *err);
int command_source(Cli *cli, Error *err);
int command_convert(Cli *cli, Error *err);
int command_plan(Cli *cli, Error *err);
int command_printer(Cli *cli, Error *err);
int command_jobs(Cli *cli, Error *err);
int command_paper(Cli *cli, Error *err);
int command_install(Cli *cli, Error *err);
int command_uninstall(Cli *cli, Error *err);

/* Brings the touched queues' menus up to date, as far as this user may. */
void printer_follow_change(Cli *cli);

int export_with_profiles(Cli *cli, Error *err);

/* This is select --printer: what the filter would do with a job that has the options of -o, and further
 * conditions. */
int select_for_printer(Cli *cli, const Pairs *further, Error *err);

static inline bool cli_has(const Cli *cli, Option option) {
    return cli->options[option].count > 0;
}

/* Returns the last value that was given for the option, or NULL. */
static inline const char *cli_option(const Cli *cli, Option option) {
    const Strings *values = &cli->options[option];
    return values->count > 0 ? values->items[values->count - 1] : NULL;
}
