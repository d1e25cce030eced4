#include "client/install/paper-plan.h"

#include "base/file.h"
#include "base/text.h"
#include "client/cups/ppd/driver-options.h"
#include "client/cups/queue/queue.h"
#include "client/cups/queue/typed-setting.h"
#include "icc/edition.h"

/* One of the queue's papers, or a new one, with what the transaction has decided for it so far. */
typedef struct PaperDraft {
    PaperInfo paper; /* a new paper has no ID */
    PaperChange change;
    const InstallItem *item; /* NULL unless the transaction has a profile of this paper */
} PaperDraft;

typedef struct PaperPlanner {
    InstallTarget *target;
    Arena *arena;
    const Transaction *transaction;
    const UndoEntries *log;
    ppd_file_t *ppd;
    LIST(PaperDraft) drafts;
} PaperPlanner;

static int get_profile(const InstallTarget *target, const char *id, ProfileInfo *ret, Error *err) {
    return service_get_profile(&target->service, target->arena, request_with_text(ICCMATCH_GET, id), ret, err);
}

int edition_order(const InstallTarget *target, const ProfileInfo *profile, const char *other_id) {
    ProfileInfo other;
    if (!other_id || get_profile(target, other_id, &other, &(Error){0}) < 0)
        return 0;
    if (!streq(profile->summary.description, other.summary.description))
        return 0;

    return icc_edition_compare((IccEdition){.created = profile->created},
                               (IccEdition){.created = other.created});
}

static void apply_facts(const PaperPlanner *planner, const InstallItem *item, const Pairs *facts,
                        PaperDraft *draft) {
    Arena *arena = planner->arena;
    PaperChange *change = &draft->change;

    FOREACH (fact, facts) {
        if (streq(fact->name, "paper"))
            change->name = fact->value;
        else if (is_paper_setting(planner->ppd, fact->name))
            paper_change_set(arena, change, *fact);
        else if (streq(paper_profile(&draft->paper)->id, item->id))
            change->facts = pairs_with(arena, &change->facts, fact->name, fact->value);
    }
}

static Pairs all_facts(Arena *arena, const InstallItem *item) {
    Pairs facts = item->proposed;
    FOREACH (correction, &item->corrections)
        facts = pairs_with(arena, &facts, correction->name, correction->value);
    return facts;
}

static Pairs settings_among(const PaperPlanner *planner, const Pairs *facts) {
    Pairs settings = {0};
    FOREACH (fact, facts)
        if (is_paper_setting(planner->ppd, fact->name))
            LIST_PUSH(planner->arena, &settings, *fact);
    return settings;
}

static bool came_from_download(const PaperPlanner *planner, const PaperInfo *paper, const InstallItem *item) {
    return undo_entries_show_origin(planner->log, paper, item->source, item->id);
}

/* The ways in which a paper can be the one that a profile is installed as, the surest last. */
typedef enum PaperClaim {
    CLAIM_NONE,
    CLAIM_BY_PROFILE,
    CLAIM_BY_DOWNLOAD, /* even if it has been given another profile since */
    CLAIM_BY_PROFILE_AND_NAME,
} PaperClaim;

static PaperClaim claim_on(const PaperPlanner *planner, const PaperInfo *paper, const InstallItem *item) {
    const char *name = pairs_find(&item->corrections, "paper");
    bool has_profile = paper_profile_with_id(paper, item->id) != NULL;

    if (has_profile && strcaseeq(name, paper->name))
        return CLAIM_BY_PROFILE_AND_NAME;
    if (came_from_download(planner, paper, item))
        return CLAIM_BY_DOWNLOAD;

    /* Under another name, the profile of somebody else's paper is a second paper. */
    return has_profile && !name ? CLAIM_BY_PROFILE : CLAIM_NONE;
}

/* A paper that is there already gets only the corrections, and so keeps those that were made earlier. */
static bool correct_own_paper(PaperPlanner *planner, const InstallItem *item) {
    PaperDraft *own = NULL;
    PaperClaim best = CLAIM_NONE;
    FOREACH (draft, &planner->drafts) {
        PaperClaim claim = claim_on(planner, &draft->paper, item);
        if (claim > best) {
            own = draft;
            best = claim;
        }
    }
    if (!own)
        return false;

    own->item = item;
    apply_facts(planner, item, &item->corrections, own);
    return true;
}

/* Puts the profile in the place of the old one, which is NULL if the paper has none for its colour space. */
static void give_profile(Arena *arena, PaperDraft *draft, const ProfileSummary *profile,
                         const ProfileSummary *old) {
    ProfileSummaries profiles = {0};
    FOREACH (own, &draft->paper.profiles)
        if (own->exact_path)
            LIST_PUSH(arena, &profiles, own == old ? *profile : *own);
    if (!old)
        LIST_PUSH(arena, &profiles, *profile);

    draft->paper.profiles = profiles;
    draft->change.profiles = paper_profiles_with(arena, NULL, &profiles);
}

/* Returns whether the profile has become that of a paper with its name and settings, or is an older edition of
 * that paper's. Two profiles of one download do not otherwise take each other's place. */
static bool join_namesake(PaperPlanner *planner, const InstallItem *item, const ProfileInfo *profile) {
    Pairs facts = all_facts(planner->arena, item);
    Pairs settings = settings_among(planner, &facts);

    FOREACH (draft, &planner->drafts) {
        if (draft->change.remove ||
            !paper_is_same(planner->arena, &draft->paper, pairs_find(&facts, "paper"), &settings))
            continue;

        const ProfileSummary *old = paper_profile_for(&draft->paper, profile->summary.colorspace);
        int order = old ? edition_order(planner->target, profile, old->id) : 0;
        if (order < 0)
            return true;
        if (old && draft->item && order == 0)
            continue;

        give_profile(planner->arena, draft, &profile->summary, old);
        apply_facts(planner, item, &item->corrections, draft);
        if (old || !draft->item)
            draft->item = item;
        return true;
    }
    return false;
}

static void add_paper(PaperPlanner *planner, const InstallItem *item, const ProfileInfo *profile) {
    Arena *arena = planner->arena;
    Pairs facts = all_facts(arena, item);

    PaperDraft draft = {.change.queue = planner->target->queue, .item = item};
    give_profile(arena, &draft, &profile->summary, /* old= */ NULL);
    apply_facts(planner, item, &facts, &draft);

    draft.paper.name = text_or(draft.change.name, "");
    FOREACH (setting, &draft.change.settings)
        if (!isempty(setting->value))
            LIST_PUSH(arena, &draft.paper.settings, *setting);
    LIST_PUSH(arena, &planner->drafts, draft);
}

/* If the download has a paper of its own, the profile's other papers stay. So does a paper that has profiles
 * for other colour spaces, with those. */
static void withdraw(PaperPlanner *planner, const InstallItem *item) {
    bool has_own = false;
    FOREACH (draft, &planner->drafts)
        has_own |=
            paper_profile_with_id(&draft->paper, item->id) && came_from_download(planner, &draft->paper, item);

    FOREACH (draft, &planner->drafts) {
        if (!paper_profile_with_id(&draft->paper, item->id) ||
            (has_own && !came_from_download(planner, &draft->paper, item)))
            continue;

        ProfileSummaries rest = {0};
        FOREACH (profile, &draft->paper.profiles)
            if (profile->exact_path && !streq(profile->id, item->id))
                LIST_PUSH(planner->arena, &rest, *profile);

        draft->item = item;
        draft->change.profiles = paper_profiles_with(planner->arena, NULL, &rest);
        draft->change.remove = rest.count == 0;
        if (rest.count > 0)
            draft->paper.profiles = rest;
    }
}

static int draft_papers(PaperPlanner *planner, Error *err) {
    LIST(const InstallItem *) without_paper = {0};
    FOREACH (item, &planner->transaction->items) {
        if (item->withdrawn)
            withdraw(planner, item);
        else if (install_item_is_paper(item) && !correct_own_paper(planner, item))
            LIST_PUSH(planner->arena, &without_paper, item);
    }

    FOREACH (item, &without_paper) {
        ProfileInfo profile;
        int r = get_profile(planner->target, (*item)->id, &profile, err);
        if (r >= 0)
            r = arena_check(planner->arena, err);
        if (r < 0)
            return r;

        if (!join_namesake(planner, *item, &profile))
            add_paper(planner, *item, &profile);
    }
    return arena_check(planner->arena, err);
}

typedef LIST(const InstallItem *) ItemList;

/* Returns the item for whose sake a change is made. The items and the IDs are those of the changes asked for.
 */
static const InstallItem *item_of_change(const PaperPlanner *planner, const ItemList *items, const Strings *ids,
                                         const ImportChange *change) {
    for (size_t i = 0; i < MIN(ids->count, items->count); i++)
        if (strcaseeq(ids->items[i], change->paper))
            return items->items[i];

    FOREACH (item, &planner->transaction->items)
        if (streq(item->id, change->id))
            return item;
    return items->items[0];
}

/* The service tells what the changes come to, since it may move a profile's facts into a paper. */
static int ask_for_outcome(PaperPlanner *planner, PaperPlan *plan, Error *err) {
    Arena *arena = planner->arena;
    ItemList items = {0};
    FOREACH (draft, &planner->drafts) {
        if (!draft->item)
            continue;

        if (draft->change.facts.count > 0)
            draft->change.profiles = paper_profiles_with(arena, &draft->paper, &(ProfileSummaries){0});
        LIST_PUSH(arena, &plan->changes, draft->change);
        LIST_PUSH(arena, &items, draft->item);
    }
    if (items.count == 0)
        return arena_check(arena, err);

    SetPapersResult result;
    int r =
        service_set_papers(&planner->target->service, arena, &plan->changes, /* dry_run= */ true, &result, err);
    if (r < 0)
        return r;

    FOREACH (change, &result.changes)
        install_item_log_change(planner->target, item_of_change(planner, &items, &result.ids, change),
                                &result.changes, change, &plan->entries);
    if (planner->drafts.count == 1 && !planner->drafts.items[0].paper.id && result.ids.count == 1)
        plan->paper_to_load = result.ids.items[0];
    return arena_check(arena, err);
}

int paper_plan_make(InstallTarget *target, const Transaction *transaction, const UndoEntries *log,
                    PaperPlan *ret, Error *err) {
    *ret = (PaperPlan){0};
    _cleanup_(queue_done) Queue queue = {0};
    PaperInfos papers;
    int r = install_target_open_queue(target, &queue, err);
    if (r >= 0)
        r = service_list_papers(&target->service, target->arena, target->queue, &papers, err);
    if (r < 0)
        return r;

    PaperPlanner planner = {target, target->arena, transaction, log, queue.ppd, {0}};
    FOREACH (paper, &papers)
        LIST_PUSH(target->arena, &planner.drafts, (PaperDraft){.paper = *paper, .change.id = paper->id});

    r = draft_papers(&planner, err);
    if (r >= 0)
        r = ask_for_outcome(&planner, ret, err);

    /* A driver's media tell which paper a job is on, so then nothing is loaded unasked. */
    if (medium_option(queue.ppd))
        ret->paper_to_load = NULL;
    return r;
}
