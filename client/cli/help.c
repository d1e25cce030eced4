#include "client/cli/help.h"

#include "client/cli/arguments.h"
#include "client/cli/text-table.h"

/* Returns what an option means for this command. */
static const char *option_help(const CommandInfo *command, Option option) {
    if (command->run == command_check && option == OPTION_ALL)
        return "also print findings that need no action";
    if (command->run == command_printer && option == OPTION_ALL)
        return "with disable: every queue";
    if (command->run == command_unassign && option == OPTION_PREFER)
        return "take away the mark that lets the profile win a tie";
    if (command->run == command_uninstall && option == OPTION_YES)
        return "changes nothing, since uninstall never asks";
    if (command->run == command_uninstall && option == OPTION_QUEUE)
        return "only for this queue, instead of all";

    if (command->run == command_convert && option == OPTION_OUTPUT)
        return "(-o) write to this file, or into this folder";
    if (command->run == command_convert && option == OPTION_TO)
        return "a profile, installed or not, or a space such as sRGB";
    if (command->run == command_convert && option == OPTION_FORCE)
        return "replace results that exist; originals never are";
    return option_infos[option].help;
}

static void add_option_row(TextTable *table, Option option, const char *help) {
    const OptionInfo *info = &option_infos[option];
    TABLE_ROW(table, arena_printf(&table->arena, "--%s %s", info->name, text_or(info->argument, "")), help);
}

static void print_command_options(const CommandInfo *command) {
    bool takes_job_options = command->run == command_select || command->run == command_printer;
    TextTable table = {.indent = 2};

    for (Option option = FIRST_COMMAND_OPTION; option < N_OPTIONS; option++) {
        if (!(command->options & OPTION_BIT(option)))
            continue;

        if (option == OPTION_OUTPUT && takes_job_options)
            TABLE_ROW(&table, "-o OPTION=CHOICE", "a job option, as for lp; may be repeated");
        else
            add_option_row(&table, option, option_help(command, option));
    }
    table_flush(&table, stdout);
}

static void print_command_usage(const CommandInfo *command) {
    int capital = command->summary[0] - 'a' + 'A';
    printf("Usage: iccmatch %s %s\n", command->name, command->arguments);
    printf("%c%s.\n\n", capital, command->summary + 1);

    if (command->options) {
        print_command_options(command);
        putchar('\n');
    }
    printf("Example: iccmatch %s %s\n", command->name, command->example);
}

static void print_program_usage(void) {
    puts("Usage: iccmatch [OPTION]... COMMAND [ARGUMENT]...");
    puts("Which installed ICC profile is right for this job, and why?\n");

    TextTable table = {.indent = 2};
    for (size_t i = 0; i < command_count; i++)
        TABLE_ROW(&table, command_infos[i].name, command_infos[i].summary);
    table_flush(&table, stdout);
}

static void print_general_options(void) {
    TextTable table = {.indent = 2};
    for (Option option = 0; option < FIRST_COMMAND_OPTION; option++)
        add_option_row(&table, option, option_infos[option].help);
    table_flush(&table, stdout);
}

void print_help(const CommandInfo *command) {
    if (command)
        print_command_usage(command);
    else
        print_program_usage();
    putchar('\n');

    print_general_options();
    putchar('\n');

    print_wrapped(stdout, "Conditions: printer, queue, paper, media-type, ink, finish, color, weight, quality, "
                          "resolution, class, colorspace, jp2, and more ('iccmatch registry').");
    print_wrapped(stdout, "A PROFILE is a path, an ID, or a unique file name or description.");
    print_wrapped(stdout, "Exit status: 0 an answer, 1 none, 2 a wrong call or a failure, 3 ambiguous.");
}
