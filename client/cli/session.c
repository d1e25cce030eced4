#include "client/cli/session.h"

#include <signal.h>

#include "base/file.h"
#include "client/cli/output.h"
#include "client/lib/internal.h"
#include "icc/profile.h"

#define PROGRESS_WIDTH 24

/* A scan's total is not known until it ends, so its bar only moves; hashing has a total. */
static void draw_progress(const ServiceStatus *status, uint64_t tick) {
    char bar[PROGRESS_WIDTH + 1] = "";
    if (!status) {
        fputs("\r\033[K", stderr);
        return;
    }
    bool scanning = status->state == SERVICE_SCANNING;
    int64_t files = MAX(status->files, 1), done = MAX(files - status->unfinished_files, 0);
    for (size_t i = 0; i < PROGRESS_WIDTH; i++)
        bar[i] = (scanning ? (i + PROGRESS_WIDTH - tick % PROGRESS_WIDTH) % PROGRESS_WIDTH < 4
                           : (int64_t)i * files < done * PROGRESS_WIDTH)
                     ? '#'
                     : '.';
    fprintf(stderr, "\r%s [%s] %jd files\033[K", scanning ? "Scanning" : "Hashing ", bar,
            (intmax_t)(scanning ? files : done));
}

static int fail(const Cli *cli, int code, Error *err) {
    return error_set(err, code, "%s", iccmatch_client_error(cli->service.client));
}

static int open_client(Cli *cli, IccmatchService service, Error *err) {
    static const struct {
        Option option;
        IccmatchSetting setting;
    } settings[] = {{OPTION_DIR, ICCMATCH_SETTING_DIRECTORY},
                    {OPTION_STATE, ICCMATCH_SETTING_STATE},
                    {OPTION_CONFIG, ICCMATCH_SETTING_CONFIG}};
    const char *daemon = path_beside_program(&cli->arena, "iccmatchd");
    cli->service =
        (ServiceProxy){.patient = true, .show_progress = isatty(STDERR_FILENO) ? draw_progress : NULL};
    if (service_open(&cli->service, service, err) < 0)
        return -ENOMEM;
    int r = daemon ? iccmatch_client_set(cli->service.client, ICCMATCH_SETTING_DAEMON, daemon) : 0;
    for (size_t i = 0; i < ELEMENTSOF(settings); i++)
        FOREACH (value, &cli->options[settings[i].option])
            if (r >= 0)
                r = iccmatch_client_set(cli->service.client, settings[i].setting, *value);
    return r < 0 ? fail(cli, r, err) : 0;
}

static bool names_private_daemon(const Cli *cli) {
    return cli_has(cli, OPTION_DIR) || cli_has(cli, OPTION_STATE) || cli_has(cli, OPTION_CONFIG);
}

bool cli_names_service(const Cli *cli) {
    return names_private_daemon(cli) || cli_has(cli, OPTION_USER);
}

static int reach(Cli *cli, IccmatchService service, Error *err) {
    int r = open_client(cli, service, err);
    if (r >= 0 && (r = client_reach(cli->service.client)) < 0)
        r = fail(cli, r, err);
    if (r < 0)
        service_close(&cli->service);
    return r;
}

int cli_connect(Cli *cli, Error *err) {
    IccmatchService service = cli_has(cli, OPTION_SYSTEM) ? ICCMATCH_SERVICE_SYSTEM
                              : cli_has(cli, OPTION_USER) ? ICCMATCH_SERVICE_USER
                                                          : ICCMATCH_SERVICE_ANY;
    if (cli->service.client)
        return 0;
    if (cli_has(cli, OPTION_SYSTEM) && cli_has(cli, OPTION_USER))
        return error_set(err, -EINVAL, "--system and --user exclude each other");
    FOREACH (path, &cli->options[OPTION_DIR])
        if (access(*path, F_OK) < 0)
            return error_errno(err, "scan", *path) == -ENOENT ? -EINVAL : -EIO;
    bool for_printing = cli->prefer_system && service == ICCMATCH_SERVICE_ANY && !names_private_daemon(cli);
    int r = reach(cli, for_printing ? ICCMATCH_SERVICE_SYSTEM : service, err);
    if (for_printing && (r == -ENXIO || r == -EHOSTUNREACH))
        r = reach(cli, service, err);
    if (r >= 0 && cli->prefer_system && !cli->quiet &&
        iccmatch_client_service(cli->service.client) != ICCMATCH_SERVICE_SYSTEM)
        say(stderr, "note: this is not the system's service, which the filter asks");
    return r;
}

const char *cli_program(const Cli *cli) {
    return service_is_system(&cli->service) ? "iccmatch --system" : "iccmatch";
}

const char *cli_program_again(Cli *cli) {
    static const struct {
        Option option;
        const char *name;
    } kept[] = {{OPTION_DIR, "dir"}, {OPTION_STATE, "state"}, {OPTION_CONFIG, "config"}};
    const char *text = cli_has(cli, OPTION_USER) ? "iccmatch --user" : cli_program(cli);
    for (size_t i = 0; i < ELEMENTSOF(kept); i++)
        FOREACH (value, &cli->options[kept[i].option])
            text = arena_printf(&cli->arena, "%s --%s %s", text, kept[i].name, shell_word(&cli->arena, *value));
    return text;
}

int cli_begin_private(const Cli *cli, const Strings *paths, Cli *ret, Error *err) {
    *ret = (Cli){0};
    memcpy(ret->options, cli->options, sizeof ret->options);
    ret->options[OPTION_DIR] = *paths;
    int r = open_client(ret, ICCMATCH_SERVICE_PRIVATE, err);
    if (r >= 0 && (r = iccmatch_client_set(ret->service.client, ICCMATCH_SETTING_NO_INDEX, NULL)) < 0)
        return fail(ret, r, err);
    return r;
}

void cli_end_private(Cli *cli) {
    service_close(&cli->service);
    arena_done(&cli->arena);
}

static int refuse_word(Cli *cli, const char *word, bool follows_pair, Error *err) {
    _cleanup_(iccmatch_request_freep) IccmatchRequest *request =
        request_with_pair(ICCMATCH_NORMALIZE, "finish", word);
    const char *shown = text_excerpt(&cli->arena, word), *value = shell_word(&cli->arena, shown);
    if (follows_pair || *word == '=')
        return error_set(err, -EINVAL, "'%s' is not of the form NAME=VALUE; quote a value that has blanks",
                         shown);
    if (cli_call(cli, request, NULL, err) >= 0)
        return error_set(err, -EINVAL, "'%s' is not of the form NAME=VALUE; did you mean finish=%s?", shown,
                         value);
    return error_set(err, -EINVAL, "'%s' is not of the form NAME=VALUE, such as paper=%s or printer=%s", shown,
                     value, value);
}

int cli_pairs(Cli *cli, size_t first, Pairs *ret, Error *err) {
    for (size_t i = first; i < cli->words.count; i++) {
        const char *word = cli->words.items[i], *equals = strchr(word, '=');
        if (!equals || equals == word)
            return refuse_word(cli, word, i > first, err);
        LIST_PUSH(&cli->arena, ret,
                  (Pair){arena_strndup(&cli->arena, word, (size_t)(equals - word)), equals + 1});
    }
    uint32_t limit;
    if (cli_has(cli, OPTION_LIMIT) && (!text_to_unsigned(cli_option(cli, OPTION_LIMIT), &limit) || limit == 0))
        return error_set(err, -EINVAL, "--limit takes a whole number from 1, not '%s'",
                         cli_option(cli, OPTION_LIMIT));
    return 0;
}

static uint32_t limit_of(const Cli *cli) {
    uint32_t limit = 0;
    text_to_unsigned(cli_option(cli, OPTION_LIMIT), &limit);
    return limit;
}

static const char *locale_of(const Cli *cli) {
    static const char *const variables[] = {"LC_ALL", "LC_MESSAGES", "LANG"};
    for (size_t i = 0; i < ELEMENTSOF(variables) && !cli_has(cli, OPTION_LOCALE); i++) {
        const char *locale = getenv(variables[i]), *language = getenv("LANGUAGE");
        if (!isempty(locale))
            return *locale == 'C' || isempty(language) || strcspn(language, "_:") != 2 || language[2] == ':'
                       ? locale
                       : language;
    }
    return text_or(cli_option(cli, OPTION_LOCALE), "C");
}

QueryOptions cli_query_options(const Cli *cli) {
    return (QueryOptions){
        .locale = locale_of(cli),
        .unattended = cli_has(cli, OPTION_UNATTENDED),
        .ignore_unknown = cli_has(cli, OPTION_IGNORE_UNKNOWN),
        .limit = limit_of(cli),
    };
}

IccmatchRequest *cli_request(const Cli *cli, IccmatchMethod method, const Pairs *pairs) {
    static const struct {
        Option option;
        const char *name;
    } flags[] = {
        {OPTION_CHAIN, "chain"}, {OPTION_DRY_RUN, "dry-run"}, {OPTION_MERGE, "merge"}, {OPTION_FORCE, "force"}};
    IccmatchRequest *request = request_with_pairs(method, pairs ? pairs : &(Pairs){0});
    QueryOptions options = cli_query_options(cli);
    request_set_options(request, &options);
    for (size_t i = 0; i < ELEMENTSOF(flags); i++)
        if (cli_has(cli, flags[i].option))
            iccmatch_request_set_flag(request, flags[i].name, true);
    return request;
}

int cli_call(Cli *cli, const IccmatchRequest *request, const Value **ret, Error *err) {
    int r = cli_connect(cli, err);
    return r < 0 ? r : service_call(&cli->service, &cli->arena, request, ret, err);
}

int cli_await(Cli *cli, const Value **ret, Error *err) {
    _cleanup_(iccmatch_request_freep) IccmatchRequest *request = cli_request(cli, ICCMATCH_STATUS, NULL);
    iccmatch_request_set_flag(request, "wait", true);
    return cli_call(cli, request, ret, err);
}

void cli_mark_stored(Cli *cli) {
    cli->stored = true;
    signal(SIGPIPE, SIG_IGN);
}

int cli_change(Cli *cli, const IccmatchRequest *request, bool names_queue, const Value **ret, Error *err) {
    int r = cli_connect(cli, err);
    if (r >= 0)
        r = service_call_to_change(&cli->service, &cli->arena, request, ret, err);
    if ((r < 0 && r != -EALREADY) || cli_has(cli, OPTION_DRY_RUN))
        return r;
    cli_mark_stored(cli);
    IccmatchService service = iccmatch_client_service(cli->service.client);
    bool unasked = !cli_has(cli, OPTION_USER) && !names_private_daemon(cli);
    if (service != ICCMATCH_SERVICE_SYSTEM && (unasked || (names_queue && service == ICCMATCH_SERVICE_USER)))
        say(stderr,
            "note: changed for you alone. CUPS queues ask the system's service: use --system for those.");
    return r;
}

int cli_ask(Cli *cli, IccmatchMethod method, const char *text, const Value **ret, Error *err) {
    _cleanup_(iccmatch_request_freep) IccmatchRequest *request = cli_request(cli, method, NULL);
    iccmatch_request_add_text(request, text);
    return cli_call(cli, request, ret, err);
}

int cli_answer(Cli *cli, IccmatchRequest *request, const Value **ret, Error *err) {
    _cleanup_(iccmatch_request_freep) IccmatchRequest *owned = request;
    Answer answer;
    int r = cli_connect(cli, err);
    if (r >= 0)
        r = service_answer(&cli->service, &cli->arena, TAKE(owned), limit_of(cli), &answer, err);
    if (r >= 0)
        *ret = answer_to_value(&cli->arena, &answer);
    return r;
}

int cli_pager(Cli *cli, IccmatchRequest *owned, Pager *ret, Error *err) {
    *ret = (Pager){.service = &cli->service, .request = owned, .limit = limit_of(cli)};
    return cli_connect(cli, err);
}

static int find_by_path(Cli *cli, const char *word, const Value **ret, Error *err) {
    _cleanup_(freep) char *real = realpath(word, NULL);
    const char *path = path_absolute(&cli->arena, word);
    Error second;
    int r = cli_ask(cli, ICCMATCH_GET, path, ret, err);
    if (r != -ENOENT || !real || streq(real, path))
        return r;
    r = cli_ask(cli, ICCMATCH_GET, real, ret, &second);
    if (r != -ENOENT)
        *err = second;
    return r;
}

/* A folder that happens to have a profile's name is not what the word means. */
static bool names_a_file(const char *word) {
    struct stat status;
    return stat(word, &status) == 0 && (!S_ISDIR(status.st_mode) || strchr(word, '/'));
}

static bool lies_in_scanned_folder(Cli *cli, const char *word) {
    const Value *status = NULL;
    cli_ask(cli, ICCMATCH_STATUS, NULL, &status, &(Error){0});
    VALUE_FOREACH (folder, value_get(status, "directories"))
        if (path_is_within(path_absolute(&cli->arena, word),
                           text_unescape(&cli->arena, value_as_string(folder->value))))
            return true;
    return false;
}

int cli_find_installed(Cli *cli, const char *word, const Value **ret, Error *err) {
    _cleanup_(buffer_done) Buffer bytes = {0};
    IccProfile profile;
    if (!names_a_file(word))
        return cli_ask(cli, ICCMATCH_GET, word, ret, err);
    int r = find_by_path(cli, word, ret, err);
    if (r != -ENOENT)
        return r;
    Error cause = *err;
    r = icc_profile_load(&cli->arena, word, &bytes, &profile, err);
    if (r < 0)
        return r;
    const char *id = icc_id_digits(&cli->arena, icc_profile_id(&profile));
    r = cli_ask(cli, ICCMATCH_GET, id, ret, err);
    /* Others may claim the ID, but they are not this file. */
    if (r >= 0 ? streq(value_get_string(*ret, "id"), id) : r != -ENOENT && r != -ENOTUNIQ)
        return r;
    if (lies_in_scanned_folder(cli, word))
        return error_set(err, -ENOENT, "%s", cause.message);
    return error_set(err, -ENOENT,
                     "%s is not installed; copy it into a folder that '%s status' lists, or give --dir", word,
                     cli_program(cli));
}

int cli_find_any(Cli *cli, const char *word, const Value **ret, Error *err) {
    _cleanup_(cli_end_private) Cli private = {0};
    const Value *profile, *status;
    struct stat file;
    Strings paths = {0};
    if (!names_a_file(word) || stat(word, &file) < 0)
        return cli_ask(cli, ICCMATCH_GET, word, ret, err);
    if (!S_ISREG(file.st_mode))
        return error_set(err, -EINVAL, "%s is not a regular file", word);
    int r = find_by_path(cli, word, ret, err);
    if (r != -ENOENT && r != -EACCES)
        return r;

    _cleanup_(closep) int fd = file_open_regular(word, &file, err);
    IccProfile header;
    if (fd < 0)
        return fd;
    r = icc_profile_read(&cli->arena, icc_source_file(fd, (uint64_t)file.st_size), &header, err);
    if (r < 0)
        return error_set(err, r, "%s: %s", word, err->message);
    LIST_PUSH(&cli->arena, &paths, path_absolute(&cli->arena, word));
    /* A link's steps are looked for among the installed profiles. */
    if (header.psid.count + header.pseq.count > 0 && cli_ask(cli, ICCMATCH_STATUS, NULL, &status, err) >= 0)
        VALUE_FOREACH (folder, value_get(status, "directories"))
            LIST_PUSH(&cli->arena, &paths, text_unescape(&cli->arena, value_as_string(folder->value)));
    r = cli_begin_private(cli, &paths, &private, err);
    if (r >= 0)
        r = cli_ask(&private, ICCMATCH_GET, paths.items[0], &profile, err);
    if (r >= 0)
        *ret = value_copy(&cli->arena, profile);
    return r;
}

Exit exit_of_verdict(AnswerVerdict verdict) {
    if (verdict == ANSWER_AMBIGUOUS)
        return EXIT_AMBIGUOUS;
    return verdict == ANSWER_NONE ? EXIT_NONE : EXIT_ANSWER;
}

Exit exit_of_answer(const Value *answer) {
    const char *verdict = value_get_string(answer, "verdict");
    return streq(verdict, "ambiguous")              ? EXIT_AMBIGUOUS
           : text_in_list(verdict, "exact closest") ? EXIT_ANSWER
                                                    : EXIT_NONE;
}
