/* The command convert, which writes pictures in another profile's space. */
#include <signal.h>
#include <sys/signalfd.h>

#include "client/cli/convert-report.h"
#include "client/cli/hints.h"
#include "client/cli/output.h"
#include "client/cli/pair-arguments.h"
#include "client/cli/profile-argument.h"
#include "client/cli/reasons.h"
#include "client/cli/session.h"
#include "client/lookup/profile-load.h"

typedef struct ConvertCommand {
    Cli *cli;
    Strings originals;
    Pairs conditions;
    Destination destination;
    ResultNames names;
    Value *json; /* the object to print, or NULL for text */
} ConvertCommand;

/* A word with an equals sign is a condition, unless a file has that name. */
static int split_words(ConvertCommand *command, Error *err) {
    Cli *cli = command->cli;
    Strings conditions = {0};

    FOREACH (word, &cli->words) {
        const char *equals = strchr(*word, '=');
        bool is_path = !equals || memchr(*word, '/', (size_t)(equals - *word)) || access(*word, F_OK) == 0;
        Strings *list = is_path ? &command->originals : &conditions;
        LIST_PUSH(&cli->arena, list, *word);
    }

    cli->words = conditions;
    if (command->originals.count == 0)
        return error_set(err, -EINVAL, "convert needs a file to convert");
    return cli_pairs(cli, 0, &command->conditions, err);
}

static int read_options(ConvertCommand *command, Error *err) {
    Cli *cli = command->cli;
    ProfileWish link = profile_wish_parse(cli_option(cli, OPTION_LINK));
    bool has_conditions = command->conditions.count > 0;

    if (isempty(cli_option(cli, OPTION_OUTPUT)))
        return error_set(err, -EINVAL, "convert needs -o with a file or a folder for the results");
    if (cli_has(cli, OPTION_TO) && has_conditions)
        return error_set(err, -EINVAL, "convert takes either --to PROFILE or conditions, not both");
    if (!cli_has(cli, OPTION_TO) && !has_conditions && link.kind != WISH_NAMED)
        return error_set(err, -EINVAL,
                         "convert needs a destination: --to PROFILE, --link LINK, or conditions such as "
                         "paper='Photo Rag'");

    Intent intent = INTENT_UNSET;
    const char *typed = cli_option(cli, OPTION_INTENT);
    if (typed && !intent_parse(typed, &intent))
        return error_set(err, -EINVAL,
                         "--intent takes perceptual, relative, relative-bpc, saturation or absolute, not '%s'",
                         typed);
    command->destination = destination_new(&command->conditions, intent, link);

    ResultNames *names = &command->names;
    typed = cli_option(cli, OPTION_FORMAT);
    *names = (ResultNames){
        .arena = &cli->arena, .format = result_format_parse(typed), .replaces = cli_has(cli, OPTION_FORCE)};
    if (typed && names->format == FORMAT_UNKNOWN)
        return error_set(err, -EINVAL, "--format takes jpeg, png or tiff, not '%s'", typed);

    typed = cli_option(cli, OPTION_DEPTH);
    if (typed && !(text_in_list(typed, "8 16") && text_to_unsigned(typed, &names->bits)))
        return error_set(err, -EINVAL, "--depth takes 8 or 16, not '%s'", typed);
    return 0;
}

static void say_profile(const ConvertCommand *command, const char *why) {
    const LookupResult *lookup = &command->destination.lookup;
    if (command->json)
        return;

    if (lookup->paper)
        say(stderr, "converting to %s, %s; it is the profile of the paper %s", lookup->profile->path, why,
            lookup->paper);
    else
        say(stderr, "converting to %s, %s", lookup->profile->path, why);
}

/* Returns an Exit. */
static int select_profile(ConvertCommand *command, Error *err) {
    Cli *cli = command->cli;
    Answer answer;
    IccmatchRequest *request = cli_request(cli, ICCMATCH_SELECT, &command->conditions);
    int r = service_answer(&cli->service, &cli->arena, request, /* limit= */ 0, &answer, err);
    if (r < 0)
        return r;

    if (command->json)
        command->json = answer_to_value(&cli->arena, &answer);
    else
        print_reasons(stderr, &answer, cli_program(cli));
    if (!command->json && answer.verdict == ANSWER_NONE)
        hint_at_conditions(cli, &command->conditions, &answer);

    const Match *best = answer_best(&answer);
    if (!best)
        return (int)exit_of_verdict(answer.verdict);

    r = destination_set_installed(&command->destination, &cli->service, &cli->arena, &best->profile,
                                  best->papers, err);
    if (r >= 0)
        say_profile(command, "which fits the conditions best");
    return r;
}

/* This is for a word that names no installed profile, or several. The error says so already. */
static int load_uninstalled(Cli *cli, const char *word, int status, const LoadedProfile **ret, Error *err) {
    if (access(word, F_OK) == 0)
        return profile_load_file(&cli->arena, word, ret, err);
    return profile_load_space(&cli->arena, word, ret, &(Error){0}) < 0 ? status : 0;
}

static int take_named_profile(ConvertCommand *command, Error *err) {
    Cli *cli = command->cli;
    const char *word = cli_option(cli, OPTION_TO);

    ProfileInfo installed;
    int r = cli_find_installed(cli, word, &installed, err);
    if (r >= 0) {
        r = destination_set_installed(&command->destination, &cli->service, &cli->arena, &installed.summary,
                                      (Strings){0}, err);
    } else if (r == -ENOENT || r == -ENOTUNIQ || r == -EACCES) {
        const LoadedProfile *profile;
        r = load_uninstalled(cli, word, r, &profile, err);
        if (r >= 0)
            r = destination_set_loaded(&command->destination, profile, err);
    }

    if (r >= 0)
        say_profile(command, "as --to asks");
    return r;
}

static int take_end_of_link(ConvertCommand *command, const LoadedProfile *link, Error *err) {
    const LoadedProfile *last;
    int r = link_load_last_profile(&command->cli->service, &command->cli->arena, link, &last, err);
    if (r == -ENOENT || r == -ENODATA)
        return error_set(err, r, "%s; name it with --to", err->message);
    if (r >= 0)
        r = destination_set_loaded(&command->destination, last, err);

    if (r >= 0)
        say_profile(command, "at which the device link ends");
    return r;
}

/* Gives NULL unless --link names one. */
static int load_link(ConvertCommand *command, const LoadedProfile **ret, Error *err) {
    Cli *cli = command->cli;
    const ProfileWish *wish = &command->destination.job.press.link;
    *ret = NULL;

    if (wish->kind != WISH_NAMED)
        return 0;
    if (access(wish->name, F_OK) == 0)
        return profile_load_file(&cli->arena, wish->name, ret, err);
    return profile_load_named(&cli->service, &cli->arena, wish->name, ret, err);
}

/* Returns an Exit. */
static int find_destination(ConvertCommand *command, Error *err) {
    Cli *cli = command->cli;
    const LoadedProfile *link;
    int r = cli_connect(cli, err);
    if (r >= 0)
        r = load_link(command, &link, err);
    if (r < 0)
        return r;

    if (command->conditions.count > 0)
        r = select_profile(command, err);
    else if (cli_has(cli, OPTION_TO))
        r = take_named_profile(command, err);
    else
        r = take_end_of_link(command, link, err);

    if (r != EXIT_ANSWER || !link)
        return r;
    return destination_set_link(&command->destination, &cli->arena, link, err);
}

/* Holds back the signals that would end the program, until it has removed its unfinished files. Returns a
 * descriptor that becomes readable when one has come. */
static int defer_signals(sigset_t *ret_before) {
    static const int fatal[] = {SIGINT, SIGTERM, SIGHUP, SIGPIPE};
    sigset_t deferred;
    sigemptyset(&deferred);

    for (size_t i = 0; i < ELEMENTSOF(fatal); i++) {
        struct sigaction action;
        if (sigaction(fatal[i], NULL, &action) == 0 && action.sa_handler == SIG_DFL)
            sigaddset(&deferred, fatal[i]);
    }

    sigprocmask(SIG_BLOCK, &deferred, ret_before);
    return signalfd(-1, &deferred, SFD_CLOEXEC);
}

/* Returns an Exit. */
static int convert_files(ConvertCommand *command, Value *files, Error *err) {
    Cli *cli = command->cli;
    command->names.model = command->destination.job.output.model;
    int r = result_names_init(&command->names, cli_option(cli, OPTION_OUTPUT), &command->originals, err);
    if (r < 0)
        return r;

    sigset_t mask_before;
    _cleanup_(closep) int signals = defer_signals(&mask_before);
    Batch batch = {
        .settings = {.service = &cli->service, .destination = &command->destination, .names = &command->names},
        .originals = command->originals,
        .stop = signals,
    };
    r = convert_and_report(&batch, files, err);
    sigprocmask(SIG_SETMASK, &mask_before, NULL);
    return r;
}

int command_convert(Cli *cli, Error *err) {
    ConvertCommand command = {.cli = cli, .json = cli_has(cli, OPTION_JSON) ? value_object(&cli->arena) : NULL};
    int r = split_words(&command, err);
    if (r >= 0)
        r = read_options(&command, err);
    if (r >= 0)
        r = picture_task_check_program(err);
    if (r >= 0)
        r = find_destination(&command, err);
    if (r < 0)
        return r;

    Value *files = command.json ? value_set_list(command.json, "files") : NULL;
    if (r == EXIT_ANSWER)
        r = convert_files(&command, files, err);
    else if (!command.json)
        say(stderr, "nothing is converted");

    if (r >= 0 && command.json)
        print_json(command.json);
    return r;
}
