/* tag: writes the 'meta' tag, and a link's 'psid' and 'pseq'. */
#include "base/file.h"
#include "client/cli/output.h"
#include "client/cli/session.h"
#include "icc/writer.h"

typedef struct Tagging {
    Cli *cli;
    Buffer input, meta_bytes, psid_bytes, pseq_bytes, output;
    IccProfile profile;
    IccDict meta;
    IccReplacements replacements;
    Strings written; /* the names that were set */
    bool changed;
} Tagging;

static void tagging_done(Tagging *t) {
    Buffer *const buffers[] = {&t->input, &t->meta_bytes, &t->psid_bytes, &t->pseq_bytes, &t->output};
    for (size_t i = 0; i < ELEMENTSOF(buffers); i++)
        buffer_done(buffers[i]);
}

static int normalize(Cli *cli, const Pairs *pairs, bool force, const Value **ret, Error *err) {
    _cleanup_(iccmatch_request_freep) IccmatchRequest *request = cli_request(cli, ICCMATCH_NORMALIZE, pairs);
    if (force)
        iccmatch_request_set_flag(request, "force", true);
    int r = pairs->count > 0 ? cli_call(cli, request, ret, err) : 0;
    return r == -EINVAL ? error_set(err, r, "%s (--force writes it all the same)", err->message) : r;
}

static void set_entry(Tagging *t, IccDictEntry entry) {
    IccDictEntry *old = icc_dict_find(&t->meta, entry.name);
    bool same =
        old && streq(old->name, entry.name) && (old->value == entry.value || streq(old->value, entry.value));
    if (same && !cli_has(t->cli, OPTION_DISPLAY))
        return;
    if (old && !icc_display_is_set(&entry.display_name))
        entry.display_name = old->display_name;
    if (same && !icc_display_is_set(&entry.display_value))
        entry.display_value = old->display_value;
    if (old)
        *old = entry;
    else
        LIST_PUSH(&t->cli->arena, &t->meta.entries, entry);
    t->changed = true;
}

static int set_entries(Tagging *t, const Pairs *pairs, bool force, bool valueless, Error *err) {
    Arena *arena = &t->cli->arena;
    const Value *items = NULL;
    Pairs written = {0};
    int r = normalize(t->cli, pairs, force, &items, err);
    if (r < 0)
        return r;
    VALUE_FOREACH (member, items) {
        const Value *item = member->value;
        IccDictEntry entry = {.name = value_get_string(item, "name"),
                              .value = valueless ? NULL : value_get_string(item, "value")};
        const char *earlier = pairs_find(&written, entry.name),
                   *separator = value_get_string(item, "separator");
        if (text_in_list(entry.name, "prefer " ICC_FORMER_IDS " " ICC_FORMER_HEADER_ID " " ICC_WRITTEN))
            return error_set(err, -EINVAL, "%s cannot be written with tag", entry.name);
        if (earlier && !separator)
            return error_set(err, -EINVAL, "%s takes one value", entry.name);
        if (earlier)
            entry.value = arena_printf(arena, "%s%s%s", earlier, separator, entry.value);
        if (cli_has(t->cli, OPTION_DISPLAY)) {
            entry.display_name.text = icc_text_from_value(arena, value_get(item, "display_name"));
            entry.display_value.text =
                icc_text_from_value(arena, earlier ? NULL : value_get(item, "display_value"));
        }
        written = pairs_with(arena, &written, entry.name, entry.value);
        set_entry(t, entry);
        strings_add(arena, &t->written, entry.name);
    }
    return 0;
}

static int remove_entries(Tagging *t, Error *err) {
    FOREACH (typed, &t->cli->options[OPTION_REMOVE]) {
        const Value *items = NULL;
        int r = normalize(t->cli, &(Pairs){&(Pair){*typed, ""}, 1, 1}, /* force= */ true, &items, err);
        if (r < 0)
            return r;
        IccDictEntry *entry =
            icc_dict_find(&t->meta, text_or(value_get_string(value_at(items, 0), "name"), *typed));
        if (!entry)
            return error_set(err, -EINVAL, "the profile has no entry '%s' to remove", *typed);
        memmove(entry, entry + 1,
                (size_t)(t->meta.entries.items + --t->meta.entries.count - entry) * sizeof *entry);
        t->changed = true;
    }
    return 0;
}

static int write_assigned(Tagging *t, Error *err) {
    const Value *profile;
    Pairs pairs = {0};
    int r = cli_find_any(t->cli, t->cli->words.items[0], &profile, err);
    if (r < 0)
        return r;
    VALUE_FOREACH (fact, value_get(profile, "facts"))
        if (streq(value_get_string(fact->value, "origin"), "assigned"))
            LIST_PUSH(&t->cli->arena, &pairs,
                      (Pair){value_get_string(fact->value, "name"), value_get_string(fact->value, "value")});
    if (pairs.count == 0)
        return error_set(err, -EINVAL,
                         "nothing is assigned to this profile; run 'iccmatch assign --confirm PROFILE' first");
    return set_entries(t, &pairs, /* force= */ true, /* valueless= */ false, err);
}

static int edit_meta(Tagging *t, const Pairs *pairs, Error *err) {
    Pairs valueless = {0};
    FOREACH (name, &t->cli->options[OPTION_NO_VALUE])
        LIST_PUSH(&t->cli->arena, &valueless, (Pair){*name, ""});
    if ((t->profile.malformed & ICC_MALFORMED_META) && !cli_has(t->cli, OPTION_FORCE))
        return error_set(err, -EBADMSG, "its 'meta' tag cannot be read and would be lost; --force replaces it");
    t->meta = t->profile.meta;
    t->changed =
        (t->profile.malformed & ICC_MALFORMED_META) || (t->meta.irregular && cli_has(t->cli, OPTION_FORCE));
    int r = remove_entries(t, err);
    if (r >= 0 && cli_has(t->cli, OPTION_FROM_FACTS))
        r = write_assigned(t, err);
    if (r >= 0)
        r = set_entries(t, pairs, /* force= */ false, /* valueless= */ false, err);
    return r < 0 ? r : set_entries(t, &valueless, /* force= */ false, /* valueless= */ true, err);
}

/* Little CMS reads only its own kind of display text, and the amendment allows only the other. */
static void keep_readable(Tagging *t) {
    bool drop = t->meta.headless_displays && !cli_has(t->cli, OPTION_DISPLAY), unreadable = false;
    FOREACH (entry, &t->meta.entries) {
        if (drop)
            entry->display_name = entry->display_value = (IccDisplay){0};
        unreadable |= !entry->value || entry->display_name.text.count + entry->display_value.text.count > 0;
    }
    if (drop)
        say(stderr,
            "note: the display texts were left out so that lcms2 can still read the tag; --display keeps them");
    else if (unreadable)
        say(stderr,
            "note: the tag has display texts or an entry without a value, so lcms2 and colord cannot read it");
}

static bool has_stale_id(const IccProfile *profile) {
    return icc_id_is_set(profile->header_id) && !icc_id_equal(profile->header_id, icc_profile_id(profile));
}

/* A new header ID would vouch for the claims of a file that was edited since it was tagged. */
static Strings inherited_ids(Tagging *t) {
    Arena *arena = &t->cli->arena;
    const Value *profile = NULL;
    Strings ids = {0};
    if (t->profile.former_ids.count == 0 || icc_id_equal(t->profile.header_id, icc_profile_id(&t->profile))) {
        FOREACH (former, &t->profile.former_ids)
            strings_add(arena, &ids, icc_id_digits(arena, *former));
        return ids;
    }
    cli_find_any(t->cli, t->cli->words.items[0], &profile, &(Error){0});
    VALUE_FOREACH (former, value_get(profile, "former_ids"))
        strings_add(arena, &ids, value_as_string(former->value));
    return ids;
}

static void record_written(Tagging *t, const char *id) {
    Arena *arena = &t->cli->arena;
    Strings lines = {0}, earlier = strings_split(arena, icc_dict_value(&t->meta, ICC_WRITTEN), "\n");
    FOREACH (name, &t->written)
        LIST_PUSH(arena, &lines, arena_printf(arena, "%s %s", id, *name));
    FOREACH (line, &earlier)
        if (strchr(*line, ' ') && !strings_contain(&t->written, strchr(*line, ' ') + 1) &&
            icc_dict_find(&t->meta, strchr(*line, ' ') + 1))
            LIST_PUSH(arena, &lines, *line);
    if (lines.count + earlier.count > 0)
        set_entry(t, (IccDictEntry){.name = ICC_WRITTEN, .value = strings_join(arena, &lines, "\n")});
}

static void record_former_ids(Tagging *t) {
    Arena *arena = &t->cli->arena;
    Strings ids = {0}, inherited = inherited_ids(t);
    const char *id = icc_id_digits(arena, icc_profile_id(&t->profile));
    strings_add(arena, &ids, id);
    FOREACH (former, &inherited)
        strings_add(arena, &ids, *former);
    set_entry(t, (IccDictEntry){.name = ICC_FORMER_IDS, .value = strings_join(arena, &ids, ",")});
    record_written(t, id);
    /* Links have copied a stale header ID. It is kept apart, since it may really be another profile's. */
    if (has_stale_id(&t->profile))
        set_entry(t, (IccDictEntry){.name = ICC_FORMER_HEADER_ID,
                                    .value = icc_id_digits(arena, t->profile.header_id)});
}

static int load_step(Cli *cli, const char *word, IccPsid *psid, IccPseq *pseq, uint32_t *ret_space,
                     Error *err) {
    _cleanup_(buffer_done) Buffer bytes = {0};
    const Value *installed = NULL;
    IccProfile step;
    int r = access(word, F_OK) < 0 ? cli_find_installed(cli, word, &installed, err) : 0;
    if (r >= 0)
        r = icc_profile_load(&cli->arena, installed ? value_get_path(installed) : word, &bytes, &step, err);
    if (r < 0)
        return r;
    if (step.damaged)
        return error_set(err, -EBADMSG, "%s is damaged", word);

    IccDeviceStep device = {.manufacturer = step.manufacturer, .model = step.model};
    const IccTag *technology = icc_profile_tag(&step, "tech");
    Span signature =
        technology ? span_slice(step.source.memory, (uint64_t)technology->offset + 8, 4) : (Span){0};
    memcpy(device.device, step.header.data + 48, 16);
    if (signature.size == 4)
        memcpy(device.device + 16, signature.data, 4);
    LIST_PUSH(&cli->arena, psid, (IccIdentifier){icc_profile_id(&step), step.description});
    LIST_PUSH(&cli->arena, pseq, device);
    *ret_space = step.device_class == fourcc("link") && psid->count > 1 ? step.pcs : step.colorspace;
    return 0;
}

static int write_sequence(Tagging *t, const Strings *words, Error *err) {
    Arena *arena = &t->cli->arena;
    IccPsid psid = {0};
    IccPseq pseq = {0};
    if (t->profile.device_class != fourcc("link"))
        return error_set(err, -EINVAL, "--sequence is for device links, and this is no link");
    if (words->count < 2 || words->count > ICC_STEPS_MAX)
        return error_set(err, -EINVAL, "--sequence needs from 2 to the limit of %d profiles, the source first",
                         ICC_STEPS_MAX);
    for (size_t i = 0; i < words->count; i++) {
        uint32_t space, wanted = i == 0 ? t->profile.colorspace : t->profile.pcs;
        int r = load_step(t->cli, words->items[i], &psid, &pseq, &space, err);
        if (r < 0)
            return r;
        if ((i == 0 || i + 1 == words->count) && space != wanted && !cli_has(t->cli, OPTION_FORCE))
            return error_set(err, -EINVAL, "the link %s in %s, but the colour space of %s is %s",
                             i == 0 ? "starts" : "ends", icc_signature_text(arena, wanted), words->items[i],
                             icc_signature_text(arena, space));
    }
    int r = icc_psid_write(&psid, &t->psid_bytes, err);
    if (r >= 0)
        r = icc_pseq_write(&pseq, t->profile.major, &t->pseq_bytes, err);
    LIST_PUSH(arena, &t->replacements, (IccReplacement){fourcc("pseq"), buffer_span(&t->pseq_bytes)});
    LIST_PUSH(arena, &t->replacements, (IccReplacement){fourcc("psid"), buffer_span(&t->psid_bytes)});
    t->changed = true;
    return r;
}

static int build_output(Tagging *t, Error *err) {
    if (t->profile.damaged)
        return error_set(err, -EBADMSG, "the profile is damaged; 'iccmatch check' says how");
    if (!t->changed && !has_stale_id(&t->profile) &&
        (icc_id_is_set(t->profile.header_id) || t->profile.former_ids.count == 0)) {
        /* At most a missing header ID is filled in, which leaves the computed one as it is. */
        IccId id = icc_profile_id(&t->profile);
        buffer_add(&t->output, t->input.data, t->input.size);
        if (t->output.failed)
            return error_memory(err);
        memcpy(t->output.data + ICC_ID_OFFSET, id.bytes, sizeof id.bytes);
        return 0;
    }
    record_former_ids(t);
    keep_readable(t);
    int r = icc_dict_write(&t->meta, &t->meta_bytes, err);
    LIST_PUSH(&t->cli->arena, &t->replacements, (IccReplacement){fourcc("meta"), buffer_span(&t->meta_bytes)});
    if (r >= 0)
        r = arena_check(&t->cli->arena, err);
    if (r >= 0)
        r = icc_profile_rewrite(&t->profile, &t->replacements, &t->output, err);
    IccProfile result;
    if (r >= 0)
        r = icc_profile_read(&t->cli->arena, icc_source_memory(buffer_span(&t->output)), &result, err);
    if (r >= 0 && (result.malformed & ~t->profile.malformed))
        return error_set(err, -E2BIG, "the texts would be over the limit of %zu MiB", ICC_TEXT_MAX / MIB);
    return r;
}

static int choose_output(const Cli *cli, const char **ret, Error *err) {
    const char *input = cli->words.items[0], *output = cli_option(cli, OPTION_OUTPUT);
    struct stat in, out;
    if (!output == !cli_has(cli, OPTION_IN_PLACE))
        return error_set(err, -EINVAL, "tag needs either -o OUT or --in-place");
    if (output && stat(input, &in) == 0 && stat(output, &out) == 0 && in.st_dev == out.st_dev &&
        in.st_ino == out.st_ino)
        return error_set(err, -EINVAL, "%s is the input, which only --in-place replaces", output);
    *ret = text_or(output, input);
    return 0;
}

static int report(Cli *cli, const char *path, Error *err) {
    _cleanup_(cli_end_private) Cli private = {0};
    const Value *profile;
    /* A running service notices the new file a moment later, and would give the old one. */
    const char *absolute = path_absolute(&cli->arena, path);
    int r = cli_begin_private(cli, &(Strings){&absolute, 1, 1}, &private, err);
    if (r >= 0)
        r = cli_ask(&private, ICCMATCH_GET, absolute, &profile, err);
    if (r < 0)
        return r;
    if (cli_has(cli, OPTION_JSON))
        print_json(profile);
    else
        say(stdout, "wrote %s, with the ID %s", path, value_get_string(profile, "id"));
    return EXIT_ANSWER;
}

int command_tag(Cli *cli, Error *err) {
    _cleanup_(tagging_done) Tagging t = {.cli = cli};
    Strings steps = {0}, words = {0};
    Pairs pairs = {0};
    const char *output;
    FOREACH (word, &cli->words) {
        bool is_step = cli_has(cli, OPTION_SEQUENCE) && word != cli->words.items &&
                       (!strchr(*word, '=') || access(*word, F_OK) == 0);
        Strings *list = is_step ? &steps : &words;
        LIST_PUSH(&cli->arena, list, *word);
    }
    if (cli->arena.failed || !words.items)
        return error_memory(err);
    cli->words = words;
    int r = choose_output(cli, &output, err);
    if (r >= 0)
        r = cli_pairs(cli, 1, &pairs, err);
    if (r >= 0)
        r = icc_profile_load(&cli->arena, words.items[0], &t.input, &t.profile, err);
    if (r >= 0)
        r = edit_meta(&t, &pairs, err);
    if (r >= 0 && cli_has(cli, OPTION_SEQUENCE))
        r = write_sequence(&t, &steps, err);
    if (r >= 0)
        r = build_output(&t, err);
    if (r >= 0)
        r = file_replace(output, buffer_span(&t.output), err);
    if (r < 0)
        return r;
    cli_mark_stored(cli);
    return report(cli, output, err);
}
