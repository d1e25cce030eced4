/* The command tag, which writes a profile's 'meta' tag, and a link's 'psid' and 'pseq'. */
#include "base/file.h"
#include "client/cli/output.h"
#include "client/cli/pair-arguments.h"
#include "client/cli/profile-argument.h"
#include "client/cli/session.h"
#include "client/cli/tag-meta.h"
#include "client/cli/tag-sequence.h"
#include "icc/writer.h"

/* With --sequence, moves the words that name the link's steps out of the command's words. A word with "=" is a
 * pair, unless a file has that name. */
static int split_off_steps(Cli *cli, Strings *steps, Error *err) {
    if (!cli_has(cli, OPTION_SEQUENCE))
        return 0;

    size_t kept = 1; /* The first word is the input. */
    for (size_t i = 1; i < cli->words.count; i++) {
        const char *word = cli->words.items[i];
        bool is_pair = strchr(word, '=') && access(word, F_OK) < 0;

        if (is_pair)
            cli->words.items[kept++] = word;
        else
            LIST_PUSH(&cli->arena, steps, word);
    }

    cli->words.count = kept;
    return arena_check(&cli->arena, err);
}

static bool is_same_file(const char *first_path, const char *second_path) {
    struct stat first;
    struct stat second;
    if (stat(first_path, &first) < 0 || stat(second_path, &second) < 0)
        return false;

    return first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

static int choose_output_path(const Cli *cli, const char **ret, Error *err) {
    if (cli_has(cli, OPTION_OUTPUT) == cli_has(cli, OPTION_IN_PLACE))
        return error_set(err, -EINVAL, "tag needs either -o OUT or --in-place");

    const char *input = cli->words.items[0];
    const char *output = cli_option(cli, OPTION_OUTPUT);
    if (output && is_same_file(input, output))
        return error_set(err, -EINVAL, "%s is the input, which only --in-place replaces", output);

    *ret = text_or(output, input);
    return 0;
}

/* Returns whether the profile may get its computed ID in its header with no other change. It may not if that
 * would lose a stale ID, or vouch for former IDs that nothing has checked. */
static bool can_keep_tags(const IccProfile *profile) {
    if (has_stale_header_id(profile))
        return false;

    return icc_id_is_set(profile->header_id) || profile->former_ids.count == 0;
}

/* At most a missing header ID is filled in, which leaves the computed one as it is. */
static int copy_with_header_id(const IccProfile *profile, const Buffer *input, Buffer *out, Error *err) {
    buffer_add(out, input->data, input->size);
    if (out->failed)
        return error_memory(err);

    IccId id = icc_profile_id(profile);
    memcpy(out->data + ICC_ID_OFFSET, id.bytes, sizeof id.bytes);
    return 0;
}

/* Writes the profile with the edited 'meta' tag, which it adds to the other replacements. */
static int rewrite_profile(MetaEdit *edit, IccReplacements replacements, Buffer *out, Error *err) {
    Arena *arena = &edit->cli->arena;
    _cleanup_(buffer_done) Buffer meta = {0};
    int r = meta_edit_write(edit, &meta, err);
    if (r < 0)
        return r;

    LIST_PUSH(arena, &replacements, (IccReplacement){fourcc("meta"), buffer_span(&meta)});
    r = arena_check(arena, err);
    if (r < 0)
        return r;

    r = icc_profile_rewrite(edit->profile, &replacements, out, err);
    if (r < 0)
        return r;

    /* The reader takes a tag for malformed once the profile's texts are too large. */
    IccProfile result;
    r = icc_profile_read(arena, icc_source_memory(buffer_span(out)), &result, err);
    if (r < 0)
        return r;
    if (result.malformed & ~edit->profile->malformed)
        return error_set(err, -E2BIG, "the texts would be over the limit of %zu MiB", ICC_TEXT_MAX / MIB);
    return 0;
}

/* Fills an empty buffer with the tagged profile. */
static int make_tagged_profile(Cli *cli, const Pairs *pairs, const Strings *steps, Buffer *out, Error *err) {
    _cleanup_(buffer_done) Buffer input = {0};
    IccProfile profile;
    int r = icc_profile_load(&cli->arena, cli->words.items[0], &input, &profile, err);
    if (r < 0)
        return r;

    MetaEdit edit = {.cli = cli, .profile = &profile};
    r = meta_edit_apply(&edit, pairs, err);
    if (r < 0)
        return r;

    _cleanup_(buffer_done) Buffer psid = {0};
    _cleanup_(buffer_done) Buffer pseq = {0};
    IccReplacements replacements = {0};
    if (cli_has(cli, OPTION_SEQUENCE)) {
        r = write_sequence_tags(cli, &profile, steps, &psid, &pseq, err);
        if (r < 0)
            return r;

        LIST_PUSH(&cli->arena, &replacements, (IccReplacement){fourcc("pseq"), buffer_span(&pseq)});
        LIST_PUSH(&cli->arena, &replacements, (IccReplacement){fourcc("psid"), buffer_span(&psid)});
    }

    if (profile.damaged)
        return error_set(err, -EBADMSG, "the profile is damaged; 'iccmatch check' says how");

    bool changes_tags = edit.changed || cli_has(cli, OPTION_SEQUENCE);
    if (!changes_tags && can_keep_tags(&profile))
        return copy_with_header_id(&profile, &input, out, err);
    return rewrite_profile(&edit, replacements, out, err);
}

static int print_written_profile(Cli *cli, const char *path, Error *err) {
    /* A running service notices the new file a moment later, and would give the old one. */
    const char *absolute = path_absolute(&cli->arena, path);
    Strings paths = {.items = &absolute, .count = 1, .capacity = 1};
    ProfileInfo profile;
    int r = cli_read_privately(cli, &paths, &profile, err);
    if (r < 0)
        return r;

    if (cli_has(cli, OPTION_JSON))
        print_json(profile.value);
    else
        say(stdout, "wrote %s, with the ID %s", path, profile.summary.id);
    return EXIT_ANSWER;
}

int command_tag(Cli *cli, Error *err) {
    Strings steps = {0};
    int r = split_off_steps(cli, &steps, err);
    if (r < 0)
        return r;

    const char *output_path;
    r = choose_output_path(cli, &output_path, err);
    if (r < 0)
        return r;

    Pairs pairs = {0};
    r = cli_pairs(cli, 1, &pairs, err);
    if (r < 0)
        return r;

    _cleanup_(buffer_done) Buffer output = {0};
    r = make_tagged_profile(cli, &pairs, &steps, &output, err);
    if (r < 0)
        return r;

    r = file_replace(output_path, buffer_span(&output), err);
    if (r < 0)
        return r;

    cli_mark_stored(cli);
    return print_written_profile(cli, output_path, err);
}
