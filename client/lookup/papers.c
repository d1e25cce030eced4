#include "client/lookup/papers.h"

#include "base/file.h"
#include "base/map.h"
#include "base/text.h"
#include "client/common/service.h"

/* A PPD allows 40; the rest is for a hash. */
#define KEYWORD_TEXT_MAX 32

static bool is_fact(const Value *fact, const char *name, bool guesses) {
    return streq(value_get_string(fact, "short"), name) &&
           (guesses || !streq(value_get_string(fact, "origin"), "inferred"));
}

Strings profile_facts(Arena *arena, const Value *profile, const char *name, bool guesses) {
    Strings values = {0};
    VALUE_FOREACH (fact, value_get(profile, "facts"))
        if (is_fact(fact->value, name, guesses))
            LIST_PUSH(arena, &values, value_get_string(fact->value, "value"));
    return values;
}

Strings profile_other_queues(Arena *arena, const Value *profile, const char *queue) {
    Strings queues = profile_facts(arena, profile, "queue", /* guesses= */ false), others = {0};
    FOREACH (other, &queues)
        if (!strcaseeq(*other, queue))
            LIST_PUSH(arena, &others, *other);
    return others;
}

const char *profile_fact(const Value *profile, const char *name, bool guesses) {
    VALUE_FOREACH (fact, value_get(profile, "facts"))
        if (is_fact(fact->value, name, guesses))
            return value_get_string(fact->value, "value");
    return NULL;
}

char plain_letter(uint32_t c) {
    static const char latin[] = "AAAAAAACEEEEIIIIDNOOOOOxOUUUUYTsaaaaaaaceeeeiiiidnooooo-ouuuuyty";
    return (char)(c >= 0xc0 && c <= 0xff ? (uint32_t)latin[c - 0xc0] : c < 0x80 ? c : ' ');
}

const char *paper_keyword(Arena *arena, const char *label) {
    char keyword[KEYWORD_TEXT_MAX + 1] = "";
    size_t length = 0;
    bool lossy = false;
    for (const char *rest = label; *rest;) {
        uint32_t c = utf8_next(&rest);
        char plain = plain_letter(c);
        bool kept = is_digit(plain) || is_lower(to_lower(plain));
        lossy |= c > 0xff || plain == '+' || (kept && length == KEYWORD_TEXT_MAX);
        if (kept && length < KEYWORD_TEXT_MAX)
            keyword[length++] = plain;
    }
    /* CUPS makes a truth value of the last two. */
    if (!lossy && length > 0 && !text_in_list(keyword, "auto none custom true false"))
        return arena_strdup(arena, keyword);
    return arena_printf(arena, "%s_%06x", length > 0 ? keyword : "Paper",
                        (unsigned)(hash_text(HASH_SEED, text_fold(arena, label)) & 0xffffff));
}

/* What may tell two papers of one name apart, the most telling first. */
static const char *trait(Arena *arena, const Value *profile, size_t number) {
    static const char *const names[] = {"ink", "media-type", "quality", "resolution", "intent"};
    if (number < ELEMENTSOF(names))
        return text_or(profile_fact(profile, names[number], /* guesses= */ true), "");
    return number == ELEMENTSOF(names) ? path_name(value_get_string(profile, "path"))
                                       : arena_strndup(arena, value_get_string(profile, "id"), 8);
}

enum {
    N_SETTING_TRAITS = 5,
    N_TRAITS = 7,
};

static bool can_join(Arena *arena, const Paper *paper, const Value *profile) {
    for (size_t i = 0; i < N_SETTING_TRAITS; i++)
        if (!streq(trait(arena, paper->profiles.items[0], i), trait(arena, profile, i)))
            return false;
    FOREACH (other, &paper->profiles)
        if (streq(value_get_string(*other, "colorspace"), value_get_string(profile, "colorspace")))
            return false;
    return true;
}

static void add_profile(Arena *arena, Papers *papers, const char *name, const Value *profile) {
    Paper added = {.name = name, .label = name, .keyword = paper_keyword(arena, name)};
    FOREACH (paper, papers)
        if (strcaseeq(paper->keyword, added.keyword) && can_join(arena, paper, profile)) {
            LIST_PUSH(arena, &paper->profiles, profile);
            return;
        }
    LIST_PUSH(arena, &added.profiles, profile);
    if (added.profiles.count > 0)
        LIST_PUSH(arena, papers, added);
}

static const char *distinction(Arena *arena, const Papers *papers, const Paper *paper) {
    Strings traits = {0};
    FOREACH (other, papers) {
        bool alike = other != paper && strcaseeq(other->keyword, paper->keyword);
        for (size_t i = 0; alike && i < N_TRAITS; i++) {
            const char *own = trait(arena, paper->profiles.items[0], i);
            alike = streq(own, trait(arena, other->profiles.items[0], i));
            if (!alike && *own)
                strings_add(arena, &traits, own);
        }
    }
    strings_sort(&traits);
    return strings_join(arena, &traits, ", ");
}

static int compare_papers(const void *first, const void *second) {
    const Paper *a = first, *b = second;
    int order = strcasecmp(a->label, b->label);
    return order != 0 ? order : strcmp(a->label, b->label);
}

static void label_papers(Arena *arena, Papers *papers) {
    Map taken = {0};
    FOREACH (paper, papers) {
        const char *traits = distinction(arena, papers, paper);
        if (*traits)
            paper->label = arena_printf(arena, "%s (%s)", paper->name, traits);
    }
    LIST_SORT(papers, compare_papers);
    FOREACH (paper, papers) {
        paper->keyword = paper_keyword(arena, paper->label);
        if (map_add(arena, &taken, text_fold(arena, paper->keyword), 0))
            continue;
        paper->label =
            arena_printf(arena, "%s (%s)", paper->label, trait(arena, paper->profiles.items[0], N_TRAITS - 1));
        paper->keyword = paper_keyword(arena, paper->label);
    }
}

int edition_order(const Value *first, const Value *second) {
    static const char *const keys[] = {"description", "colorspace"};
    for (size_t i = 0; i < ELEMENTSOF(keys); i++)
        if (!streq(value_get_string(first, keys[i]), value_get_string(second, keys[i])))
            return 0;
    return strcmp(text_or(value_get_string(first, "created"), ""),
                  text_or(value_get_string(second, "created"), ""));
}

static bool is_newer_edition(Arena *arena, const Value *other, const Value *profile) {
    if (edition_order(other, profile) <= 0)
        return false;
    for (size_t i = 0; i < N_SETTING_TRAITS; i++)
        if (!streq(trait(arena, other, i), trait(arena, profile, i)))
            return false;
    return streq(profile_fact(other, "paper", /* guesses= */ false),
                 profile_fact(profile, "paper", /* guesses= */ false));
}

/* As in ranking, a tagged copy or a maker's update takes a profile's place. */
static bool is_replaced(Arena *arena, const Value *profiles, const Value *profile) {
    VALUE_FOREACH (other, profiles) {
        if (is_newer_edition(arena, other->value, profile))
            return true;
        VALUE_FOREACH (former, value_get(other->value, "former_ids"))
            if (streq(value_as_string(former->value), value_get_string(profile, "id")))
                return true;
    }
    return false;
}

int papers_of_queue(IccmatchClient *client, Arena *arena, const char *queue, Papers *ret, Error *err) {
    const Value *status, *profiles;
    *ret = (Papers){0};
    int r = question_ask_all(client, arena, request_with_pair(ICCMATCH_LIST, "queue", queue), &profiles, err);
    if (r >= 0)
        r = question_ask(client, arena, iccmatch_request_new(ICCMATCH_STATUS), &status, err);
    if (r < 0)
        return r;
    if (!value_get_integer(status, "assignments_available"))
        return error_set(err, -EAGAIN, "some assignments are unavailable; see 'iccmatch --system status'");
    VALUE_FOREACH (member, profiles) {
        const Value *profile = member->value;
        /* A profile for two papers has both names. */
        Strings names = profile_facts(arena, profile, "paper", /* guesses= */ false);
        if (text_in_list(value_get_string(profile, "class"), "output display colorspace") &&
            value_get(profile, "id") && !is_replaced(arena, profiles, profile))
            FOREACH (name, &names)
                add_profile(arena, ret, *name, profile);
    }
    label_papers(arena, ret);
    return arena_check(arena, err);
}

const Paper *paper_with_profile(const Papers *papers, const char *id) {
    FOREACH (paper, papers)
        FOREACH (profile, &paper->profiles)
            if (streq(value_get_string(*profile, "id"), id))
                return paper;
    return NULL;
}

const Paper *papers_find(Arena *arena, const Papers *papers, const char *text) {
    const char *keyword = paper_keyword(arena, text);
    FOREACH (paper, papers)
        if (strcaseeq(paper->keyword, text) || strcaseeq(paper->keyword, keyword))
            return paper;
    return NULL;
}
