/* A program that uses the library in an event loop, for test_library.py:
 *
 *     test-host [--first COMMANDS] any | system | DAEMON [FOLDER STATE CONFIG]
 *
 * It reads commands from standard input, separated by lines or semicolons, and answers each with a line. Those
 * after --first run before it calls any other function of the client. Callbacks print lines too. */
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include "iccmatch.h"

#define IMPORTED_TABLE "description,queue\na,imported\n"
#define LINE_SIZE 256
#define TICK_USEC 200
#define TRACKED_CALLS_MAX 16

/* A call that can be cancelled. Commands refer to it by its place in tracked_calls, counted from 1. */
typedef struct TrackedCall {
    IccmatchCallId id;
    size_t number_to_cancel; /* the call that its callback cancels, or 0 */
} TrackedCall;

typedef struct HostCommand {
    const char *name;
    void (*run)(IccmatchClient *client, const char *argument);
} HostCommand;

/* The first one is never started, and so has the ID 0. */
static TrackedCall tracked_calls[TRACKED_CALLS_MAX];
static size_t tracked_count;

static uint32_t parse_number(const char *text) {
    return (uint32_t)strtoul(text, NULL, 10);
}

static void on_signal(int number) {
    (void)number;
}

static void on_changed(IccmatchClient *client, void *userdata) {
    (void)client;
    (void)userdata;
    puts("changed");
}

static void print_result(IccmatchClient *client, int status, IccmatchReply *reply, void *userdata) {
    (void)userdata;

    const IccmatchValue *value = iccmatch_reply_value(reply);
    if (status < 0)
        printf("failed: %s (%s)\n", iccmatch_client_error(client), strerrorname_np(-status));
    else if (iccmatch_value_type(value) == ICCMATCH_ARRAY)
        printf("%zu profiles\n", iccmatch_value_count(value));
    else
        puts("done");

    iccmatch_reply_free(reply);
}

static void cancel_tracked(IccmatchClient *client, size_t number) {
    bool cancelled = iccmatch_call_cancel(client, tracked_calls[number % TRACKED_CALLS_MAX].id);
    puts(cancelled ? "cancelled" : "not cancelled");
}

static void on_tracked_reply(IccmatchClient *client, int status, IccmatchReply *reply, void *userdata) {
    const TrackedCall *call = userdata;
    printf("%td: ", call - tracked_calls);
    print_result(client, status, reply, NULL);

    if (call->number_to_cancel > 0)
        cancel_tracked(client, call->number_to_cancel);
}

/* Frees the request. */
static void call_and_print(IccmatchClient *client, IccmatchRequest *request) {
    IccmatchReply *reply = NULL;
    int status = iccmatch_call(client, request, &reply);
    print_result(client, status, reply, NULL);
    iccmatch_request_free(request);
}

/* Frees the request. */
static void start_tracked(IccmatchClient *client, IccmatchRequest *request, size_t number_to_cancel) {
    tracked_count++;
    TrackedCall *call = &tracked_calls[tracked_count % TRACKED_CALLS_MAX];
    call->number_to_cancel = number_to_cancel;

    int status = iccmatch_call_start(client, request, on_tracked_reply, call, &call->id);
    if (status < 0)
        print_result(client, status, NULL, NULL);
    else
        printf("started %zu\n", tracked_count);
    iccmatch_request_free(request);
}

static void run_call(IccmatchClient *client, const char *unused) {
    (void)unused;
    call_and_print(client, iccmatch_request_new(ICCMATCH_LIST));
}

static void send_list(IccmatchClient *client, IccmatchCallback callback) {
    IccmatchRequest *request = iccmatch_request_new(ICCMATCH_LIST);
    int status = iccmatch_call_async(client, request, callback, NULL);
    if (status < 0)
        print_result(client, status, NULL, NULL);
    else
        puts("sent");
    iccmatch_request_free(request);
}

static void run_send(IccmatchClient *client, const char *unused) {
    (void)unused;
    send_list(client, print_result);
}

static void on_reply_use_client(IccmatchClient *client, int status, IccmatchReply *reply, void *userdata) {
    print_result(client, status, reply, userdata);
    run_call(client, "");
    print_result(client, iccmatch_client_process(client), NULL, NULL);
}

/* Sends a call whose callback makes a blocking call and then tries to process the client. */
static void run_nest(IccmatchClient *client, const char *unused) {
    (void)unused;
    send_list(client, on_reply_use_client);
}

static void run_start(IccmatchClient *client, const char *number_to_cancel) {
    start_tracked(client, iccmatch_request_new(ICCMATCH_LIST), parse_number(number_to_cancel));
}

static void run_assign(IccmatchClient *client, const char *name) {
    IccmatchRequest *request = iccmatch_request_new(ICCMATCH_ASSIGN);
    iccmatch_request_add_text(request, "a");
    iccmatch_request_add_pair(request, name, "assigned");
    start_tracked(client, request, 0);
}

/* An import's text travels in a descriptor. */
static void run_import(IccmatchClient *client, const char *unused) {
    (void)unused;

    IccmatchRequest *request = iccmatch_request_new(ICCMATCH_IMPORT);
    iccmatch_request_add_text(request, IMPORTED_TABLE);
    start_tracked(client, request, 0);
}

/* Selects with these flags, which are separated by commas. */
static void run_select(IccmatchClient *client, const char *flags) {
    IccmatchRequest *request = iccmatch_request_new(ICCMATCH_SELECT);
    iccmatch_request_add_pair(request, "queue", "q");

    char copy[LINE_SIZE];
    snprintf(copy, sizeof copy, "%s", flags);
    for (char *rest = copy; rest;)
        iccmatch_request_set_flag(request, strsep(&rest, ","), true);

    call_and_print(client, request);
}

/* Calls the method of that number with strict options, and FindLinks with an option of each type. */
static void run_strict(IccmatchClient *client, const char *number) {
    IccmatchMethod method = parse_number(number);
    IccmatchRequest *request = iccmatch_request_new(method);
    iccmatch_request_set_flag(request, "strict-options", true);
    iccmatch_request_set_text(request, "locale", "C");

    if (method == ICCMATCH_IMPORT)
        iccmatch_request_add_text(request, IMPORTED_TABLE);
    else if (method == ICCMATCH_VALUES || method == ICCMATCH_REGISTRY)
        iccmatch_request_add_text(request, "queue");
    else
        iccmatch_request_add_text(request, "a");

    if (method == ICCMATCH_FIND_LINKS) {
        iccmatch_request_set_number(request, "limit", 1);
        iccmatch_request_add_entry(request, "driver-options", "MediaType", "Plain");
        iccmatch_request_add_object(request, "source-profiles");
        iccmatch_request_add_entry(request, "source-profiles", "description", "a");
    } else {
        iccmatch_request_add_pair(request, "queue", "q");
    }

    call_and_print(client, request);
}

/* Adds two papers to the queue q, in one request. */
static void run_add_papers(IccmatchClient *client, const char *second_profile) {
    IccmatchRequest *request = iccmatch_request_new(ICCMATCH_SET_PAPERS);

    iccmatch_request_add_paper(request, NULL);
    iccmatch_request_add_paper_text(request, "queue", "q");
    iccmatch_request_add_paper_text(request, "name", "Rag");
    iccmatch_request_add_paper_text(request, "profiles", "a");
    iccmatch_request_add_paper_text(request, "profiles", "grey");
    iccmatch_request_add_paper_entry(request, "settings", "media-type", "Velvet");
    iccmatch_request_add_paper_entry(request, "settings", "intent", "perceptual");

    iccmatch_request_add_paper(request, NULL);
    iccmatch_request_add_paper_text(request, "queue", "q");
    iccmatch_request_add_paper_text(request, "name", "Baryta");
    iccmatch_request_add_paper_text(request, "profiles", second_profile);

    call_and_print(client, request);
}

/* Changes the first of those papers and removes the second, in one request. */
static void run_change_papers(IccmatchClient *client, const char *unused) {
    (void)unused;
    IccmatchRequest *request = iccmatch_request_new(ICCMATCH_SET_PAPERS);

    iccmatch_request_add_paper(request, "q/Rag");
    iccmatch_request_add_paper_text(request, "name", "Photo Rag");
    iccmatch_request_add_paper_text(request, "unset", "intent");
    iccmatch_request_remove_paper(request, "q/Baryta");

    call_and_print(client, request);
}

static void run_load(IccmatchClient *client, const char *paper) {
    IccmatchRequest *request = iccmatch_request_new(ICCMATCH_LOAD_PAPER);
    iccmatch_request_add_text(request, "q");
    iccmatch_request_add_text(request, paper);
    call_and_print(client, request);
}

/* Prints the queue's papers on one line, with a star after each that is loaded. */
static void run_papers(IccmatchClient *client, const char *queue) {
    IccmatchRequest *request = iccmatch_request_new(ICCMATCH_LIST_PAPERS);
    iccmatch_request_add_text(request, queue);

    IccmatchReply *reply = NULL;
    int status = iccmatch_call(client, request, &reply);
    iccmatch_request_free(request);
    if (status < 0) {
        print_result(client, status, NULL, NULL);
        return;
    }

    const IccmatchValue *papers = iccmatch_reply_value(reply);
    for (size_t i = 0; i < iccmatch_value_count(papers); i++) {
        const IccmatchValue *paper = iccmatch_value_at(papers, i);
        bool is_loaded = iccmatch_value_integer(iccmatch_value_get(paper, "loaded"));
        printf("[%s%s]", iccmatch_value_string(iccmatch_value_get(paper, "name")), is_loaded ? "*" : "");
    }

    putchar('\n');
    iccmatch_reply_free(reply);
}

static void run_cancel(IccmatchClient *client, const char *number) {
    cancel_tracked(client, parse_number(number));
}

static void run_watch(IccmatchClient *client, const char *unused) {
    (void)unused;
    puts(iccmatch_client_watch(client, on_changed, NULL) < 0 ? iccmatch_client_error(client) : "watching");
}

static void run_timeout(IccmatchClient *client, const char *milliseconds) {
    iccmatch_client_set_timeout(client, parse_number(milliseconds));
    puts("set");
}

static void run_service(IccmatchClient *client, const char *unused) {
    static const char *const names[] = {"any", "system", "user", "private"};
    (void)unused;
    puts(names[iccmatch_client_service(client)]);
}

/* Makes a call in a child, and runs the callbacks that are due there. */
static void run_fork(IccmatchClient *client, const char *unused) {
    (void)unused;

    pid_t child = fork();
    if (child == 0) {
        run_call(client, "");
        iccmatch_client_process(client);
        iccmatch_client_free(client);
        _exit(0);
    }

    waitpid(child, NULL, 0);
    puts("forked");
}

/* Leaves the event loop to a child, as a program does that detaches itself. */
static void run_detach(IccmatchClient *client, const char *unused) {
    (void)client;
    (void)unused;

    pid_t child = fork();
    if (child > 0) {
        waitpid(child, NULL, 0);
        _exit(0);
    }
    puts("detached");
}

/* Forks a child that keeps the descriptors open until standard input ends. */
static void run_linger(IccmatchClient *client, const char *unused) {
    (void)client;
    (void)unused;

    if (fork() == 0) {
        poll(&(struct pollfd){.fd = STDIN_FILENO}, 1, -1);
        _exit(0);
    }
    puts("forked");
}

static void run_tick(IccmatchClient *client, const char *unused) {
    (void)client;
    (void)unused;

    struct itimerval timer = {.it_interval.tv_usec = TICK_USEC, .it_value.tv_usec = TICK_USEC};
    puts(setitimer(ITIMER_REAL, &timer, NULL) == 0 ? "ticking" : "still");
}

static void run_pause(IccmatchClient *client, const char *unused) {
    (void)client;
    (void)unused;

    puts("pausing");
    raise(SIGSTOP);
}

static void run_chdir(IccmatchClient *client, const char *unused) {
    (void)client;
    (void)unused;
    puts(chdir("/") == 0 ? "moved" : "stayed");
}

static const HostCommand commands[] = {
    {"call", run_call},
    {"send", run_send},
    {"nest", run_nest},
    {"start", run_start},
    {"assign", run_assign},
    {"import", run_import},
    {"cancel", run_cancel},
    {"watch", run_watch},
    {"fork", run_fork},
    {"detach", run_detach},
    {"linger", run_linger},
    {"tick", run_tick},
    {"chdir", run_chdir},
    {"timeout", run_timeout},
    {"service", run_service},
    {"pause", run_pause},
    {"select", run_select},
    {"strict", run_strict},
    {"add-papers", run_add_papers},
    {"change-papers", run_change_papers},
    {"load", run_load},
    {"papers", run_papers},
};

/* Returns false for an unknown command. */
static bool run_command(IccmatchClient *client, char *command) {
    const char *name = strsep(&command, " ");

    for (size_t i = 0; i < sizeof commands / sizeof *commands; i++)
        if (strcmp(name, commands[i].name) == 0) {
            commands[i].run(client, command ? command : "");
            return true;
        }
    return false;
}

/* Returns false at an unknown command, which ends the program. */
static bool run_commands(IccmatchClient *client, char *line) {
    line[strcspn(line, "\n")] = '\0';

    while (line)
        if (!run_command(client, strsep(&line, ";")))
            return false;
    return true;
}

static void run_event_loop(IccmatchClient *client) {
    struct pollfd fds[2] = {{.fd = STDIN_FILENO, .events = POLLIN}, {.fd = -1}};

    for (;;) {
        int fd, timeout;
        if (iccmatch_client_process(client) < 0 ||
            iccmatch_client_poll_state(client, &fd, &fds[1].events, &timeout) < 0) {
            printf("failed: %s\n", iccmatch_client_error(client));
            return;
        }

        /* A toolkit's event source takes the descriptor only once. */
        if (fds[1].fd >= 0 && fds[1].fd != fd) {
            puts("the descriptor has changed");
            return;
        }
        fds[1].fd = fd;

        if (poll(fds, 2, timeout) <= 0 || !fds[0].revents)
            continue;

        char line[LINE_SIZE];
        if (!fgets(line, sizeof line, stdin) || !run_commands(client, line))
            return;
    }
}

static IccmatchClient *create_client(int count, char *arguments[]) {
    static const IccmatchSetting settings[] = {ICCMATCH_SETTING_DAEMON, ICCMATCH_SETTING_DIRECTORY,
                                               ICCMATCH_SETTING_STATE, ICCMATCH_SETTING_CONFIG};
    if (count < 1)
        return NULL;

    IccmatchClient *client;
    bool is_system = strcmp(arguments[0], "system") == 0;
    if (iccmatch_client_new(is_system ? ICCMATCH_SERVICE_SYSTEM : ICCMATCH_SERVICE_ANY, &client) < 0)
        return NULL;

    /* With only the daemon's path, the services on the buses are tried first. */
    if (strchr(arguments[0], '/'))
        for (size_t i = 0; i < (size_t)count && i < sizeof settings / sizeof *settings; i++)
            iccmatch_client_set(client, settings[i], arguments[i]);
    return client;
}

int main(int argc, char *argv[]) {
    setvbuf(stdin, NULL, _IONBF, 0);
    setvbuf(stdout, NULL, _IOLBF, 0);

    struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGALRM, &action, NULL);

    bool has_first = argc > 2 && strcmp(argv[1], "--first") == 0;
    int skipped = has_first ? 3 : 1;
    IccmatchClient *client = create_client(argc - skipped, argv + skipped);
    if (!client)
        return 1;

    if (!has_first || run_commands(client, argv[2]))
        run_event_loop(client);

    iccmatch_client_free(client);
    puts("freed");
    return 0;
}
