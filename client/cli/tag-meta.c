#include "client/cli/tag-meta.h"

#include "client/cli/output.h"
#include "client/cli/profile-argument.h"
#include "client/cli/session.h"
#include "icc/writer.h"

/* The first is a mark that only assign sets, and the others are this module's own records. */
#define UNWRITABLE_NAMES "prefer " ICC_FORMER_IDS " " ICC_FORMER_HEADER_ID " " ICC_WRITTEN

/* Has the service spell the pairs as the registry does. With force, it accepts those that it does not know. */
static int normalise_pairs(Cli *cli, const Pairs *pairs, bool force, NormalisedFacts *ret, Error *err) {
    *ret = (NormalisedFacts){0};
    if (pairs->count == 0)
        return 0;

    int r = cli_connect(cli, err);
    if (r >= 0) {
        IccmatchRequest *request = cli_request(cli, ICCMATCH_NORMALIZE, pairs);
        if (force)
            iccmatch_request_set_flag(request, "force", true);
        r = service_normalise(&cli->service, &cli->arena, request, ret, err);
    }

    if (r == -EINVAL)
        return error_set(err, r, "%s (--force writes it all the same)", err->message);
    return r;
}

/* Adds or replaces an entry. Display texts that it does not bring are kept, as far as they still apply. */
static void set_entry(MetaEdit *edit, IccDictEntry entry) {
    IccDictEntry *old = icc_dict_find(&edit->meta, entry.name);
    if (!old) {
        LIST_PUSH(&edit->cli->arena, &edit->meta.entries, entry);
        edit->changed = true;
        return;
    }

    bool has_same_value = (!old->value && !entry.value) || streq(old->value, entry.value);
    bool is_same = streq(old->name, entry.name) && has_same_value;
    if (is_same && !cli_has(edit->cli, OPTION_DISPLAY))
        return;

    if (!icc_display_is_set(&entry.display_name))
        entry.display_name = old->display_name;
    if (is_same && !icc_display_is_set(&entry.display_value))
        entry.display_value = old->display_value;

    *old = entry;
    edit->changed = true;
}

/* Sets an entry for each fact. Several values for one name are joined. */
static int set_entries(MetaEdit *edit, const NormalisedFacts *facts, Error *err) {
    Arena *arena = &edit->cli->arena;
    Pairs values_so_far = {0};

    FOREACH (fact, facts) {
        if (text_in_list(fact->name, UNWRITABLE_NAMES))
            return error_set(err, -EINVAL, "%s cannot be written with tag", fact->name);

        const char *earlier = pairs_find(&values_so_far, fact->name);
        if (earlier && !fact->separator)
            return error_set(err, -EINVAL, "%s takes one value", fact->name);

        IccDictEntry entry = {.name = fact->name, .value = fact->value};
        if (earlier)
            entry.value = arena_printf(arena, "%s%s%s", earlier, fact->separator, fact->value);

        /* The registry has no display text for joined values. */
        if (cli_has(edit->cli, OPTION_DISPLAY)) {
            entry.display_name.text = icc_text_from_value(arena, fact->display_name);
            entry.display_value.text = icc_text_from_value(arena, earlier ? NULL : fact->display_value);
        }

        set_entry(edit, entry);
        values_so_far = pairs_with(arena, &values_so_far, entry.name, entry.value);
        strings_add(arena, &edit->written_names, entry.name);
    }
    return 0;
}

static int set_pairs(MetaEdit *edit, const Pairs *pairs, bool force, Error *err) {
    NormalisedFacts facts;
    int r = normalise_pairs(edit->cli, pairs, force, &facts, err);
    if (r < 0)
        return r;

    return set_entries(edit, &facts, err);
}

static int set_entries_without_values(MetaEdit *edit, const Strings *names, Error *err) {
    Pairs pairs = {0};
    FOREACH (name, names)
        LIST_PUSH(&edit->cli->arena, &pairs, (Pair){*name, ""});

    NormalisedFacts facts;
    int r = normalise_pairs(edit->cli, &pairs, /* force= */ false, &facts, err);
    if (r < 0)
        return r;

    FOREACH (fact, &facts)
        fact->value = NULL;
    return set_entries(edit, &facts, err);
}

static int set_assigned_facts(MetaEdit *edit, Error *err) {
    Cli *cli = edit->cli;
    ProfileInfo profile;
    int r = cli_find_any(cli, cli->words.items[0], &profile, err);
    if (r < 0)
        return r;

    Pairs pairs = {0};
    FOREACH (fact, &profile.facts)
        if (fact->origin == FACT_ORIGIN_ASSIGNED)
            LIST_PUSH(&cli->arena, &pairs, (Pair){fact->name, fact->value});
    if (pairs.count == 0)
        return error_set(err, -EINVAL,
                         "nothing is assigned to this profile; run 'iccmatch assign --confirm PROFILE' first");

    return set_pairs(edit, &pairs, /* force= */ true, err);
}

static int remove_entry(MetaEdit *edit, const char *typed_name, Error *err) {
    Pair pair = {typed_name, ""};
    Pairs pairs = {.items = &pair, .count = 1, .capacity = 1};
    NormalisedFacts facts;
    int r = normalise_pairs(edit->cli, &pairs, /* force= */ true, &facts, err);
    if (r < 0)
        return r;

    const char *name = facts.count > 0 ? facts.items[0].name : typed_name;
    IccDictEntry *entry = icc_dict_find(&edit->meta, name);
    if (!entry)
        return error_set(err, -EINVAL, "the profile has no entry '%s' to remove", typed_name);

    size_t position = (size_t)(entry - edit->meta.entries.items);
    size_t following = edit->meta.entries.count - position - 1;
    memmove(entry, entry + 1, following * sizeof *entry);
    edit->meta.entries.count--;
    edit->changed = true;
    return 0;
}

int meta_edit_apply(MetaEdit *edit, const Pairs *pairs, Error *err) {
    const Cli *cli = edit->cli;
    bool is_malformed = edit->profile->malformed & ICC_MALFORMED_META;
    if (is_malformed && !cli_has(cli, OPTION_FORCE))
        return error_set(err, -EBADMSG, "its 'meta' tag cannot be read and would be lost; --force replaces it");

    /* With --force, a faulty tag is written anew even if no entry changes. */
    edit->meta = edit->profile->meta;
    edit->changed = cli_has(cli, OPTION_FORCE) && (is_malformed || edit->meta.irregular);

    FOREACH (name, &cli->options[OPTION_REMOVE]) {
        int r = remove_entry(edit, *name, err);
        if (r < 0)
            return r;
    }

    if (cli_has(cli, OPTION_FROM_FACTS)) {
        int r = set_assigned_facts(edit, err);
        if (r < 0)
            return r;
    }

    int r = set_pairs(edit, pairs, /* force= */ false, err);
    if (r < 0)
        return r;

    return set_entries_without_values(edit, &cli->options[OPTION_NO_VALUE], err);
}

bool has_stale_header_id(const IccProfile *profile) {
    return icc_id_is_set(profile->header_id) && !icc_id_equal(profile->header_id, icc_profile_id(profile));
}

/* Returns the former IDs that the new file may go on claiming. A new header ID would vouch for the claims of a
 * file that was edited since it was tagged, so of those it keeps only the ones that the service accepts. */
static Strings inherited_ids(MetaEdit *edit) {
    Cli *cli = edit->cli;
    const IccProfile *profile = edit->profile;
    Strings ids = {0};
    if (profile->former_ids.count == 0)
        return ids;

    bool is_unedited = icc_id_equal(profile->header_id, icc_profile_id(profile));
    if (is_unedited) {
        FOREACH (id, &profile->former_ids)
            LIST_PUSH(&cli->arena, &ids, icc_id_digits(&cli->arena, *id));
        return ids;
    }

    ProfileInfo info;
    if (cli_find_any(cli, cli->words.items[0], &info, &(Error){0}) < 0)
        return ids;
    return info.former_ids;
}

/* Keeps a line "ID NAME" for each entry that was written with tag, where the ID is the profile's before that.
 */
static void record_written_names(MetaEdit *edit, const char *id) {
    Arena *arena = &edit->cli->arena;
    Strings lines = {0};
    FOREACH (name, &edit->written_names)
        LIST_PUSH(arena, &lines, arena_printf(arena, "%s %s", id, *name));

    Strings earlier_lines = strings_split(arena, icc_dict_value(&edit->meta, ICC_WRITTEN), "\n");
    FOREACH (line, &earlier_lines) {
        const char *blank = strchr(*line, ' ');
        if (!blank)
            continue;

        const char *name = blank + 1;
        if (!strings_contain(&edit->written_names, name) && icc_dict_find(&edit->meta, name))
            LIST_PUSH(arena, &lines, *line);
    }

    if (lines.count > 0 || earlier_lines.count > 0)
        set_entry(edit, (IccDictEntry){.name = ICC_WRITTEN, .value = strings_join(arena, &lines, "\n")});
}

static void record_former_ids(MetaEdit *edit) {
    Arena *arena = &edit->cli->arena;
    const char *id = icc_id_digits(arena, icc_profile_id(edit->profile));
    Strings inherited = inherited_ids(edit);

    Strings ids = {0};
    strings_add(arena, &ids, id);
    FOREACH (former, &inherited)
        strings_add(arena, &ids, *former);
    set_entry(edit, (IccDictEntry){.name = ICC_FORMER_IDS, .value = strings_join(arena, &ids, ",")});

    record_written_names(edit, id);

    /* Links have copied a stale header ID. It is kept apart, since it may really be another profile's. */
    if (has_stale_header_id(edit->profile)) {
        const char *header_id = icc_id_digits(arena, edit->profile->header_id);
        set_entry(edit, (IccDictEntry){.name = ICC_FORMER_HEADER_ID, .value = header_id});
    }
}

static bool is_readable_by_lcms(const IccDict *meta) {
    FOREACH (entry, &meta->entries) {
        bool has_display_text = entry->display_name.text.count > 0 || entry->display_value.text.count > 0;
        if (!entry->value || has_display_text)
            return false;
    }
    return true;
}

/* Little CMS reads only its own kind of display text, and the ICC's amendment allows only the other. So texts
 * of its kind are dropped unless --display is given, and a tag that it cannot read gets a note. */
static void keep_readable_by_lcms(MetaEdit *edit) {
    if (edit->meta.headless_displays && !cli_has(edit->cli, OPTION_DISPLAY)) {
        FOREACH (entry, &edit->meta.entries) {
            entry->display_name = (IccDisplay){0};
            entry->display_value = (IccDisplay){0};
        }
        say(stderr,
            "note: the display texts were left out so that lcms2 can still read the tag; --display keeps them");
    } else if (!is_readable_by_lcms(&edit->meta)) {
        say(stderr,
            "note: the tag has display texts or an entry without a value, so lcms2 and colord cannot read it");
    }
}

int meta_edit_write(MetaEdit *edit, Buffer *out, Error *err) {
    record_former_ids(edit);
    keep_readable_by_lcms(edit);

    return icc_dict_write(&edit->meta, out, err);
}
