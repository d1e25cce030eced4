#include "daemon/papers/paper-list.h"

#include "base/paper-keyword.h"
#include "base/watchdog.h"
#include "daemon/papers/derived.h"

/* What is found for one queue, before it is put together. */
typedef struct QueueFindings {
    const char *queue;
    Papers recorded;
    Papers of_installed, of_absent; /* a paper for each name of each profile whose facts name the queue */
} QueueFindings;

typedef struct PaperLister {
    Index *index;
    const Assignments *assignments;
    Arena *arena;
    const char *queue;

    LIST(QueueFindings) queues;
    Map queue_positions;
    LIST(PaperProfiles) record_profiles; /* for each record that has any, its installed profiles */
    Map record_positions;
} PaperLister;

static bool is_listed(const PaperLister *lister, const char *queue) {
    return !lister->queue || strcaseeq(lister->queue, queue);
}

/* Returns NULL if memory has run out. The result lasts until the next call. */
static QueueFindings *findings_for(PaperLister *lister, const char *queue) {
    const char *key = text_fold(lister->arena, queue);
    size_t position = lister->queues.count;
    if (!map_find(&lister->queue_positions, key, &position)) {
        LIST_PUSH(lister->arena, &lister->queues, (QueueFindings){.queue = queue});
        map_add(lister->arena, &lister->queue_positions, key, position);
    }
    return position < lister->queues.count ? &lister->queues.items[position] : NULL;
}

static void add_candidate(PaperLister *lister, const char *queue, const char *name,
                          const PaperProfile *profile) {
    Paper paper = {.queue = queue, .name = name};
    LIST_RESERVE(lister->arena, &paper.profiles, 1);
    LIST_PUSH(lister->arena, &paper.profiles, *profile);

    QueueFindings *findings = findings_for(lister, queue);
    if (!findings || paper.profiles.count == 0)
        return;

    Papers *candidates = record_is_indexed(&profile->record) ? &findings->of_installed : &findings->of_absent;
    LIST_PUSH(lister->arena, candidates, paper);
}

static void add_candidates(PaperLister *lister, const PaperProfile *profile) {
    const Facts *facts = &profile->record.facts;

    FOREACH (queue, facts) {
        if (!streq(queue->name, NAME_QUEUE) || !fact_is_stated(queue) || !is_listed(lister, queue->value))
            continue;

        FOREACH (name, facts)
            if (streq(name->name, NAME_PAPER) && fact_is_stated(name))
                add_candidate(lister, queue->value, name->value, profile);
    }
}

static void add_profile_of_record(PaperLister *lister, const char *id, const PaperProfile *profile) {
    size_t position = lister->record_profiles.count;
    if (!map_find(&lister->record_positions, id, &position)) {
        LIST_PUSH(lister->arena, &lister->record_profiles, (PaperProfiles){0});
        map_add(lister->arena, &lister->record_positions, id, position);
    }

    if (position < lister->record_profiles.count) {
        LIST_RESERVE(lister->arena, &lister->record_profiles.items[position], 1);
        LIST_PUSH(lister->arena, &lister->record_profiles.items[position], *profile);
    }
}

static bool is_listed_id(const PaperLister *lister, const char *id) {
    return !lister->queue || strncasecmp(id, lister->queue, strlen(lister->queue)) == 0;
}

static void add_installed_profile(PaperLister *lister, const IndexRecord *record) {
    PaperProfile profile = paper_profile_installed(lister->arena, record);
    if (record->fact_sets.count == 0)
        add_candidates(lister, &profile);

    FOREACH (set, &record->fact_sets) {
        if (set->paper_id && !is_listed_id(lister, set->paper_id))
            continue;

        profile.record = record_with_fact_set(lister->arena, record, set);
        if (set->paper_id)
            add_profile_of_record(lister, set->paper_id, &profile);
        else
            add_candidates(lister, &profile);
    }
}

static void find_installed_profiles(PaperLister *lister) {
    Arena *arena = lister->arena;
    Hash term = TERM_PAPER;
    if (!isempty(lister->queue)) {
        const Registry *registry = lister->index->registry;
        RegistryEntry entry = registry_entry_for(registry, arena, NAME_QUEUE);
        term = term_equal(arena, &entry, entry_parse_value(registry, arena, &entry, lister->queue).normal);
    }

    FileNumbers numbers = index_numbers_by_term(lister->index, arena, term);
    FOREACH (number, &numbers) {
        IndexRecord record;
        watchdog_feed();
        if (index_load(lister->index, arena, *number, &record) && record_can_print(&record))
            add_installed_profile(lister, &record);
    }
}

ProfileKeys paper_profile_keys(Arena *arena, const PaperProfile *profile) {
    const IndexRecord *record = &profile->record;
    if (record_is_indexed(record))
        return profile_keys_of_record(arena, record);

    return (ProfileKeys){.id = record->identity.id, .description = profile->stored.id};
}

static bool is_installed(const PaperLister *lister, const char *key) {
    IccId id;
    if (icc_id_parse(key, &id))
        return index_find_id(lister->index, id) != 0 || index_has_term(lister->index, term_former_id(id));

    return index_has_term(lister->index, term_file_name(key)) ||
           index_has_term(lister->index, term_text(lister->arena, key));
}

static bool names_listed_queue(const PaperLister *lister, const AssignmentEntry *entry) {
    if (!streq(entry->name, NAME_QUEUE))
        return false;

    FOREACH (queue, &entry->values)
        if (**queue && is_listed(lister, *queue))
            return true;
    return false;
}

static void find_absent_profiles(PaperLister *lister) {
    Arena *arena = lister->arena;
    const char *previous_key = NULL;

    FOREACH (assignment, &lister->assignments->list) {
        const StoredProfile *stored = &assignment->entry.profile;
        if (!names_listed_queue(lister, &assignment->entry) || streq(previous_key, stored->id))
            continue;

        previous_key = stored->id;
        if (is_installed(lister, stored->id))
            continue;

        PaperProfile bare = paper_profile_absent(lister->index->registry, arena, stored, &(Statements){0});
        ProfileKeys keys = paper_profile_keys(arena, &bare);
        Statements statements = assignments_for(lister->assignments, arena, &keys, SCOPE_ALL);
        PaperProfile profile = paper_profile_absent(lister->index->registry, arena, stored, &statements);
        add_candidates(lister, &profile);
    }
}

/* Of the copies of one profile the first counts, and a tagged copy takes its original's place. */
static bool gives_way(const PaperProfiles *installed, const PaperProfile *profile) {
    IccId id = profile->record.identity.id;

    FOREACH (other, installed) {
        bool is_earlier_copy = other < profile && icc_id_equal(other->record.identity.id, id);
        if (is_earlier_copy || icc_ids_contain(&other->record.identity.former_ids, id))
            return true;
    }
    return false;
}

/* Returns the installed profile that a record means by this key, or NULL. */
static const PaperProfile *find_by_key(Arena *arena, const PaperProfiles *installed, const char *key) {
    FOREACH (profile, installed) {
        if (gives_way(installed, profile))
            continue;
        if (streq(profile->stored.id, key))
            return profile;

        ProfileKeys keys = paper_profile_keys(arena, profile);
        Strings texts = profile_keys_list(arena, &keys);
        FOREACH (text, &texts)
            if (streq(*text, key))
                return profile;
    }
    return NULL;
}

static bool is_among(const PaperProfiles *profiles, const PaperProfile *profile) {
    FOREACH (other, profiles)
        if (streq(other->stored.id, profile->stored.id))
            return true;
    return false;
}

static PaperProfiles profiles_of_record(const PaperLister *lister, const PaperRecord *record) {
    Arena *arena = lister->arena;
    PaperProfiles installed = {0};
    size_t position;
    if (map_find(&lister->record_positions, paper_record_id(arena, record), &position) &&
        position < lister->record_profiles.count)
        installed = lister->record_profiles.items[position];

    PaperProfiles profiles = {0};
    LIST_RESERVE(arena, &profiles, record->profiles.count);
    FOREACH (stored, &record->profiles) {
        const PaperProfile *found = find_by_key(arena, &installed, stored->id);
        if (found && !is_among(&profiles, found))
            LIST_PUSH(arena, &profiles, *found);
    }

    FOREACH (stored, &record->profiles) {
        if (find_by_key(arena, &installed, stored->id))
            continue;

        Statements statements = paper_record_statements(arena, record);
        LIST_PUSH(arena, &profiles, paper_profile_absent(lister->index->registry, arena, stored, &statements));
    }
    return profiles;
}

static void find_records(PaperLister *lister) {
    FOREACH (record, &lister->assignments->papers.records) {
        if (!record->name || !is_listed(lister, record->queue))
            continue;

        Paper paper = {
            .queue = record->queue,
            .keyword = record->keyword,
            .name = record->name,
            .profiles = profiles_of_record(lister, record),
            .record = record,
        };
        QueueFindings *findings = findings_for(lister, record->queue);
        if (findings && paper.profiles.count > 0)
            LIST_PUSH(lister->arena, &findings->recorded, paper);
    }
}

static const PaperRecord *record_with_id_of(const PaperLister *lister, const Paper *derived) {
    const char *id = paper_id(lister->arena, derived->queue, derived->keyword);
    return paper_store_find(&lister->assignments->papers, lister->arena, id);
}

static bool record_has_profile_of(Arena *arena, const PaperRecord *record, const Paper *derived) {
    FOREACH (profile, &derived->profiles) {
        ProfileKeys keys = paper_profile_keys(arena, profile);
        Strings texts = profile_keys_list(arena, &keys);
        FOREACH (text, &texts)
            if (paper_record_has_profile(record, *text))
                return true;
    }
    return false;
}

/* A record with the paper's ID and profile stands for it, even if it only says that the paper is removed. With
 * another profile it is another paper, which has the keyword already. */
static void add_derived_paper(const PaperLister *lister, Paper *derived, Papers *papers) {
    const PaperRecord *record = record_with_id_of(lister, derived);
    if (record && !record_has_profile_of(lister->arena, record, derived)) {
        derived->keyword = derived_spare_keyword(lister->arena, derived);
        record = record_with_id_of(lister, derived);
    }

    if (!record)
        LIST_PUSH(lister->arena, papers, *derived);
}

/* Facts outlast their profile. Where another has come under the same name, they are only left over. */
static void add_papers_of_absent(const PaperLister *lister, Papers *absent, Papers *papers) {
    Arena *arena = lister->arena;
    if (absent->count == 0)
        return;

    Map taken = {0};
    FOREACH (paper, papers) {
        map_add(arena, &taken, text_fold(arena, paper->keyword), 0);
        map_add(arena, &taken, text_fold(arena, paper_keyword(arena, paper->name)), 0);
    }

    papers_derive(arena, absent);
    FOREACH (paper, absent) {
        bool is_taken = map_find(&taken, text_fold(arena, paper->keyword), NULL) ||
                        map_find(&taken, text_fold(arena, paper_keyword(arena, paper->name)), NULL);
        if (!is_taken && !record_with_id_of(lister, paper))
            LIST_PUSH(arena, papers, *paper);
    }
}

/* A tray holds one paper. If a change of settings has put two into one, the later to be loaded counts. */
static void mark_loaded(const PaperLister *lister, Papers *papers) {
    const PaperLoadings *loaded = &lister->assignments->papers.loaded;
    Strings trays = {0};

    for (size_t i = loaded->count; i > 0; i--) {
        const Paper *found = papers_find_loaded(papers, &loaded->items[i - 1]);
        const char *tray = found ? profile_setting(paper_first_profile(found), NAME_TRAY) : NULL;
        if (!found || strings_contain(&trays, tray))
            continue;

        papers->items[found - papers->items].load_order = i;
        LIST_PUSH(lister->arena, &trays, tray);
    }
}

static Papers papers_of_findings(const PaperLister *lister, QueueFindings *findings) {
    Papers papers = findings->recorded;

    papers_derive(lister->arena, &findings->of_installed);
    FOREACH (paper, &findings->of_installed)
        add_derived_paper(lister, paper, &papers);
    add_papers_of_absent(lister, &findings->of_absent, &papers);

    papers_label(lister->arena, &papers);
    mark_loaded(lister, &papers);
    return papers;
}

static int compare_queues(const void *first, const void *second) {
    return strcasecmp(((const QueueFindings *)first)->queue, ((const QueueFindings *)second)->queue);
}

Papers papers_list(Index *index, const Assignments *assignments, Arena *arena, const char *queue) {
    PaperLister lister = {.index = index, .assignments = assignments, .arena = arena, .queue = queue};
    find_installed_profiles(&lister);
    find_absent_profiles(&lister);
    find_records(&lister);
    LIST_SORT(&lister.queues, compare_queues);

    Papers all = {0};
    FOREACH (findings, &lister.queues) {
        watchdog_feed();
        Papers papers = papers_of_findings(&lister, findings);
        FOREACH (paper, &papers)
            LIST_PUSH(arena, &all, *paper);
    }
    return all;
}

static bool is_on_queue_of_id(const Paper *paper, const char *id) {
    const char *separator = strrchr(id, PAPER_ID_SEPARATOR);
    size_t queue_length = separator ? (size_t)(separator - id) : 0;
    return separator && strncasecmp(paper->queue, id, queue_length) == 0 && !paper->queue[queue_length];
}

const Paper *papers_find_id(const Papers *papers, const char *id) {
    FOREACH (paper, papers)
        if (is_on_queue_of_id(paper, id) && strcaseeq(paper->keyword, strrchr(id, PAPER_ID_SEPARATOR) + 1))
            return paper;
    return NULL;
}

const Paper *papers_find_loaded(const Papers *papers, const PaperLoading *loading) {
    const Paper *found = papers_find_id(papers, loading->id);
    if (found || !loading->profile)
        return found;

    FOREACH (paper, papers) {
        if (!is_on_queue_of_id(paper, loading->id) ||
            !streq(paper->profiles.items[0].stored.id, loading->profile))
            continue;
        if (found)
            return NULL;
        found = paper;
    }
    return found;
}
