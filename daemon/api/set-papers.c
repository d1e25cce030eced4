/* The method SetPapers, which changes any number of papers at once, or none. */
#include "base/paper-keyword.h"
#include "daemon/api/paper-edit-finish.h"
#include "daemon/api/paper-handover.h"

#define CHANGES_MAX 10000
#define PROFILES_MAX 16

typedef struct ChangeKey {
    const char *name;
    ValueType type;
    bool is_ignored; /* ListPapers gives it, so that a paper can be sent back as it came */
} ChangeKey;

static const ChangeKey change_keys[] = {
    {"id", .type = VALUE_STRING},      {"queue", .type = VALUE_STRING},    {"name", .type = VALUE_STRING},
    {"keyword", .type = VALUE_STRING}, {"profiles", .type = VALUE_LIST},   {"settings", .type = VALUE_OBJECT},
    {"unset", .type = VALUE_LIST},     {"facts", .type = VALUE_OBJECT},    {"remove", .type = VALUE_BOOLEAN},
    {"label", .is_ignored = true},     {"loaded", .is_ignored = true},     {"derived", .is_ignored = true},
    {"inferred", .is_ignored = true},  {"load_order", .is_ignored = true},
};

static int check_key(Arena *arena, const ValueMember *member, Error *err) {
    Suggestion suggestion = {.typed = member->key};

    for (size_t i = 0; i < ELEMENTSOF(change_keys); i++) {
        const ChangeKey *key = &change_keys[i];
        suggestion_offer(&suggestion, key->name);
        if (!streq(key->name, member->key))
            continue;

        if (!key->is_ignored && value_type(member->value) != key->type)
            return error_set(err, -EINVAL, "the key '%s' of a paper has the wrong type", key->name);
        return 0;
    }

    return error_set(err, -EINVAL, "a paper has no key '%s'%s", text_excerpt(arena, member->key),
                     suggestion_text(arena, &suggestion));
}

static int read_line(MethodCall *call, const char *name, const char *text, const char **ret, Error *err) {
    if (strpbrk(text, "\r\n"))
        return error_set(err, -EINVAL, "a paper's name and its queue are one line each");

    Statement checked;
    int r = statement_check(call->catalog->registry, call->arena, name, text, /* force= */ true, &checked, err);
    if (r < 0)
        return r;

    *ret = checked.value;
    return 0;
}

static int begin_new_paper(PaperEdit *edit, const Value *change, PaperRecord *ret, Error *err) {
    Arena *arena = edit->call->arena;
    *ret = (PaperRecord){.keyword = value_get_string(change, "keyword")};

    int r = read_line(edit->call, NAME_QUEUE, text_or(value_get_string(change, "queue"), ""), &ret->queue, err);
    if (r < 0 || !ret->keyword)
        return r;

    if (!paper_keyword_is_valid(ret->keyword))
        return error_set(err, -EINVAL, "'%s' cannot be a keyword, which has up to 40 letters and digits",
                         text_excerpt(arena, ret->keyword));
    if (paper_edit_get(edit, paper_record_id(arena, ret), &(PaperRecord){0}))
        return error_set(err, -EINVAL, "another paper of that queue has the keyword %s", ret->keyword);
    return 0;
}

static int begin_known_paper(PaperEdit *edit, const Value *change, PaperRecord *ret, Error *err) {
    const char *id = value_get_string(change, "id");
    if (!paper_edit_get(edit, id, ret))
        return error_set(err, -ENOENT, "no paper has the ID '%s'", text_excerpt(edit->call->arena, id));

    const char *queue = text_or(value_get_string(change, "queue"), ret->queue);
    const char *keyword = text_or(value_get_string(change, "keyword"), ret->keyword);
    if (!strcaseeq(queue, ret->queue) || !strcaseeq(keyword, ret->keyword))
        return error_set(err, -EINVAL, "a paper keeps its queue and its keyword; add another paper instead");
    return 0;
}

/* A profile that is not installed is taken if the paper has it already, or by its ID with the option "force".
 */
static int find_profile(MethodCall *call, const PaperRecord *paper, const char *reference, IndexRecord *ret,
                        Error *err) {
    int r = edit_find_profile(call, reference, ret, err);
    if (r >= 0 && !record_can_print(ret))
        return error_set(err, -EINVAL, "%s is not a profile that can be used for printing", ret->path);
    if (r != -ENOENT)
        return r;

    IccId id;
    bool may_be_absent =
        icc_id_parse(reference, &id) &&
        (call_flag(call, "force") || paper_record_has_profile(paper, icc_id_digits(call->arena, id)));
    if (!may_be_absent)
        return r;

    *ret = (IndexRecord){.identity.id = id};
    return 0;
}

static StoredProfile stored_profile_of(Arena *arena, const IndexRecord *profile) {
    if (record_is_indexed(profile))
        return paper_profile_installed(arena, profile).stored;

    return (StoredProfile){.id = icc_id_digits(arena, profile->identity.id)};
}

static int check_colour_space_is_new(Arena *arena, const IndexRecords *profiles, const IndexRecord *profile,
                                     Error *err) {
    FOREACH (other, profiles)
        if (record_is_indexed(profile) && other->identity.colorspace == profile->identity.colorspace)
            return error_set(
                err, -EINVAL, "a paper has one profile for each colour space, but %s and %s are both for %s",
                other->path, profile->path, icc_signature_text(arena, profile->identity.colorspace));
    return 0;
}

static int read_profiles(MethodCall *call, const Value *list, PaperRecord *paper, IndexRecords *ret,
                         Error *err) {
    if (value_count(list) > PROFILES_MAX)
        return error_set(err, -E2BIG, "a paper is over the limit of %d profiles", PROFILES_MAX);

    StoredProfiles stored = {0};
    VALUE_FOREACH (item, list) {
        const char *reference = text_or(value_as_string(item->value), value_get_string(item->value, "id"));
        IndexRecord profile;
        int r = find_profile(call, paper, text_or(reference, ""), &profile, err);
        if (r >= 0)
            r = check_colour_space_is_new(call->arena, ret, &profile, err);
        if (r < 0)
            return r;

        LIST_PUSH(call->arena, ret, profile);
        LIST_PUSH(call->arena, &stored, stored_profile_of(call->arena, &profile));
    }

    paper->profiles = stored;
    return 0;
}

static int read_statements(MethodCall *call, const Value *facts, Statements *ret, Error *err) {
    *ret = (Statements){0};

    VALUE_FOREACH (member, facts) {
        if (value_type(member->value) != VALUE_STRING)
            return error_set(err, -EINVAL, "the value of '%s' must be a string",
                             text_excerpt(call->arena, member->key));

        int r = edit_read_values(call, member, call_flag(call, "force"), ret, err);
        if (r < 0)
            return r;
    }
    return 0;
}

static void unset(Arena *arena, PaperRecord *paper, const char *name) {
    paper->settings = statements_with(arena, &paper->settings, name, &(Strings){0});
}

static int change_settings(MethodCall *call, const Value *change, PaperRecord *paper, Error *err) {
    const Registry *registry = call->catalog->registry;
    Arena *arena = call->arena;

    Statements given;
    int r = read_statements(call, value_get(change, "settings"), &given, err);
    if (r < 0)
        return r;

    FOREACH (setting, &given)
        if (!name_is_paper_setting(registry, arena, setting->name))
            return error_set(err, -EINVAL, "%s is not one of a paper's settings",
                             registry_entry_for(registry, arena, setting->name).short_name);

    VALUE_FOREACH (name, value_get(change, "unset"))
        unset(arena, paper, statement_name(registry, arena, text_or(value_as_string(name->value), "")));

    /* The driver's choice for the old quality must not outlast it. */
    Strings quality = statements_values(arena, &given, NAME_QUALITY);
    Strings old_quality = statements_values(arena, &paper->settings, NAME_QUALITY);
    if (quality.count > 0 && !strings_equal(&quality, &old_quality)) {
        unset(arena, paper, NAME_DRIVER_QUALITY);
        unset(arena, paper, NAME_PROPOSED_QUALITY);
    }

    paper->settings = statements_overlaid(arena, &paper->settings, &given);
    return 0;
}

/* The finish, the weight and the like describe the profile, but may be changed in the same step. */
static int change_facts(PaperEdit *edit, const Value *facts, const IndexRecords *profiles, Error *err) {
    Arena *arena = edit->call->arena;
    Statements given;
    int r = read_statements(edit->call, facts, &given, err);
    if (r < 0)
        return r;
    if (given.count > 0 && profiles->count == 0)
        return error_set(err, -EINVAL, "the key 'facts' needs the key 'profiles'");

    Strings names = statements_names(arena, &given);
    FOREACH (name, &names)
        paper_edit_set_fact(edit, &profiles->items[0], *name, statements_values(arena, &given, *name),
                            /* row= */ 0);
    return 0;
}

static int change_paper(PaperEdit *edit, const Value *change, PaperRecord *paper, Error *err) {
    MethodCall *call = edit->call;
    bool is_new = !paper->name;

    const char *name = text_or(value_get_string(change, "name"), text_or(paper->name, ""));
    int r = read_line(call, NAME_PAPER, name, &paper->name, err);
    if (r < 0)
        return r;
    if (isempty(paper->name))
        return error_set(err, -EINVAL, "a paper needs a name");

    IndexRecords profiles = {0};
    r = value_get(change, "profiles")
            ? read_profiles(call, value_get(change, "profiles"), paper, &profiles, err)
            : 0;
    if (r < 0)
        return r;
    if (paper->profiles.count == 0)
        return error_set(err, -EINVAL, "the paper '%s' needs a profile",
                         text_excerpt(call->arena, paper->name));

    /* A paper that comes with its keyword is being brought back as it was. */
    if (is_new && !paper->keyword && profiles.count > 0)
        paper_edit_take_over_settings(edit, &profiles.items[0], paper);

    r = change_settings(call, change, paper, err);
    if (r < 0)
        return r;

    return change_facts(edit, value_get(change, "facts"), &profiles, err);
}

/* Gives the paper's position among the changes. */
static int apply_change(PaperEdit *edit, const Value *change, size_t *ret_position, Error *err) {
    VALUE_FOREACH (member, change) {
        int r = check_key(edit->call->arena, member, err);
        if (r < 0)
            return r;
    }

    bool is_known = value_get(change, "id") != NULL;
    bool removes = value_get_integer(change, "remove");
    if (removes && !is_known)
        return error_set(err, -EINVAL, "a paper that is to be removed needs its ID");

    PaperRecord paper;
    int r =
        is_known ? begin_known_paper(edit, change, &paper, err) : begin_new_paper(edit, change, &paper, err);
    if (r >= 0 && !removes)
        r = change_paper(edit, change, &paper, err);
    if (r < 0)
        return r;

    *ret_position = paper_edit_put(edit, &paper);
    if (removes)
        paper_edit_remove(edit, &paper);
    return arena_check(edit->call->arena, err);
}

static void render_change(Arena *arena, const EditChange *change, Value *object) {
    if (change->paper)
        value_set_string(object, "paper", change->paper);
    else
        value_set_string(object, "id", change->profile.id);

    value_set_string(object, "name", change->name);
    if (change->before.count > 0)
        value_set(object, "before", value_strings(arena, &change->before));
    if (change->after.count > 0)
        value_set(object, "after", value_strings(arena, &change->after));
}

static int apply_changes(PaperEdit *edit, const Value *changes, Strings *ret_ids, Error *err) {
    Arena *arena = edit->call->arena;
    if (value_count(changes) > CHANGES_MAX)
        return error_set(err, -E2BIG, "over the limit of %d papers in one change", CHANGES_MAX);

    LIST(size_t) positions = {0};
    VALUE_FOREACH (change, changes) {
        size_t position;
        int r = apply_change(edit, change->value, &position, err);
        if (r < 0)
            return r;
        LIST_PUSH(arena, &positions, position);
    }

    paper_edit_give_keywords(edit);
    if (arena->failed)
        return error_memory(err);

    FOREACH (position, &positions)
        LIST_PUSH(arena, ret_ids, paper_record_id(arena, &edit->changes.papers.items[*position]));
    return 0;
}

int api_set_papers(MethodCall *call, Error *err) {
    call->arena->limit = call->trusted ? 0 : UNTRUSTED_MEMORY_MAX;
    int r = edit_begin(call, err);
    if (r >= 0)
        r = call_require_papers(call, err);
    if (r < 0)
        return r;

    PaperEdit edit = {.call = call};
    Strings ids = {0};
    r = apply_changes(&edit, value_at(call->arguments, 0), &ids, err);
    if (r < 0)
        return r;
    paper_edit_finish(&edit);

    Value *report = value_append_object(call->results);
    if (ids.count > 0)
        value_set(report, "papers", value_strings(call->arena, &ids));
    Value *changes = value_set_list(report, "changes");
    FOREACH (change, &edit.report)
        render_change(call->arena, change, value_append_object(changes));

    return call_flag(call, "dry-run") ? 0 : edit_commit(call, &edit.changes, err);
}
