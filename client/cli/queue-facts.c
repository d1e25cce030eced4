#include "client/cli/queue-facts.h"

#include "base/map.h"
#include "client/cli/session.h"
#include "client/common/paper-service.h"
#include "client/cups/ppd/driver-options.h"
#include "client/cups/ppd/hook.h"
#include "client/cups/queue/driver-choices.h"

typedef struct QueueFactsCheck {
    Cli *cli;
    Strings cups_queues;
    QueueWarnings warnings;
} QueueFactsCheck;

static void add_warning(QueueFactsCheck *check, const char *path, Explanation explanation,
                        const Suggestion *suggestion) {
    Arena *arena = &check->cli->arena;
    if (suggestion && suggestion->best)
        explanation_add_argument(arena, &explanation, "suggestion", suggestion->best);

    QueueWarning warning = {.path = arena_strdup(arena, path), .explanation = explanation};
    LIST_PUSH(arena, &check->warnings, warning);
}

static void warn_of_unknown_queue(QueueFactsCheck *check, const char *path, const char *name) {
    Arena *arena = &check->cli->arena;
    Suggestion suggestion = {.typed = name};
    FOREACH (known, &check->cups_queues)
        suggestion_offer(&suggestion, *known);

    Explanation explanation = {
        .code = "queue-unknown",
        .text = arena_printf(arena, "CUPS has no printer '%s'%s; assign the right queue", name,
                             suggestion_text(arena, &suggestion)),
    };
    explanation_add_argument(arena, &explanation, "queue", name);
    add_warning(check, path, explanation, &suggestion);
}

static void warn_of_unknown_medium(QueueFactsCheck *check, const char *path, const Queue *queue,
                                   const ppd_option_t *option, const char *medium) {
    Arena *arena = &check->cli->arena;
    Suggestion suggestion = {.typed = medium};
    for (int i = 0; i < option->num_choices; i++)
        suggestion_offer(&suggestion, option->choices[i].choice);

    Explanation explanation = {
        .code = "medium-unknown",
        .text = arena_printf(arena, "%s has no medium '%s'%s; 'lpoptions -p %s -l' lists them", queue->name,
                             medium, suggestion_text(arena, &suggestion), queue->name),
    };
    explanation_add_argument(arena, &explanation, "queue", queue->name);
    explanation_add_argument(arena, &explanation, "medium", medium);
    add_warning(check, path, explanation, &suggestion);
}

/* Only the service knows which spellings mean the same medium. If it cannot be asked, the medium passes. */
static bool offers_medium(const QueueFactsCheck *check, const ppd_option_t *option, const char *medium) {
    _cleanup_(arena_done) Arena scratch = {0};
    Strings media = {.items = &medium, .count = 1, .capacity = 1};
    Strings choices;

    int r =
        choices_meaning(&check->cli->service, &scratch, option, "media-type", &media, &choices, &(Error){0});
    return r < 0 || choices.count > 0;
}

static void check_assigned_media(QueueFactsCheck *check, const Queue *queue, const ProfileInfo *profile) {
    const ppd_option_t *option = medium_option(queue->ppd);
    bool has_records = profile->papers.count > 0;
    if (!option || has_records)
        return;

    FOREACH (fact, &profile->facts) {
        bool is_assigned_medium = streq(fact->name, "PRINT_media_type") && fact->origin == FACT_ORIGIN_ASSIGNED;
        if (is_assigned_medium && !offers_medium(check, option, fact->value))
            warn_of_unknown_medium(check, profile->summary.path, queue, option, fact->value);
    }
}

static bool has_assigned_queue(const ProfileInfo *profile, const char *name) {
    FOREACH (fact, &profile->facts)
        if (streq(fact->name, "PRINT_queue") && strcaseeq(fact->value, name))
            return fact->origin == FACT_ORIGIN_ASSIGNED;
    return false;
}

static void check_paper(QueueFactsCheck *check, const Queue *queue, const PaperInfo *paper) {
    Arena *arena = &check->cli->arena;
    const char *path = paper_profile(paper)->path;
    if (paper->derived)
        return;

    const ppd_option_t *option = medium_option(queue->ppd);
    Strings media = paper_setting_values(arena, paper, "media-type");
    FOREACH (medium, &media)
        if (option && !offers_medium(check, option, *medium))
            warn_of_unknown_medium(check, path, queue, option, *medium);

    FOREACH (profile, &paper->profiles)
        if (!profile->exact_path)
            add_warning(check, profile->path,
                        EXPLAIN(arena, "paper-without-profile",
                                "it is not installed, but the paper {paper} of {queue} needs it", paper->label,
                                arena_strdup(arena, queue->name)),
                        NULL);
}

static int check_papers_of_queue(QueueFactsCheck *check, const Queue *queue, Error *err) {
    Arena *arena = &check->cli->arena;
    PaperInfos papers;
    int r = service_list_papers_if_known(&check->cli->service, arena, queue->name, &papers, err);
    if (r < 0 || papers.count == 0)
        return r;

    FOREACH (paper, &papers)
        check_paper(check, queue, paper);

    if (!hook_is_in_force(arena, buffer_span(&queue->text)))
        add_warning(check, paper_profile(&papers.items[0])->path,
                    EXPLAIN(arena, "queue-not-enabled",
                            "{queue} has papers, but is not enabled and prints without them; 'sudo iccmatch "
                            "printer enable --all' mends that",
                            arena_strdup(arena, queue->name)),
                    NULL);
    return 0;
}

static int check_profiles_of_queue(QueueFactsCheck *check, const char *name, Error *err) {
    IccmatchRequest *request = cli_request(check->cli, ICCMATCH_LIST, NULL);
    iccmatch_request_add_pair(request, "queue", name);

    _cleanup_(pager_done) Pager pager = {0};
    int r = cli_pager(check->cli, request, &pager, err);
    if (r < 0)
        return r;

    _cleanup_(queue_done) Queue queue = {0};
    bool exists = strings_contain_in_any_case(&check->cups_queues, name);
    bool is_open = exists && queue_open(name, &queue, &(Error){0}) >= 0;

    const Value *item;
    while ((r = pager_next(&pager, &item, err)) > 0) {
        ProfileInfo profile = profile_info_from_value(&pager.arena, item);
        if (is_open)
            check_assigned_media(check, &queue, &profile);
        else if (!exists && has_assigned_queue(&profile, name))
            warn_of_unknown_queue(check, profile.summary.path, name);
    }
    if (r < 0 || !is_open)
        return r;

    return check_papers_of_queue(check, &queue, err);
}

/* Gives the queues that profiles are stated to be for, and those of the papers whose profiles are away. */
static int find_stated_queues(Cli *cli, Strings *ret, Error *err) {
    Arena *arena = &cli->arena;
    OfferedValueInfos stated;
    PaperInfos papers;
    int r = service_get_first_values(&cli->service, arena, cli_request_with_text(cli, ICCMATCH_VALUES, "queue"),
                                     &stated, err);
    if (r >= 0)
        r = service_list_papers_if_known(&cli->service, arena, "", &papers, err);
    if (r < 0)
        return r;

    Map known = {0};
    FOREACH (queue, &stated)
        if (map_add(arena, &known, text_fold(arena, queue->value), 0))
            LIST_PUSH(arena, ret, queue->value);
    FOREACH (paper, &papers)
        if (paper->queue && map_add(arena, &known, text_fold(arena, paper->queue), 0))
            LIST_PUSH(arena, ret, paper->queue);
    return 0;
}

int check_queue_facts(Cli *cli, const Strings *only, QueueWarnings *ret, Error *err) {
    *ret = (QueueWarnings){0};
    int r = cli_connect(cli, err);
    if (r < 0)
        return r;

    Strings stated_queues = {0};
    if (only)
        stated_queues = *only;
    else
        r = find_stated_queues(cli, &stated_queues, err);
    if (r < 0 || stated_queues.count == 0)
        return r;

    /* A machine without queues may only be preparing profiles for others. */
    QueueFactsCheck check = {.cli = cli};
    if (queue_names(&cli->arena, &check.cups_queues, &(Error){0}) < 0 || check.cups_queues.count == 0)
        return 0;

    FOREACH (stated, &stated_queues) {
        r = isempty(*stated) ? 0 : check_profiles_of_queue(&check, *stated, err);
        if (r < 0)
            return r;
    }

    *ret = check.warnings;
    return 0;
}
