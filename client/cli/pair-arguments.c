#include "client/cli/pair-arguments.h"

#include "client/cli/session.h"

static bool is_known_finish(Cli *cli, const char *word) {
    Error ignored;
    if (cli_connect(cli, &ignored) < 0)
        return false;

    IccmatchRequest *request = request_with_pair(ICCMATCH_NORMALIZE, "finish", word);
    return service_send(&cli->service, &cli->arena, request, NULL, &ignored) >= 0;
}

/* Fails with a guess at what was meant by a word that is no pair. */
static int refuse_word(Cli *cli, const char *word, bool follows_pair, Error *err) {
    const char *shown = text_excerpt(&cli->arena, word);
    if (follows_pair || *word == '=')
        return error_set(err, -EINVAL, "'%s' is not of the form NAME=VALUE; quote a value that has blanks",
                         shown);

    const char *value = shell_quote(&cli->arena, shown);
    if (is_known_finish(cli, word))
        return error_set(err, -EINVAL, "'%s' is not of the form NAME=VALUE; did you mean finish=%s?", shown,
                         value);
    return error_set(err, -EINVAL, "'%s' is not of the form NAME=VALUE, such as paper=%s or printer=%s", shown,
                     value, value);
}

static int check_limit(const Cli *cli, Error *err) {
    const char *typed = cli_option(cli, OPTION_LIMIT);
    if (!typed)
        return 0;

    uint32_t limit;
    if (!text_to_unsigned(typed, &limit) || limit == 0)
        return error_set(err, -EINVAL, "--limit takes a whole number from 1, not '%s'", typed);
    return 0;
}

int cli_pairs(Cli *cli, size_t first, Pairs *ret, Error *err) {
    for (size_t i = first; i < cli->words.count; i++) {
        const char *word = cli->words.items[i];
        const char *equals = strchr(word, '=');
        if (!equals || equals == word)
            return refuse_word(cli, word, /* follows_pair= */ i > first, err);

        const char *name = arena_strndup(&cli->arena, word, (size_t)(equals - word));
        LIST_PUSH(&cli->arena, ret, (Pair){name, equals + 1});
    }

    return check_limit(cli, err);
}
