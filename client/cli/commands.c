#include "client/cli/commands.h"

#include "client/cli/arguments.h"

#define QUERY_OPTIONS (OPTION_BIT(OPTION_IGNORE_UNKNOWN) | OPTION_BIT(OPTION_LIMIT))
#define UNLIMITED SIZE_MAX

const CommandInfo command_infos[] = {
    {
        .name = "install",
        .arguments = "FILE|FOLDER|ARCHIVE...",
        .summary = "install downloaded profiles, and offer them in a queue's Paper menu",
        .example = "~/Downloads/papers.zip --queue studio",
        .run = command_install,
        .words_min = 1,
        .words_max = UNLIMITED,
        .options = OPTION_BIT(OPTION_QUEUE) | OPTION_BIT(OPTION_INTO) | OPTION_BIT(OPTION_SET) |
                   OPTION_BIT(OPTION_YES) | OPTION_BIT(OPTION_DRY_RUN) | OPTION_BIT(OPTION_PPD) |
                   OPTION_BIT(OPTION_RASTER),
    },
    {
        .name = "uninstall",
        .arguments = "[FILE|FOLDER|ARCHIVE...]",
        .summary = "undo an installation, or list those that can be undone",
        .example = "papers.zip --queue studio",
        .run = command_uninstall,
        .words_max = UNLIMITED,
        .options = OPTION_BIT(OPTION_QUEUE) | OPTION_BIT(OPTION_YES),
    },
    {
        .name = "paper",
        .arguments = "list, or add|set|remove|load|unload NAME [SETTING=VALUE...]",
        .summary = "say which paper is loaded, or list and change the papers",
        .example = "load 'Photo Rag' --queue studio",
        .run = command_paper,
        .words_min = 1,
        .words_max = UNLIMITED,
        .options = OPTION_BIT(OPTION_QUEUE) | OPTION_BIT(OPTION_PROFILE) | OPTION_BIT(OPTION_PPD),
    },
    {
        .name = "jobs",
        .arguments = "",
        .summary = "show recent and held jobs, with their papers, profiles and warnings",
        .example = "--queue studio",
        .run = command_jobs,
        .options = OPTION_BIT(OPTION_QUEUE) | OPTION_BIT(OPTION_LIMIT),
    },
    {
        .name = "select",
        .arguments = "NAME=VALUE...",
        .summary = "choose a profile; its path goes to stdout, the reasons to stderr",
        .example = "printer='Epson SC-P900' paper='Photo Rag'",
        .run = command_select,
        .words_max = UNLIMITED,
        .options = QUERY_OPTIONS | OPTION_BIT(OPTION_UNATTENDED) | OPTION_BIT(OPTION_PRINTER) |
                   OPTION_BIT(OPTION_OUTPUT) | OPTION_BIT(OPTION_FROM) | OPTION_BIT(OPTION_PPD),
    },
    {
        .name = "list",
        .arguments = "[NAME=VALUE...]",
        .summary = "list the installed profiles",
        .example = "class=output finish=matte",
        .run = command_list,
        .words_max = UNLIMITED,
        .options = QUERY_OPTIONS,
    },
    {
        .name = "show",
        .arguments = "PROFILE",
        .summary = "show one profile, installed or not",
        .example = "Downloads/PhotoRag.icc",
        .run = command_show,
        .words_min = 1,
        .words_max = 1,
        .options = OPTION_BIT(OPTION_COLORS),
    },
    {
        .name = "values",
        .arguments = "NAME [NAME=VALUE...]",
        .summary = "list a name's values among the profiles that fit",
        .example = "paper printer=p900",
        .run = command_values,
        .words_min = 1,
        .words_max = UNLIMITED,
        .options = QUERY_OPTIONS,
    },
    {
        .name = "links",
        .arguments = "[NAME=VALUE...]",
        .summary = "find device links",
        .example = "--from photo.jp2 finish=glossy",
        .run = command_links,
        .words_max = UNLIMITED,
        .options = QUERY_OPTIONS | OPTION_BIT(OPTION_UNATTENDED) | OPTION_BIT(OPTION_FROM) |
                   OPTION_BIT(OPTION_TO) | OPTION_BIT(OPTION_CHAIN) | OPTION_BIT(OPTION_PAGE),
    },
    {
        .name = "source",
        .arguments = "DOCUMENT",
        .summary = "show a document's own colour spaces",
        .example = "scan.tif",
        .run = command_source,
        .words_min = 1,
        .words_max = 1,
    },
    {
        .name = "convert",
        .arguments = "FILE... -o FILE|FOLDER [--to PROFILE | NAME=VALUE...]",
        .summary = "convert pictures to a profile, through a device link if one fits",
        .example = "*.tif -o for-lab/ --to lab-lustre.icc --format jpeg",
        .run = command_convert,
        .words_min = 1,
        .words_max = UNLIMITED,
        .options = OPTION_BIT(OPTION_OUTPUT) | OPTION_BIT(OPTION_TO) | OPTION_BIT(OPTION_INTENT) |
                   OPTION_BIT(OPTION_LINK) | OPTION_BIT(OPTION_FORMAT) | OPTION_BIT(OPTION_DEPTH) |
                   OPTION_BIT(OPTION_FORCE) | OPTION_BIT(OPTION_UNATTENDED) | OPTION_BIT(OPTION_IGNORE_UNKNOWN),
    },
    {
        .name = "plan",
        .arguments = "DOCUMENT [NAME=VALUE...]",
        .summary = "choose for each part of a PDF or PPML job",
        .example = "booklet.pdf queue=press",
        .run = command_plan,
        .words_min = 1,
        .words_max = UNLIMITED,
        .options = OPTION_BIT(OPTION_UNATTENDED) | OPTION_BIT(OPTION_RULES) | OPTION_BIT(OPTION_RECIPIENTS),
    },
    {
        .name = "assign",
        .arguments = "PROFILE [NAME=VALUE...]",
        .summary = "keep facts beside a profile; NAME= says that it has none",
        .example = "PhotoRag.icc --confirm queue=studio media-type=Matte",
        .run = command_assign,
        .words_min = 1,
        .words_max = UNLIMITED,
        .options = OPTION_BIT(OPTION_PREFER) | OPTION_BIT(OPTION_CONFIRM) | OPTION_BIT(OPTION_FORCE),
    },
    {
        .name = "unassign",
        .arguments = "PROFILE [NAME[=VALUE]...]",
        .summary = "remove assigned facts",
        .example = "PhotoRag.icc queue",
        .run = command_unassign,
        .words_min = 1,
        .words_max = UNLIMITED,
        .options = OPTION_BIT(OPTION_PREFER) | OPTION_BIT(OPTION_ALL),
    },
    {
        .name = "export",
        .arguments = "[FILE]",
        .summary = "write the assignments and papers as a CSV table, or a whole backup",
        .example = "-o shop.csv",
        .run = command_export,
        .words_max = 1,
        .options = OPTION_BIT(OPTION_OUTPUT) | OPTION_BIT(OPTION_WITH_PROFILES),
    },
    {
        .name = "import",
        .arguments = "FILE",
        .summary = "read assignments from a CSV table, all or nothing",
        .example = "shop.csv --dry-run",
        .run = command_import,
        .words_max = 1,
        .options = OPTION_BIT(OPTION_DRY_RUN) | OPTION_BIT(OPTION_MERGE) | OPTION_BIT(OPTION_FORCE) |
                   OPTION_BIT(OPTION_COLORD) | OPTION_BIT(OPTION_ENCODING),
    },
    {
        .name = "tag",
        .arguments = "FILE -o OUT [NAME=VALUE...]",
        .summary = "write facts, or a link's sequence, into a profile",
        .example = "in.icc -o out.icc finish=matte weight=308",
        .run = command_tag,
        .words_min = 1,
        .words_max = UNLIMITED,
        .options = OPTION_BIT(OPTION_OUTPUT) | OPTION_BIT(OPTION_IN_PLACE) | OPTION_BIT(OPTION_REMOVE) |
                   OPTION_BIT(OPTION_NO_VALUE) | OPTION_BIT(OPTION_DISPLAY) | OPTION_BIT(OPTION_FROM_FACTS) |
                   OPTION_BIT(OPTION_SEQUENCE) | OPTION_BIT(OPTION_FORCE),
    },
    {
        .name = "check",
        .arguments = "[FILE...]",
        .summary = "check profiles and documents, or all that is installed",
        .example = "--jp2 scan.jp2",
        .run = command_check,
        .words_max = UNLIMITED,
        .options = OPTION_BIT(OPTION_JP2) | OPTION_BIT(OPTION_ALL),
    },
    {
        .name = "printer",
        .arguments = "list, enable|disable|show|ppd QUEUE, or refresh",
        .summary = "use iccmatch on a CUPS queue, or see what it would do",
        .example = "show studio -o ColorModel=Gray",
        .run = command_printer,
        .words_min = 1,
        .words_max = 2,
        .options = OPTION_BIT(OPTION_OUTPUT) | OPTION_BIT(OPTION_RASTER) | OPTION_BIT(OPTION_ALL) |
                   OPTION_BIT(OPTION_OFFLINE) | OPTION_BIT(OPTION_STRICT) | OPTION_BIT(OPTION_PPD) |
                   OPTION_BIT(OPTION_WAIT),
    },
    {
        .name = "registry",
        .arguments = "[NAME]",
        .summary = "show the names and values that can be asked for",
        .example = "finish",
        .run = command_registry,
        .words_max = 1,
    },
    {
        .name = "status",
        .arguments = "",
        .summary = "show the service's state and problems",
        .example = "",
        .run = command_status,
    },
    {
        .name = "rescan",
        .arguments = "",
        .summary = "look at all folders and settings again",
        .example = "",
        .run = command_rescan,
    },
};

const size_t command_count = ELEMENTSOF(command_infos);

int find_command(Arena *arena, const char *name, const CommandInfo **ret, Error *err) {
    Suggestion suggestion = {.typed = name};

    for (size_t i = 0; i < command_count; i++) {
        if (streq(command_infos[i].name, name)) {
            *ret = &command_infos[i];
            return 0;
        }
        suggestion_offer(&suggestion, command_infos[i].name);
    }

    return error_set(err, -EINVAL, "unknown command '%s'%s; see iccmatch --help", name,
                     suggestion_text(arena, &suggestion));
}

int check_command_usage(const CommandInfo *command, const Cli *cli, Error *err) {
    for (Option option = FIRST_COMMAND_OPTION; option < N_OPTIONS; option++)
        if (cli_has(cli, option) && !(command->options & OPTION_BIT(option)))
            return error_set(err, -EINVAL, "%s has no option --%s; see iccmatch %s --help", command->name,
                             option_infos[option].name, command->name);

    if (cli->words.count < command->words_min || cli->words.count > command->words_max)
        return error_set(err, -EINVAL, "usage: iccmatch %s %s", command->name, command->arguments);
    return 0;
}
