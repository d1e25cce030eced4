#include <getopt.h>
#include <signal.h>

#include "base/log.h"
#include "base/text.h"
#include "daemon/bus/event-loop.h"

#define EXIT_USAGE 2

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

/* Returns 1 to go on. */
static int parse_arguments(Arena *arena, int argc, char *argv[], DaemonArguments *arguments) {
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
    for (int option; (option = getopt_long(argc, argv, "h", options, NULL)) >= 0;)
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
            LIST_PUSH(arena, &arguments->directories, optarg);
            break;
        case 's':
            arguments->state = optarg;
            break;
        case 'c':
            arguments->config = optarg;
            break;
        case 'n':
            arguments->no_index = true;
            break;
        case 'e':
            if (text_to_unsigned(optarg, &arguments->exit_idle_sec))
                break;
            log_event(LOG_ERR, "usage", NULL, "--exit-idle takes whole seconds, not '%s'", optarg);
            return -EINVAL;
        case 'h':
            fputs(usage, stdout);
            return 0;
        case 'V':
            puts("iccmatchd " PACKAGE_VERSION);
            return 0;
        default:
            return -EINVAL;
        }
    if (optind == argc)
        return 1;
    log_event(LOG_ERR, "usage", NULL, "unexpected argument '%s'; see iccmatchd --help", argv[optind]);
    return -EINVAL;
}

int main(int argc, char *argv[]) {
    _cleanup_(arena_done) Arena arena = {0};
    DaemonArguments arguments = {0};
    Error err;
    int r = parse_arguments(&arena, argc, argv, &arguments);
    if (r <= 0)
        return r < 0 ? EXIT_USAGE : EXIT_SUCCESS;
    /* A private daemon reports through its answers, and has nothing to say to its host's service manager. */
    log_open(arguments.mode == MODE_PRIVATE ? LOG_ERR : LOG_INFO);
    if (arguments.mode == MODE_PRIVATE)
        unsetenv("NOTIFY_SOCKET");
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    /* Comes if a file is opened in the instant for which the daemon has a lease on it. */
    signal(SIGIO, SIG_IGN);
    r = event_loop_run(&arguments, &err);
    if (r < 0)
        log_event(LOG_ERR, "failed", NULL, "%s", err.message);
    return r == 0 ? EXIT_SUCCESS : EXIT_USAGE;
}
