/* The entry point of iccmatchd: reads the command line, and runs the event loop. */
#include <getopt.h>
#include <signal.h>

#include "base/log.h"
#include "base/text.h"
#include "daemon/bus/event-loop.h"

#define EXIT_USAGE 2

typedef enum ArgumentsStatus {
    ARGUMENTS_OK,
    ARGUMENTS_ANSWERED, /* the help or the version has been printed, and nothing is left to do */
    ARGUMENTS_INVALID,  /* the fault has been reported */
} ArgumentsStatus;

static const char usage[] =
    "Usage: iccmatchd [--user | --stdio] [OPTION]...\n"
    "Index ICC profiles and choose among them, on the system bus and in the foreground.\n\n"
    "  --user            serve the session bus, and scan the user's folders too\n"
    "  --stdio           serve one client on standard input, without a bus\n"
    "  --dir PATH        scan this folder or file instead of the configured ones\n"
    "  --state DIR       keep index.db and assignments.db here\n"
    "  --config FILE     read this file, and the drop-in folders beside it\n"
    "  --no-index        keep the index in memory\n"
    "  --exit-idle SEC   exit after so long without clients, unless ExitIdleSec is set\n"
    "  --help, --version\n";

static ArgumentsStatus apply_option(Arena *arena, int option, const char *value, DaemonArguments *arguments) {
    switch (option) {
    case 'S':
        arguments->mode = MODE_SYSTEM;
        break;
    case 'u':
        arguments->mode = MODE_USER;
        break;
    case 'i':
        arguments->mode = MODE_PRIVATE;
        break;

    case 'd':
        LIST_PUSH(arena, &arguments->directories, value);
        break;
    case 's':
        arguments->state = value;
        break;
    case 'c':
        arguments->config = value;
        break;
    case 'n':
        arguments->no_index = true;
        break;
    case 'e':
        if (!text_to_unsigned(value, &arguments->exit_idle_sec)) {
            log_event(LOG_ERR, "usage", NULL, "--exit-idle takes whole seconds, not '%s'", value);
            return ARGUMENTS_INVALID;
        }
        break;

    case 'h':
        fputs(usage, stdout);
        return ARGUMENTS_ANSWERED;
    case 'V':
        puts("iccmatchd " PACKAGE_VERSION);
        return ARGUMENTS_ANSWERED;

    default:
        /* getopt_long() has printed what is wrong. */
        return ARGUMENTS_INVALID;
    }
    return ARGUMENTS_OK;
}

static ArgumentsStatus parse_arguments(Arena *arena, int argc, char *argv[], DaemonArguments *arguments) {
    static const struct option options[] = {
        {"system", no_argument, NULL, 'S'},
        {"user", no_argument, NULL, 'u'},
        {"stdio", no_argument, NULL, 'i'},
        {"dir", required_argument, NULL, 'd'},
        {"state", required_argument, NULL, 's'},
        {"config", required_argument, NULL, 'c'},
        {"no-index", no_argument, NULL, 'n'},
        {"exit-idle", required_argument, NULL, 'e'},
        {"help", no_argument, NULL, 'h'},
        {"version", no_argument, NULL, 'V'},
        {0},
    };

    for (;;) {
        int option = getopt_long(argc, argv, "h", options, NULL);
        if (option < 0)
            break;

        ArgumentsStatus status = apply_option(arena, option, optarg, arguments);
        if (status != ARGUMENTS_OK)
            return status;
    }

    if (optind < argc) {
        log_event(LOG_ERR, "usage", NULL, "unexpected argument '%s'; see iccmatchd --help", argv[optind]);
        return ARGUMENTS_INVALID;
    }
    return ARGUMENTS_OK;
}

static void set_up_reporting(ServiceMode mode) {
    if (mode != MODE_PRIVATE) {
        log_open(LOG_INFO);
        return;
    }

    /* A private daemon reports through its answers, and has nothing to say to its host's service manager. */
    log_open(LOG_ERR);
    unsetenv("NOTIFY_SOCKET");
}

static void ignore_signals(void) {
    /* A write to a closed connection or past the limit of a file's size is to fail, and not to end the daemon.
     */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);

    /* This comes if a file is opened in the instant for which the daemon has a lease on it. */
    signal(SIGIO, SIG_IGN);
}

int main(int argc, char *argv[]) {
    _cleanup_(arena_done) Arena arena = {0};
    DaemonArguments arguments = {0};
    ArgumentsStatus status = parse_arguments(&arena, argc, argv, &arguments);
    if (status == ARGUMENTS_INVALID)
        return EXIT_USAGE;
    if (status == ARGUMENTS_ANSWERED)
        return EXIT_SUCCESS;

    set_up_reporting(arguments.mode);
    ignore_signals();

    Error err;
    int r = event_loop_run(&arguments, &err);
    if (r < 0)
        log_event(LOG_ERR, "failed", NULL, "%s", err.message);
    return r == 0 ? EXIT_SUCCESS : EXIT_USAGE;
}
