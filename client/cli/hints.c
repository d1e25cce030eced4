#include "client/cli/hints.h"

#include "base/file.h"
#include "client/cli/output.h"
#include "client/cli/session.h"
#include "client/document/format.h"
#include "icc/layout.h"

/* A filter is a condition on what kind of profile it is, and not on what the profile is for. */
static bool is_filter(const Pair *condition) {
    return text_in_list(condition->name, "class colorspace colourspace ColorModel print-color-mode jp2");
}

/* Returns the first profile that fits other conditions than were typed, or NULL. */
static const Match *try_conditions(Cli *cli, const Pairs *conditions) {
    /* The first page is enough, where service_answer() would read the whole of a long tie. */
    IccmatchRequest *request = cli_request(cli, ICCMATCH_SELECT, conditions);
    const Value *first_page;
    if (service_send(&cli->service, &cli->arena, request, &first_page, &(Error){0}) < 0)
        return NULL;

    Answer answer = answer_from_value(&cli->arena, first_page);
    return answer.matches.count > 0 ? &answer.matches.items[0] : NULL;
}

/* Names the profile that would fit without the filters. Returns whether there is one. */
static bool hint_at_filters(Cli *cli, const Pairs *conditions) {
    Pairs filters = {0};
    Pairs others = {0};
    FOREACH (condition, conditions) {
        Pairs *list = is_filter(condition) ? &filters : &others;
        LIST_PUSH(&cli->arena, list, *condition);
    }
    if (filters.count == 0 || others.count == 0)
        return false;

    const Match *match = try_conditions(cli, &others);
    if (!match)
        return false;

    say(stderr, "without the condition %s, the answer would be %s (class %s, colour space %s)",
        pairs_text(&cli->arena, &filters), match->profile.path, match->profile.class_name,
        match->profile.colorspace);
    return true;
}

/* Appends the words of the values that installed profiles have for this name. */
static void add_known_words(Cli *cli, const char *name, Strings *words) {
    IccmatchRequest *request = cli_request_with_text(cli, ICCMATCH_VALUES, name);
    OfferedValueInfos offers;
    if (service_get_first_values(&cli->service, &cli->arena, request, &offers, &(Error){0}) < 0)
        return;

    FOREACH (offer, &offers) {
        Strings display_words = strings_split(&cli->arena, offer->display, " ");
        FOREACH (word, &display_words)
            LIST_PUSH(&cli->arena, words, *word);
    }
}

/* Returns the condition's value, with each word replaced by the nearest one that installed profiles have. */
static const char *correct_spelling(Cli *cli, const Pair *condition) {
    Strings known = {0};
    add_known_words(cli, condition->name, &known);
    if (text_in_list(condition->name, "paper media-type"))
        add_known_words(cli, "finish", &known);

    Strings words = strings_split(&cli->arena, condition->value, " ");
    FOREACH (word, &words) {
        /* Another number is another printer or weight, not a slip. */
        if (strpbrk(*word, DECIMAL_DIGITS))
            continue;

        Suggestion suggestion = {.typed = *word};
        FOREACH (candidate, &known)
            suggestion_offer(&suggestion, *candidate);
        *word = text_or(suggestion.best, *word);
    }
    return strings_join(&cli->arena, &words, " ");
}

/* Suggests a replacement for one of the conditions if a profile then fits. Returns whether it did. */
static bool suggest_replacement(Cli *cli, const Pairs *conditions, const Pair *replaced, Pair replacement) {
    Pairs corrected = {0};
    FOREACH (condition, conditions)
        LIST_PUSH(&cli->arena, &corrected, condition == replaced ? replacement : *condition);
    if (!try_conditions(cli, &corrected))
        return false;

    say(stderr, "did you mean %s=%s?", replacement.name, shell_quote(&cli->arena, replacement.value));
    return true;
}

/* Returns true if another spelling alone makes a profile fit. */
static bool hint_at_spelling(Cli *cli, const Pairs *conditions, const Pair *condition) {
    const char *meant = correct_spelling(cli, condition);
    if (strcaseeq(meant, condition->value))
        return false;
    if (suggest_replacement(cli, conditions, condition, (Pair){condition->name, meant}))
        return true;

    /* What was given as a paper may be a misspelt finish. */
    if (streq(condition->name, "paper"))
        suggest_replacement(cli, conditions, condition, (Pair){"finish", meant});
    return false;
}

/* Returns whether print_reasons() has advice for this rejected profile. */
static bool has_own_advice(const Match *nearest) {
    FOREACH (reason, &nearest->reasons)
        if (reason->resembles)
            return true;

    return nearest->refusal.text;
}

void hint_at_conditions(Cli *cli, const Pairs *conditions, const Answer *answer) {
    const Match *nearest = answer_nearest(answer);
    if (conditions->count == 0 || (nearest && has_own_advice(nearest)))
        return;

    if (hint_at_filters(cli, conditions))
        return;
    FOREACH (condition, conditions)
        if (!is_filter(condition) && hint_at_spelling(cli, conditions, condition))
            return;

    if (!nearest) {
        const char *last_name = conditions->items[conditions->count - 1].name;
        say(stderr, "'%s values %s' lists the values that installed profiles have", cli_program(cli),
            shell_quote(&cli->arena, last_name));
    }
}

static bool is_profile_file(const char *path) {
    struct stat status;
    _cleanup_(closep) int fd = file_open_regular(path, &status, &(Error){0});
    if (fd < 0)
        return false;

    uint8_t magic[4];
    ssize_t size = pread(fd, magic, sizeof magic, ICC_MAGIC_OFFSET);
    return size == sizeof magic && memcmp(magic, "acsp", sizeof magic) == 0;
}

static bool has_suffix_in_list(const char *path, const char *suffixes) {
    const char *dot = strrchr(path, '.');
    return dot && text_in_list(dot + 1, suffixes);
}

static const char *advise_command(Arena *arena, const char *kind_of_file, const char *command,
                                  const char *path) {
    return arena_printf(arena, "; it is %s: try 'iccmatch %s %s'", kind_of_file, command,
                        shell_quote(arena, path));
}

const char *hint_at_command(Arena *arena, const char *command, const char *path) {
    struct stat status;
    if (streq(command, "export") || stat(path, &status) < 0 || !S_ISREG(status.st_mode))
        return "";

    bool is_document = format_is_document(document_recognise_file(path));
    if (is_document && streq(command, "install") && has_suffix_in_list(path, "zip 7z rar"))
        return "; it may be a web page that was saved in its place, so download it again";

    if (is_profile_file(path)) {
        if (streq(command, "import"))
            return advise_command(arena, "a profile", "install", path);
        if (text_in_list(command, "source plan list select"))
            return advise_command(arena, "a profile", "show", path);
    } else if (is_document) {
        if (!text_in_list(command, "source plan check"))
            return advise_command(arena, "a document", "source", path);
    } else if (has_suffix_in_list(path, "zip 7z rar tar tgz gz xz bz2")) {
        if (!text_in_list(command, "install uninstall"))
            return advise_command(arena, "an archive", "install", path);
    } else if (has_suffix_in_list(path, "csv tsv")) {
        if (!streq(command, "import"))
            return advise_command(arena, "a table", "import", path);
    }
    return "";
}
