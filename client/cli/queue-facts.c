/* check: facts about queues, which only CUPS can bear out. */
#include "client/cli/session.h"
#include "client/cups/ppd/driver-options.h"
#include "client/cups/queue/driver-choices.h"

typedef struct Review {
    Cli *cli;
    Strings queues;
    Value *warnings;
} Review;

static void warn(Review *review, const Value *profile, const char *text) {
    Arena *arena = &review->cli->arena;
    const char *path = arena_strdup(arena, value_get_string(profile, "path"));
    Value *list = value_list(arena), *all = value_object(arena);
    VALUE_FOREACH (earlier, value_get(review->warnings, path))
        value_append(list, earlier->value);
    value_append(list, value_string(arena, text));
    value_set(all, path, list);
    VALUE_FOREACH (other, review->warnings)
        if (!streq(other->key, path))
            value_set(all, other->key, other->value);
    review->warnings = all;
}

/* The service knows which spellings mean the same medium. */
static bool is_offered(Review *review, const ppd_option_t *option, const char *medium) {
    _cleanup_(arena_done) Arena arena = {0};
    Strings choices;
    return choices_meaning(&review->cli->service, &arena, option, "media-type", &(Strings){&medium, 1, 1},
                           &choices, &(Error){0}) < 0 ||
           choices.count > 0;
}

static void review_media(Review *review, const Queue *queue, const Value *profile) {
    Arena *arena = &review->cli->arena;
    const ppd_option_t *option = medium_option(queue->ppd);
    VALUE_FOREACH (fact, option ? value_get(profile, "facts") : NULL) {
        Suggestion suggestion = {.typed = value_get_string(fact->value, "value")};
        if (!streq(value_get_string(fact->value, "name"), "PRINT_media_type") ||
            !streq(value_get_string(fact->value, "origin"), "assigned") ||
            is_offered(review, option, suggestion.typed))
            continue;
        for (int i = 0; i < option->num_choices; i++)
            suggestion_offer(&suggestion, option->choices[i].choice);
        warn(review, profile,
             arena_printf(arena, "%s has no medium '%s'%s; 'lpoptions -p %s -l' lists them", queue->name,
                          suggestion.typed, suggestion_text(arena, &suggestion), queue->name));
    }
}

static bool has_assigned_queue(const Value *profile, const char *name) {
    VALUE_FOREACH (fact, value_get(profile, "facts"))
        if (streq(value_get_string(fact->value, "name"), "PRINT_queue") &&
            strcaseeq(value_get_string(fact->value, "value"), name))
            return streq(value_get_string(fact->value, "origin"), "assigned");
    return false;
}

static int review_queue(Review *review, const char *name, Error *err) {
    Cli *cli = review->cli;
    _cleanup_(queue_done) Queue queue = {0};
    _cleanup_(pager_done) Pager pager = {0};
    int connected =
        cli_pager(cli, cli_request(cli, ICCMATCH_LIST, &(Pairs){&(Pair){"queue", name}, 1, 1}), &pager, err);
    if (connected < 0)
        return connected;
    Suggestion suggestion = {.typed = name};
    const Value *profile;
    bool exists = false;
    int r;
    FOREACH (known, &review->queues) {
        exists |= strcaseeq(*known, name);
        suggestion_offer(&suggestion, *known);
    }
    bool readable = exists && queue_open(name, &queue, &(Error){0}) >= 0;
    while ((r = pager_next(&pager, &profile, err)) > 0)
        if (!exists && has_assigned_queue(profile, name))
            warn(review, profile,
                 arena_printf(&cli->arena, "CUPS has no printer '%s'%s; assign the right queue", name,
                              suggestion_text(&cli->arena, &suggestion)));
        else if (readable)
            review_media(review, &queue, profile);
    return r;
}

int printer_check_facts(Cli *cli, const Value **ret, Error *err) {
    Review review = {.cli = cli};
    const Value *offers;
    int r = cli_ask(cli, ICCMATCH_VALUES, "queue", &offers, err);
    /* A machine without queues may only be preparing profiles for others. */
    if (r >= 0 && value_count(offers) > 0 && queue_names(&cli->arena, &review.queues, &(Error){0}) >= 0 &&
        review.queues.count > 0)
        VALUE_FOREACH (offer, offers)
            if (r >= 0)
                r = review_queue(&review, value_get_string(offer->value, "value"), err);
    *ret = review.warnings;
    return r;
}
