/* links: device links by source, destination and conditions. */
#include "base/file.h"
#include "client/cli/output.h"
#include "client/cli/reasons.h"
#include "client/cli/session.h"
#include "client/document/read.h"
#include "client/lookup/link-source.h"

/* A profile file need not be installed to be a link's end. */
static int name_profile(Cli *cli, const char *word, LinkEnd *ret, Error *err) {
    _cleanup_(buffer_done) Buffer bytes = {0};
    IccProfile profile;
    *ret = (LinkEnd){.reference = word};
    if (!word || access(word, F_OK) < 0)
        return 0;
    int r = icc_profile_load(&cli->arena, word, &bytes, &profile, err);
    if (r < 0)
        return r;
    if (profile.truncated)
        return error_set(err, -EBADMSG, "%s is truncated", word);
    ret->descriptions = link_end_of_profile(&cli->arena, &profile, icc_profile_id(&profile)).descriptions;
    return 0;
}

static int ask(Cli *cli, const Pairs *conditions, const Document *document, const SourceSpace *source,
               const Value **ret, Error *err) {
    LinkEnd from, to;
    int r = 0;
    if (source)
        from = link_end_of_source(&cli->arena, document, source);
    else
        r = name_profile(cli, cli_option(cli, OPTION_FROM), &from, err);
    if (r >= 0)
        r = name_profile(cli, cli_option(cli, OPTION_TO), &to, err);
    if (r < 0)
        return r;
    IccmatchRequest *request = cli_request(cli, ICCMATCH_FIND_LINKS, conditions);
    request_set_link_ends(request, &from, &to);
    return cli_answer(cli, request, ret, err);
}

/* Of a PDF without an output intent: the one profile that the page, or for 0 the document, paints with. */
static const SourceSpace *sole_source(const Document *document, uint32_t page) {
    const SourceSpace *found = NULL;
    FOREACH (source, &document->sources) {
        bool occurs = page == 0;
        FOREACH (number, &source->pages)
            occurs |= *number == page;
        if (!occurs || source->role == SOURCE_INTENT)
            continue;
        if (found && !icc_id_equal(found->id, source->id))
            return NULL;
        found = source;
    }
    return found;
}

static int ask_for_document(Cli *cli, const Pairs *conditions, const char *path, const Value **ret,
                            Error *err) {
    _cleanup_(document_done) Document document;
    uint32_t page = 0;
    int r = document_read(path, READ_CONTENTS, &document, err);
    if (r < 0)
        return r;
    if (cli_has(cli, OPTION_PAGE) &&
        (!text_to_unsigned(cli_option(cli, OPTION_PAGE), &page) || page == 0 || page > document.page_count))
        return error_set(err, -EINVAL, "%s has no page '%s'", path, cli_option(cli, OPTION_PAGE));
    const SourceSpace *governing = document_source_of_page(&document, page);
    if (!governing)
        governing = sole_source(&document, page);
    if (!governing && document.sources.count > 1) {
        say(stderr, "%s has several colour spaces and no output intent; give the source with --from PROFILE",
            path);
        *ret = answer_to_value(&cli->arena, &(Answer){0});
        return 0;
    }
    if (!governing || (!governing->profile && !governing->enumerated)) {
        say(stderr, "%s has no profile and names no colour space; give the source with --from PROFILE", path);
        *ret = answer_to_value(&cli->arena, &(Answer){0});
        return 0;
    }
    FOREACH (other, &document.sources)
        if (page == 0 && other->role == SOURCE_INTENT && other->pages.count > 0 &&
            !icc_id_equal(other->id, governing->id))
            say(stderr, "note: page %u has an output intent of its own; see --page", other->pages.items[0]);
    r = ask(cli, conditions, &document, governing, ret, err);
    /* The colour boxes of JPEG 2000 are ways of saying the same thing. */
    FOREACH (other, &document.sources)
        if (r >= 0 && document.format == FORMAT_JP2 && exit_of_answer(*ret) == EXIT_NONE &&
            value_count(value_get(*ret, "rejected")) == 0 && !other->profile != !governing->profile)
            r = ask(cli, conditions, &document, other, ret, err);
    return r;
}

static void print_links(const Value *answer) {
    _cleanup_(table_done) TextTable table = {.indent = 2};
    VALUE_FOREACH (member, value_get(answer, "matches")) {
        const Value *link = member->value;
        if (value_get(link, "chain"))
            say(stdout, "chain %jd, link %jd:", (intmax_t)value_get_integer(link, "chain"),
                (intmax_t)value_get_integer(link, "position"));
        say(stdout, "%s", value_get_string(link, "path"));
        for (size_t i = 0; i < 2; i++) {
            const Value *end = value_get(link, i == 0 ? "source" : "destination");
            const char *description = value_get_string(end, "description");
            TABLE_ROW(&table, i == 0 ? "from" : "to",
                      description ? text_excerpt(&table.arena, text_trim(&table.arena, description)) : NULL,
                      step_whereabouts(&table.arena, end));
        }
        table_flush(&table, stdout);
    }
}

int command_links(Cli *cli, Error *err) {
    const char *from = cli_option(cli, OPTION_FROM);
    Pairs conditions = {0};
    const Value *answer = NULL;
    int r = cli_pairs(cli, 0, &conditions, err);
    if (r >= 0)
        r = from && document_recognize_file(from) != FORMAT_UNKNOWN
                ? ask_for_document(cli, &conditions, from, &answer, err)
                : ask(cli, &conditions, NULL, NULL, &answer, err);
    if (r < 0)
        return r;
    if (cli_has(cli, OPTION_JSON))
        print_json(answer);
    else {
        print_links(answer);
        Answer decoded = answer_from_value(&cli->arena, answer);
        if (conditions.count > 0 || exit_of_answer(answer) == EXIT_NONE)
            print_reasons(stderr, &decoded, cli_program(cli));
    }
    return (int)exit_of_answer(answer);
}
