/* The command `paper`, which lists, changes and loads papers. */
#include "client/cli/dry-run.h"
#include "client/cli/output.h"
#include "client/cli/paper-edit.h"
#include "client/cli/paper-output.h"
#include "client/cli/session.h"
#include "client/cups/queue/loaded-paper.h"
#include "client/cups/queue/plain-job.h"
#include "client/cups/queue/queue-state.h"

#define UNLIMITED SIZE_MAX

static int connect_for_queue(Cli *cli, bool has_queue, Error *err) {
    /* Jobs print with the system's papers, and not with a user's. */
    cli->prefer_system = has_queue || geteuid() == 0;
    cli->quiet = !has_queue || cli_has(cli, OPTION_PPD);
    return cli_await(cli, NULL, err);
}

/* A queue without papers may be a slip, which only CUPS can tell. One that has been deleted keeps its papers.
 */
static int list_papers(Cli *cli, PaperInfos *ret, Error *err) {
    const char *name = cli_option(cli, OPTION_QUEUE);
    int r = service_list_papers(&cli->service, &cli->arena, text_or(name, ""), ret, err);
    if (r < 0 || ret->count > 0 || !name || cli_has(cli, OPTION_PPD))
        return r;

    _cleanup_(queue_done) Queue queue = {0};
    r = queue_describe(name, &queue, err);
    if (r >= 0 && queue.is_class)
        return error_set(err, -EINVAL, "%s is a class, and papers belong to its printers: %s", queue.name,
                         strings_join(&cli->arena, &queue.members, ", "));
    return r == -ENOENT ? r : 0;
}

static int refuse_namesakes(Cli *cli, const PaperInfos *named, const char *text, Error *err) {
    Arena *arena = &cli->arena;
    Strings choices = {0};
    FOREACH (paper, named) {
        const char *word = shell_quote(arena, paper->queue ? paper->label : paper->id);
        bool shows_queue = paper->queue && !cli_has(cli, OPTION_QUEUE);
        LIST_PUSH(arena, &choices,
                  shows_queue ? arena_printf(arena, "%s --queue %s", word, shell_quote(arena, paper->queue))
                              : word);
    }

    return error_set(err, -ENOTUNIQ, "%zu papers are called '%s'; say %s", named->count,
                     text_excerpt(arena, text), strings_join(arena, &choices, " or "));
}

static int find_paper_in_service(Cli *cli, PaperInfo *ret, Error *err) {
    Arena *arena = &cli->arena;
    const char *text = cli->words.items[1];
    const char *queue = cli_option(cli, OPTION_QUEUE);
    *ret = (PaperInfo){0};

    PaperInfos papers;
    int r = list_papers(cli, &papers, err);
    if (r < 0)
        return r;

    PaperInfos named = papers_named(arena, &papers, text);
    if (named.count > 1)
        return refuse_namesakes(cli, &named, text, err);
    if (named.count == 0)
        return error_set(err, -ENOENT, "%s no paper '%s'%s; 'iccmatch paper list' shows the papers",
                         queue ? arena_printf(arena, "%s has", queue) : "there is", text_excerpt(arena, text),
                         papers_suggest(arena, &papers, text));

    *ret = named.items[0];
    return 0;
}

/* Finds the paper that the command line names. If it has a queue, it is taken from the system's service. */
static int find_paper(Cli *cli, PaperInfo *ret, Error *err) {
    int r = find_paper_in_service(cli, ret, err);
    if (r < 0 || !ret->queue || cli->prefer_system || cli_names_service(cli) ||
        service_is_system(&cli->service))
        return r;

    service_close(&cli->service);
    r = connect_for_queue(cli, /* has_queue= */ true, err);
    if (r < 0)
        return r;

    return find_paper_in_service(cli, ret, err);
}

static void note_if_not_enabled(Cli *cli, const char *queue) {
    if (!queue || cli_has(cli, OPTION_PPD))
        return;

    QueueState state = queue_state(&cli->arena, queue);
    if (state.model && !state.enabled)
        say(stderr, "note: %s prints without iccmatch until 'sudo iccmatch printer enable %s'", queue,
            shell_quote(&cli->arena, queue));
}

static int run_list(Cli *cli, Error *err) {
    PaperInfos papers;
    int r = list_papers(cli, &papers, err);
    if (r < 0)
        return r;

    print_paper_list(cli, &papers);
    if (papers.count == 0 && !cli_has(cli, OPTION_JSON))
        say(stderr, "there are no papers yet; 'iccmatch install FILE --queue QUEUE' adds them");
    return EXIT_ANSWER;
}

/* Gives the paper's ID. */
static int make_change(Cli *cli, PaperChange change, const char **ret_id, Error *err) {
    SetPapersResult result;
    int r = service_set_papers(&cli->service, &cli->arena, &(PaperChanges){.items = &change, .count = 1},
                               /* dry_run= */ false, &result, err);
    if (r >= 0 || r == -EALREADY)
        cli_mark_stored(cli);
    if (r < 0)
        return r;

    *ret_id = result.ids.count > 0 ? result.ids.items[0] : "";
    LIST_PUSH(&cli->arena, &cli->touched_queues, paper_id_queue(&cli->arena, *ret_id));
    return 0;
}

static int change_and_show(Cli *cli, const PaperChange *change, bool was_loaded, Error *err) {
    const char *id;
    int r = make_change(cli, *change, &id, err);
    if (r < 0)
        return r;

    PaperInfos papers;
    r = service_list_papers(&cli->service, &cli->arena, paper_id_queue(&cli->arena, id), &papers, err);
    if (r < 0)
        return r;

    const PaperInfo *found = papers_find_by_id(&papers, id);
    if (!found)
        return error_set(err, -ENOENT, "the paper has been removed meanwhile");

    PaperInfo paper = *found;
    if (cli_has(cli, OPTION_JSON))
        print_json(paper_to_value(&cli->arena, &paper));
    else
        print_paper_list(cli, &(PaperInfos){.items = &paper, .count = 1});

    if (was_loaded && !paper.loaded)
        say(stderr, "note: its tray has changed, so it is no longer loaded; load it again once it is there");
    note_if_not_enabled(cli, paper.queue);
    return EXIT_ANSWER;
}

static int run_add(Cli *cli, Error *err) {
    PaperChange change;
    int r = paper_edit_to_add(cli, cli_option(cli, OPTION_QUEUE), cli->words.items[1], &change, err);
    if (r >= 0)
        r = change_and_show(cli, &change, /* was_loaded= */ false, err);

    if (r >= 0 && change.id)
        say(stderr,
            "note: there was a paper with this name and these settings, so that one has the profile now");
    return r;
}

static int run_set(Cli *cli, Error *err) {
    PaperInfo paper;
    PaperChange change;
    int r = find_paper(cli, &paper, err);
    if (r >= 0)
        r = paper_edit_to_set(cli, &paper, &change, err);
    if (r < 0)
        return r;

    return change_and_show(cli, &change, paper.loaded, err);
}

static int run_remove(Cli *cli, Error *err) {
    PaperInfo paper;
    const char *id;
    int r = find_paper(cli, &paper, err);
    if (r >= 0)
        r = make_change(cli, (PaperChange){.id = paper.id, .remove = true}, &id, err);
    if (r < 0)
        return r;

    if (cli_has(cli, OPTION_JSON))
        print_json(paper_to_value(&cli->arena, &paper));
    else
        say(stdout, "The paper %s is removed; its profile stays installed.", paper.label);
    return EXIT_ANSWER;
}

/* Whoever has just loaded a paper is about to print on it. */
static void note_if_without_profile(Cli *cli, const char *name, const PaperInfos *papers) {
    _cleanup_(queue_done) Queue queue = {0};
    PlainJob job;
    Error ignored;
    bool is_known = dry_run_open_queue(cli, name, &queue, &ignored) >= 0 &&
                    plain_job_foresee(&cli->service, &cli->arena, &queue, papers, &job, &ignored) >= 0;

    if (is_known && job.paper && !job.profile)
        say(stderr, "note: a plain job would get no profile: %s", job.reason.text);
}

static int show_loaded(Cli *cli, const char *queue, Error *err) {
    PaperInfos papers;
    int r = service_list_papers(&cli->service, &cli->arena, queue, &papers, err);
    if (r < 0)
        return r;

    PaperInfos loaded = papers_loaded(&cli->arena, &papers);
    if (cli_has(cli, OPTION_JSON))
        print_paper_list(cli, &loaded);
    else
        say(stdout, "Loaded in %s: %s", queue, text_or(papers_loaded_text(&cli->arena, &papers), "nothing"));

    if (loaded.count > 0) {
        note_if_without_profile(cli, queue, &papers);
        note_if_not_enabled(cli, queue);
    }
    return EXIT_ANSWER;
}

/* The service cannot know which tray is the default, where a paper without one lies. */
static void unload_displaced(Cli *cli, const char *name, const char *id) {
    _cleanup_(queue_done) Queue queue = {0};
    PaperInfos papers;
    Error ignored;
    if (service_list_papers(&cli->service, &cli->arena, name, &papers, &ignored) < 0)
        return;

    PaperInfos loaded = papers_loaded(&cli->arena, &papers);
    const PaperInfo *latest = papers_find_by_id(&loaded, id);
    if (!latest || loaded.count == 1 || dry_run_open_queue(cli, name, &queue, &ignored) < 0)
        return;

    FOREACH (paper, &loaded)
        if (paper != latest && strcaseeq(paper_tray(&queue, paper), paper_tray(&queue, latest)))
            service_load_paper(&cli->service, name, paper->id, /* loaded= */ false, &ignored);
}

/* Without an ID, all of the queue's papers are unloaded. */
static int set_loaded(Cli *cli, const char *queue, const char *id, bool loaded, Error *err) {
    int r = service_load_paper(&cli->service, queue, id, loaded, err);
    if (r < 0)
        return r;

    cli_mark_stored(cli);
    if (loaded)
        unload_displaced(cli, queue, id);
    return show_loaded(cli, queue, err);
}

static int set_named_loaded(Cli *cli, bool loaded, Error *err) {
    PaperInfo paper;
    int r = find_paper(cli, &paper, err);
    if (r < 0)
        return r;
    if (!paper.queue)
        return error_set(err, -EINVAL, "%s is for no queue, so there is no printer to load it in", paper.label);

    return set_loaded(cli, paper.queue, paper.id, loaded, err);
}

static int run_load(Cli *cli, Error *err) {
    return set_named_loaded(cli, /* loaded= */ true, err);
}

static int run_unload(Cli *cli, Error *err) {
    if (cli->words.count > 1)
        return set_named_loaded(cli, /* loaded= */ false, err);
    if (!cli_has(cli, OPTION_QUEUE))
        return error_set(err, -EINVAL, "paper unload needs --queue QUEUE, or a paper's name");

    PaperInfos papers;
    int r = list_papers(cli, &papers, err);
    if (r < 0)
        return r;

    return set_loaded(cli, cli_option(cli, OPTION_QUEUE), /* id= */ NULL, /* loaded= */ false, err);
}

typedef struct PaperAction {
    const char *name;
    const char *arguments;
    CommandFunction run;
    size_t words_min, words_max; /* with the action's name */
    bool takes_profile;
} PaperAction;

static const PaperAction actions[] = {
    {"list", "[--queue QUEUE]", run_list, 1, 1, false},
    {"add", "NAME --profile PROFILE [--queue QUEUE] [SETTING=VALUE...]", run_add, 2, UNLIMITED, true},
    {"set", "NAME [--queue QUEUE] [name=NEW] [profile=PROFILE] [SETTING=VALUE...]", run_set, 2, UNLIMITED,
     true},
    {"remove", "NAME [--queue QUEUE]", run_remove, 2, 2, false},
    {"load", "NAME --queue QUEUE", run_load, 2, 2, false},
    {"unload", "[NAME] --queue QUEUE", run_unload, 1, 2, false},
};

static int run_action(Cli *cli, const PaperAction *action, Error *err) {
    size_t count = cli->words.count;
    if (count < action->words_min || count > action->words_max ||
        (cli_has(cli, OPTION_PROFILE) && !action->takes_profile))
        return error_set(err, -EINVAL, "usage: iccmatch paper %s %s%s", action->name, action->arguments,
                         count > action->words_max ? "; quote a name that has blanks" : "");
    if (streq(cli_option(cli, OPTION_QUEUE), ""))
        return error_set(err, -EINVAL, "--queue needs a queue's name");

    int r = connect_for_queue(cli, cli_has(cli, OPTION_QUEUE), err);
    if (r < 0)
        return r;

    return action->run(cli, err);
}

int command_paper(Cli *cli, Error *err) {
    Suggestion suggestion = {.typed = cli->words.items[0]};
    for (size_t i = 0; i < ELEMENTSOF(actions); i++) {
        if (strcaseeq(actions[i].name, suggestion.typed))
            return run_action(cli, &actions[i], err);
        suggestion_offer(&suggestion, actions[i].name);
    }

    return error_set(err, -EINVAL, "paper has no action '%s'%s; it has list, add, set, remove, load and unload",
                     text_excerpt(&cli->arena, suggestion.typed), suggestion_text(&cli->arena, &suggestion));
}
