/* The program iccmatch: it parses the command line, runs the command, and turns the result into a status. */
#include <locale.h>

#include "client/cli/arguments.h"
#include "client/cli/commands.h"
#include "client/cli/help.h"
#include "client/cli/hints.h"

/* Returns an Exit, or a negative errno with a message. */
static int run_command(Cli *cli, const CommandInfo *command, Error *err) {
    int r = command->run(cli, err);
    if (r < 0 && !cli->stored && cli->words.count > 0) {
        const char *hint = hint_at_command(&cli->arena, command->name, cli->words.items[0]);
        return error_set(err, r, "%s%s", err->message, hint);
    }

    if (cli->stored)
        printer_follow_change(cli);
    if (r < 0)
        return r;

    if (cli->arena.failed)
        return error_memory(err);
    if (fflush(stdout) != 0 || ferror(stdout))
        return error_errno(err, "write", "the output");
    return r;
}

/* Returns an Exit, or a negative errno with a message. */
static int run_command_line(Cli *cli, int argc, char *argv[], Error *err) {
    int r = cli_parse_arguments(cli, argc, argv, err);
    if (r < 0)
        return r;

    const CommandInfo *command = NULL;
    const char *name = cli_shift_word(cli);
    if (name) {
        r = find_command(&cli->arena, name, &command, err);
        if (r < 0)
            return r;
    }

    if (cli_has(cli, OPTION_VERSION)) {
        puts("iccmatch " PACKAGE_VERSION);
        return EXIT_ANSWER;
    }
    if (cli_has(cli, OPTION_HELP)) {
        print_help(command);
        return EXIT_ANSWER;
    }

    if (!command)
        return error_set(err, -EINVAL, "a command is needed; see iccmatch --help");
    r = check_command_usage(command, cli, err);
    if (r < 0)
        return r;

    return run_command(cli, command, err);
}

int main(int argc, char *argv[]) {
    /* The locale serves only for the width of characters. All text is UTF-8. */
    setlocale(LC_CTYPE, "C.UTF-8");

    Cli cli = {0};
    Error err;
    int r = run_command_line(&cli, argc, argv, &err);
    if (r < 0) {
        const char *context = cli.stored ? "the change is stored, but cannot be shown: " : "";
        fprintf(stderr, "iccmatch: %s%s\n", context, text_printable(&cli.arena, err.message));
    }

    service_close(&cli.service);
    arena_done(&cli.arena);

    if (cli.stored)
        return EXIT_ANSWER;
    return r < 0 ? EXIT_TROUBLE : r;
}
