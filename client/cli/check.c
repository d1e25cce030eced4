/* check: profiles through the service, documents here. */
#include "base/file.h"
#include "client/cli/output.h"
#include "client/cli/session.h"
#include "client/plan/conformance.h"
#include "client/plan/read-parts.h"
#include "icc/restricted.h"

typedef struct Checker {
    Cli *cli;
    size_t files, flagged;
    bool errors;
    const Value *of_queues; /* warnings by path */
} Checker;

static void report(Checker *checker, const char *path, const Value *found, const Problems *more) {
    _cleanup_(arena_done) Arena arena = {0};
    const Cli *cli = checker->cli;
    Value *item = value_object(&arena);
    value_set_path(item, path);
    Value *problems = value_set_list(item, "problems");
    VALUE_FOREACH (problem, found)
        value_append(problems, problem->value);
    problems_render(more, problems);

    bool json = cli_has(cli, OPTION_JSON), flagged = false;
    if (json)
        print_json_piece(checker->files == 0 ? "[" : ",\n ", item);
    checker->errors |= print_problems(json ? NULL : stdout, arena_printf(&arena, "%s: ", path), problems,
                                      cli_has(cli, OPTION_ALL) || cli->words.count > 0);
    VALUE_FOREACH (problem, problems)
        flagged |= !streq(value_get_string(problem->value, "severity"), "info");
    checker->flagged += flagged;
    checker->files++;
}

static int read_header(Arena *arena, const char *path, IccProfile *ret, Error *err) {
    struct stat status;
    _cleanup_(closep) int fd = file_open_regular(path, &status, err);
    return fd < 0 ? fd : icc_profile_read(arena, icc_source_file(fd, (uint64_t)status.st_size), ret, err);
}

static int check_profiles(Checker *checker, Cli *session, Error *err) {
    _cleanup_(pager_done) Pager pager = {0};
    int connected = cli_pager(session, cli_request(session, ICCMATCH_CHECK, NULL), &pager, err);
    if (connected < 0)
        return connected;
    const Value *item;
    int r;
    while ((r = pager_next(&pager, &item, err)) > 0) {
        _cleanup_(arena_done) Arena arena = {0};
        Problems more = {0};
        IccProfile profile;
        if (cli_has(session, OPTION_JP2) && read_header(&arena, value_get_path(item), &profile, err) >= 0)
            icc_fits_jp2(&arena, &profile, &more);
        VALUE_FOREACH (warning, value_get(checker->of_queues, value_get_string(item, "path")))
            problems_add(&arena, &more, SEVERITY_WARNING, "%s", value_as_string(warning->value));
        report(checker, value_get_path(item), value_get(item, "problems"), &more);
    }
    return r;
}

static void check_for_jp2(Document *document, const SourceSpaces *stated) {
    Arena *arena = &document->arena;
    bool readable = false;
    FOREACH (source, stated) {
        int64_t method = value_get_integer(source->details, "method");
        if (source->profile && method != 3)
            icc_fits_jp2(arena, source->profile, &document->problems);
        if (method > 0 && document->models == MODEL_GREY && source->model > MODEL_GREY)
            problems_add(arena, &document->problems, SEVERITY_ERROR,
                         "a colour box is for %s, but the image has one colour channel; save it as greyscale",
                         model_name(source->model));
        readable |= method == 2 || text_in_list(source->enumerated, "sRGB greyscale sYCC");
    }
    if (document->format != FORMAT_JP2 || readable)
        return;
    problems_add(arena, &document->problems, SEVERITY_ERROR,
                 "it has no colour box that a JP2 reader understands (sRGB, greyscale, sYCC or a restricted "
                 "profile); save it as plain JP2");
    FOREACH (source, stated)
        if (source->profile)
            icc_fits_jp2(arena, source->profile, &document->problems);
}

static void check_document(Checker *checker, const char *path) {
    _cleanup_(part_tree_done) PartTree tree;
    Document *document = &tree.document;
    Error err;
    int r = part_tree_read(path, READ_LENIENTLY | READ_CONTENTS, &tree, &err);
    const char *cause = r < 0 ? startswith(err.message, path) : NULL;
    if (r < 0)
        problems_add(&document->arena, &document->problems, SEVERITY_ERROR, "%s",
                     cause ? cause + 2 : err.message);
    else {
        SourceSpaces stated = {0};
        FOREACH (source, &document->sources)
            LIST_PUSH(&document->arena, &stated, *source);
        FOREACH (source, &document->ignored)
            LIST_PUSH(&document->arena, &stated, *source);
        parts_check_conformance(&tree);
        if (cli_has(checker->cli, OPTION_JP2))
            check_for_jp2(document, &stated);
        FOREACH (source, &stated)
            if (source->profile)
                FOREACH (problem, &source->profile->problems)
                    if (problem->severity == SEVERITY_ERROR)
                        problems_add(&document->arena, &document->problems, SEVERITY_ERROR,
                                     "an embedded profile: %s", problem->explanation.text);
    }
    report(checker, path, NULL, &document->problems);
}

static int check_files(Checker *checker, Error *err) {
    _cleanup_(cli_end_private) Cli private = {0};
    Cli *cli = checker->cli;
    Strings profiles = {0};
    struct stat status;
    FOREACH (word, &cli->words)
        if (stat(*word, &status) < 0)
            return error_errno(err, "check", *word);
    FOREACH (word, &cli->words) {
        _cleanup_(arena_done) Arena arena = {0};
        const char *path = path_absolute(&cli->arena, *word);
        Problems problems = {0};
        IccProfile profile;
        bool named_icc = text_has_suffix(path, ".icc") || text_has_suffix(path, ".icm");
        Format format = document_recognize_file(path);
        int header = read_header(&arena, path, &profile, err);
        /* A saved web page is no PPML job. */
        if (format != FORMAT_UNKNOWN && !(named_icc && (format == FORMAT_PPML || format == FORMAT_FOREIGN)))
            check_document(checker, path);
        else if ((stat(path, &status) == 0 && S_ISDIR(status.st_mode)) || header >= 0)
            strings_add(&cli->arena, &profiles, path);
        else {
            if (!named_icc && header == -ENOEXEC && status.st_size > 0)
                problems_add(&arena, &problems, SEVERITY_ERROR,
                             "it is not an ICC profile, nor a document of a format that iccmatch reads");
            else
                problems_add(&arena, &problems, SEVERITY_ERROR, "%s; replace or remove the file", err->message);
            report(checker, path, NULL, &problems);
        }
    }
    int r = profiles.count > 0 ? cli_begin_private(cli, &profiles, &private, err) : 0;
    return r < 0 || profiles.count == 0 ? r : check_profiles(checker, &private, err);
}

static int check_installed(Checker *checker, Error *err) {
    const Value *status;
    int r = printer_check_facts(checker->cli, &checker->of_queues, err);
    if (r >= 0)
        r = check_profiles(checker, checker->cli, err);
    if (r >= 0)
        r = cli_ask(checker->cli, ICCMATCH_STATUS, NULL, &status, err);
    if (r >= 0)
        checker->errors |=
            print_problems(stderr, "the service: ", value_get(status, "problems"), /* all= */ false);
    return r;
}

int command_check(Cli *cli, Error *err) {
    Checker checker = {.cli = cli};
    int r = cli->words.count > 0 ? check_files(&checker, err) : check_installed(&checker, err);
    if (r < 0)
        return r;
    if (cli_has(cli, OPTION_JSON))
        puts(checker.files > 0 ? "]" : "[]");
    else
        say(stdout, "%zu checked, %zu with findings", checker.files, checker.flagged);
    return checker.errors ? EXIT_NONE : EXIT_ANSWER;
}
