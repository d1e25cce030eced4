#include "client/cli/hints.h"

#include "base/file.h"
#include "client/cli/output.h"
#include "client/cli/session.h"
#include "client/document/format.h"

#define FILTERS "class colorspace colourspace ColorModel print-color-mode jp2"

static const Value *best_for(Cli *cli, const Pairs *conditions) {
    _cleanup_(iccmatch_request_freep) IccmatchRequest *request = cli_request(cli, ICCMATCH_SELECT, conditions);
    const Value *answer = NULL;
    cli_call(cli, request, &answer, &(Error){0});
    return value_at(value_get(answer, "matches"), 0);
}

static bool hint_at_filters(Cli *cli, const Pairs *conditions) {
    Pairs rest = {0}, filters = {0};
    FOREACH (condition, conditions) {
        Pairs *list = text_in_list(condition->name, FILTERS) ? &filters : &rest;
        LIST_PUSH(&cli->arena, list, *condition);
    }
    const Value *best = filters.count > 0 && rest.count > 0 ? best_for(cli, &rest) : NULL;
    if (best)
        say(stderr, "but for %s, it would be %s (class %s, colour space %s)", pairs_text(&cli->arena, &filters),
            value_get_string(best, "path"), value_get_string(best, "class"),
            value_get_string(best, "colorspace"));
    return best;
}

static void add_words(Cli *cli, const char *name, Strings *words) {
    const Value *offers = NULL;
    cli_ask(cli, ICCMATCH_VALUES, name, &offers, &(Error){0});
    VALUE_FOREACH (offer, offers) {
        Strings own = strings_split(&cli->arena, value_get_string(offer->value, "display"), " ");
        FOREACH (word, &own)
            LIST_PUSH(&cli->arena, words, *word);
    }
}

/* Each word as the nearest one that the installed profiles have. */
static const char *respell(Cli *cli, const Pair *condition) {
    Strings known = {0}, typed = strings_split(&cli->arena, condition->value, " ");
    add_words(cli, condition->name, &known);
    if (text_in_list(condition->name, "paper media-type"))
        add_words(cli, "finish", &known);
    FOREACH (word, &typed) {
        Suggestion suggestion = {.typed = *word};
        FOREACH (other, &known)
            suggestion_offer(&suggestion, *other);
        /* Another number is another printer or weight, not a slip. */
        if (!strpbrk(*word, "0123456789"))
            *word = text_or(suggestion.best, *word);
    }
    return strings_join(&cli->arena, &typed, " ");
}

static bool hint_at_spelling(Cli *cli, const Pairs *conditions, const Pair *condition) {
    const char *meant = respell(cli, condition);
    Pairs corrected = {0};
    FOREACH (other, conditions)
        LIST_PUSH(&cli->arena, &corrected, other == condition ? (Pair){other->name, meant} : *other);
    if (strcaseeq(meant, condition->value))
        return false;
    bool helps = best_for(cli, &corrected);
    for (size_t i = 0; !helps && streq(condition->name, "paper") && i < corrected.count; i++)
        if (corrected.items[i].value == meant) {
            corrected.items[i].name = "finish";
            if (best_for(cli, &corrected))
                say(stderr, "did you mean finish=%s?", shell_word(&cli->arena, meant));
            return false;
        }
    if (helps)
        say(stderr, "did you mean %s=%s?", condition->name, shell_word(&cli->arena, meant));
    return helps;
}

void hint_at_conditions(Cli *cli, const Pairs *conditions, const Answer *answer) {
    const Match *nearest = answer_nearest(answer);
    if (nearest)
        FOREACH (reason, &nearest->reasons)
            if (reason->resembles)
                return;
    if (conditions->count == 0 || (nearest && nearest->refusal.text) || hint_at_filters(cli, conditions))
        return;
    FOREACH (condition, conditions)
        if (!text_in_list(condition->name, FILTERS) && hint_at_spelling(cli, conditions, condition))
            return;
    if (!nearest)
        say(stderr, "'%s values %s' lists what there is", cli_program(cli),
            shell_word(&cli->arena, conditions->items[conditions->count - 1].name));
}

static bool is_profile(const char *path) {
    uint8_t signature[4];
    struct stat status;
    _cleanup_(closep) int fd = file_open_regular(path, &status, &(Error){0});
    return fd >= 0 && pread(fd, signature, sizeof signature, 36) == sizeof signature &&
           memcmp(signature, "acsp", 4) == 0;
}

const char *hint_at_command(Arena *arena, const char *command, const char *path) {
    const char *suffix = strrchr(path, '.'), *meant = NULL, *what = NULL;
    struct stat status;
    if (stat(path, &status) < 0 || !S_ISREG(status.st_mode) || streq(command, "export"))
        return "";
    if (streq(command, "install") && suffix && text_in_list(suffix + 1, "zip 7z rar") &&
        format_is_document(document_recognize_file(path)))
        return "; it may be a web page that was saved in its place, so download it again";
    if (is_profile(path)) {
        what = "a profile";
        meant = streq(command, "import")                           ? "install"
                : text_in_list(command, "source plan list select") ? "show"
                                                                   : NULL;
    } else if (format_is_document(document_recognize_file(path))) {
        what = "a document";
        meant = text_in_list(command, "source plan check") ? NULL : "source";
    } else if (suffix && text_in_list(suffix + 1, "zip 7z rar tar tgz gz xz bz2")) {
        what = "an archive";
        meant = text_in_list(command, "install uninstall") ? NULL : "install";
    } else if (suffix && text_in_list(suffix + 1, "csv tsv")) {
        what = "a table";
        meant = streq(command, "import") ? NULL : "import";
    }
    return meant ? arena_printf(arena, "; it is %s: try 'iccmatch %s %s'", what, meant, shell_word(arena, path))
                 : "";
}
