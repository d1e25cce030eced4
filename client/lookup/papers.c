#include "client/lookup/papers.h"

#include "base/file.h"
#include "base/map.h"
#include "base/paper-keyword.h"
#include "base/text.h"
#include "icc/edition.h"

#define SHORT_ID_LENGTH 8

/* What may tell two papers of one name apart, the most telling first. The settings come before the file. */
typedef enum PaperTrait {
    TRAIT_INK,
    TRAIT_MEDIUM,
    TRAIT_QUALITY,
    TRAIT_RESOLUTION,
    TRAIT_INTENT,
    TRAIT_FILE_NAME,
    TRAIT_SHORT_ID,
    N_TRAITS,
    N_SETTING_TRAITS = TRAIT_FILE_NAME,
} PaperTrait;

/* Returns "" for a setting that the profile does not have. */
static const char *trait_of(Arena *arena, const ProfileInfo *profile, PaperTrait trait) {
    static const char *const setting_names[N_SETTING_TRAITS] = {"ink", "media-type", "quality", "resolution",
                                                                "intent"};

    if (trait < N_SETTING_TRAITS)
        return text_or(profile_fact(profile, setting_names[trait], ALL_FACTS), "");
    if (trait == TRAIT_FILE_NAME)
        return path_name(profile->summary.path);
    return arena_strndup(arena, profile->summary.id, SHORT_ID_LENGTH);
}

static bool have_same_settings(Arena *arena, const ProfileInfo *first, const ProfileInfo *second) {
    for (PaperTrait trait = 0; trait < N_SETTING_TRAITS; trait++)
        if (!streq(trait_of(arena, first, trait), trait_of(arena, second, trait)))
            return false;
    return true;
}

static bool has_colour_space(const PaperInfo *paper, const char *colorspace) {
    FOREACH (profile, &paper->profiles)
        if (streq(profile->summary.colorspace, colorspace))
            return true;
    return false;
}

/* A profile joins a paper of the same name and settings that lacks its colour space. Otherwise it is a new one.
 */
static void add_profile(Arena *arena, PaperInfos *papers, const char *name, const ProfileInfo *profile) {
    const char *keyword = paper_keyword(arena, name);

    FOREACH (paper, papers) {
        bool can_join = strcaseeq(paper->keyword, keyword) &&
                        have_same_settings(arena, paper_profile(paper), profile) &&
                        !has_colour_space(paper, profile->summary.colorspace);
        if (can_join) {
            LIST_PUSH(arena, &paper->profiles, *profile);
            return;
        }
    }

    PaperInfo added = {.name = name, .label = name, .keyword = keyword};
    LIST_PUSH(arena, &added.profiles, *profile);
    if (added.profiles.count > 0)
        LIST_PUSH(arena, papers, added);
}

/* Returns the paper's own value of the first trait in which the two differ, or "". */
static const char *first_difference(Arena *arena, const PaperInfo *paper, const PaperInfo *other) {
    for (PaperTrait trait = 0; trait < N_TRAITS; trait++) {
        const char *own = trait_of(arena, paper_profile(paper), trait);
        if (!streq(own, trait_of(arena, paper_profile(other), trait)))
            return own;
    }
    return "";
}

/* Returns what tells the paper from each other one of its name, or "". */
static const char *distinguishing_traits(Arena *arena, const PaperInfos *papers, const PaperInfo *paper) {
    Strings traits = {0};

    FOREACH (other, papers) {
        if (other == paper || !strcaseeq(other->keyword, paper->keyword))
            continue;

        const char *difference = first_difference(arena, paper, other);
        if (*difference)
            strings_add(arena, &traits, difference);
    }

    strings_sort(&traits);
    return strings_join(arena, &traits, ", ");
}

static int compare_labels(const void *first, const void *second) {
    const PaperInfo *a = first;
    const PaperInfo *b = second;

    int order = strcasecmp(a->label, b->label);
    return order != 0 ? order : strcmp(a->label, b->label);
}

/* Gives each paper a label and a keyword that no other has, and sorts them. */
static void label_papers(Arena *arena, PaperInfos *papers) {
    FOREACH (paper, papers) {
        const char *traits = distinguishing_traits(arena, papers, paper);
        if (*traits)
            paper->label = arena_printf(arena, "%s (%s)", paper->name, traits);
    }
    LIST_SORT(papers, compare_labels);

    Map taken = {0};
    FOREACH (paper, papers) {
        paper->keyword = paper_keyword(arena, paper->label);
        if (map_add(arena, &taken, text_fold(arena, paper->keyword), 0))
            continue;

        const char *short_id = trait_of(arena, paper_profile(paper), TRAIT_SHORT_ID);
        paper->label = arena_printf(arena, "%s (%s)", paper->label, short_id);
        paper->keyword = paper_keyword(arena, paper->label);
    }
}

int profile_edition_order(const ProfileInfo *first, const ProfileInfo *second) {
    bool are_editions = streq(first->summary.description, second->summary.description) &&
                        streq(first->summary.colorspace, second->summary.colorspace);
    if (!are_editions)
        return 0;

    return icc_edition_compare((IccEdition){.created = first->created},
                               (IccEdition){.created = second->created});
}

static bool is_newer_edition_of_paper(Arena *arena, const ProfileInfo *other, const ProfileInfo *profile) {
    return profile_edition_order(other, profile) > 0 && have_same_settings(arena, other, profile) &&
           streq(profile_fact(other, "paper", STATED_FACTS), profile_fact(profile, "paper", STATED_FACTS));
}

/* As in the service's ranking, a tagged copy or a maker's update takes a profile's place. */
static bool is_superseded(Arena *arena, const ProfileInfos *profiles, const ProfileInfo *profile) {
    FOREACH (other, profiles) {
        bool is_tagged_copy = strings_contain(&other->former_ids, profile->summary.id);
        if (is_tagged_copy || is_newer_edition_of_paper(arena, other, profile))
            return true;
    }
    return false;
}

static PaperInfos group_into_papers(Arena *arena, const ProfileInfos *profiles) {
    PaperInfos papers = {0};

    FOREACH (profile, profiles) {
        bool is_usable = profile_class_is_printable(profile->summary.device_class) && profile->summary.id;
        if (!is_usable || is_superseded(arena, profiles, profile))
            continue;

        /* A profile for two papers has both names. */
        Strings names = profile_facts(arena, profile, "paper", STATED_FACTS);
        FOREACH (name, &names)
            add_profile(arena, &papers, *name, profile);
    }

    label_papers(arena, &papers);
    return papers;
}

static int read_papers(const ServiceProxy *service, Arena *arena, const char *queue, PaperInfos *ret,
                       bool *ret_known, Error *err) {
    *ret = (PaperInfos){0};

    Pairs conditions = pairs_with(arena, &(Pairs){0}, "queue", queue);
    ProfileInfos profiles;
    int r = service_list_profiles(service, arena, &conditions, &profiles, err);
    if (r < 0)
        return r;

    ServiceStatus status;
    r = service_get_status(service, arena, &status, err);
    if (r < 0)
        return r;

    *ret_known = status.assignments_available;
    if (status.assignments_available)
        *ret = group_into_papers(arena, &profiles);
    return arena_check(arena, err);
}

int papers_of_queue(const ServiceProxy *service, Arena *arena, const char *queue, PaperInfos *ret, Error *err) {
    bool known;
    int r = read_papers(service, arena, queue, ret, &known, err);
    if (r >= 0 && !known)
        return error_set(err, -EIO, "some assignments are unavailable; see 'iccmatch --system status'");
    return r;
}

int papers_of_queue_if_known(const ServiceProxy *service, Arena *arena, const char *queue, PaperInfos *ret,
                             Error *err) {
    bool known;
    return read_papers(service, arena, queue, ret, &known, err);
}

const PaperInfo *papers_find_by_profile(const PaperInfos *papers, const char *id) {
    FOREACH (paper, papers)
        FOREACH (profile, &paper->profiles)
            if (streq(profile->summary.id, id))
                return paper;
    return NULL;
}

const PaperInfo *papers_find(Arena *arena, const PaperInfos *papers, const char *text) {
    const char *keyword = paper_keyword(arena, text);

    FOREACH (paper, papers)
        if (strcaseeq(paper->keyword, text) || strcaseeq(paper->keyword, keyword))
            return paper;
    return NULL;
}

Strings profile_other_queues(Arena *arena, const ProfileInfo *profile, const char *queue) {
    Strings queues = profile_facts(arena, profile, "queue", STATED_FACTS);
    Strings others = {0};

    FOREACH (other, &queues)
        if (!strcaseeq(*other, queue))
            LIST_PUSH(arena, &others, *other);
    return others;
}
