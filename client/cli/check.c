/* The command check. A service checks profiles, and documents are checked here. */
#include "base/file.h"
#include "client/cli/output.h"
#include "client/cli/queue-facts.h"
#include "client/cli/session.h"
#include "client/plan/conformance.h"
#include "client/plan/read-parts.h"
#include "icc/restricted.h"

/* The methods by which a JPEG 2000 colour box can hold a profile. */
#define COLOUR_METHOD_RESTRICTED_ICC 2
#define COLOUR_METHOD_ANY_ICC 3

typedef struct CheckCommand {
    Cli *cli;
    QueueWarnings queue_warnings;
    size_t files;
    size_t files_with_findings; /* those that have a warning or an error */
    bool has_errors;
} CheckCommand;

static Severity worst_severity(const Problems *problems) {
    Severity worst = SEVERITY_INFO;
    FOREACH (problem, problems)
        worst = MAX(worst, problem->severity);
    return worst;
}

/* Prints one file's problems, and counts it. */
static void report_file(CheckCommand *check, const char *path, const Problems *problems) {
    _cleanup_(arena_done) Arena scratch = {0};
    const Cli *cli = check->cli;

    if (cli_has(cli, OPTION_JSON)) {
        Value *item = value_object(&scratch);
        value_set_path(item, path);
        problems_render(problems, value_set_list(item, "problems"));
        print_json_list_item(check->files, item);
    } else {
        bool wants_all = cli_has(cli, OPTION_ALL) || cli->words.count > 0;
        Severity least = wants_all ? SEVERITY_INFO : SEVERITY_WARNING;
        print_problems(stdout, arena_printf(&scratch, "%s: ", path), problems, least);
    }

    Severity worst = worst_severity(problems);
    check->files++;
    if (worst >= SEVERITY_WARNING)
        check->files_with_findings++;
    if (worst == SEVERITY_ERROR)
        check->has_errors = true;
}

static int read_profile_header(Arena *arena, const char *path, IccProfile *ret, Error *err) {
    struct stat status;
    _cleanup_(closep) int fd = file_open_regular(path, &status, err);
    if (fd < 0)
        return fd;

    return icc_profile_read(arena, icc_source_file(fd, (uint64_t)status.st_size), ret, err);
}

static void add_queue_warnings(const CheckCommand *check, Arena *arena, const char *path, Problems *problems) {
    FOREACH (warning, &check->queue_warnings) {
        if (!streq(warning->path, path))
            continue;

        problems_append(arena, problems, SEVERITY_WARNING, warning->explanation);
        warning->is_reported = true;
    }
}

/* Returns the problems of a profile that the service does not look for. */
static Problems further_problems(const CheckCommand *check, Arena *arena, const FileProblems *file) {
    Problems problems = {0};

    IccProfile profile;
    if (cli_has(check->cli, OPTION_JP2) &&
        read_profile_header(arena, file->exact_path, &profile, &(Error){0}) >= 0)
        icc_fits_jp2(arena, &profile, &problems);

    add_queue_warnings(check, arena, file->path, &problems);
    return problems;
}

/* These are about profiles that papers have, and that are not installed. */
static void report_remaining_warnings(CheckCommand *check) {
    FOREACH (warning, &check->queue_warnings) {
        if (warning->is_reported)
            continue;

        Problems problems = {0};
        add_queue_warnings(check, &check->cli->arena, warning->path, &problems);
        report_file(check, warning->path, &problems);
    }
}

/* Reports on every file that the session's service has. */
static int check_profiles(CheckCommand *check, Cli *session, Error *err) {
    _cleanup_(pager_done) Pager pager = {0};
    int r = cli_pager(session, cli_request(session, ICCMATCH_CHECK, NULL), &pager, err);
    if (r < 0)
        return r;

    const Value *item;
    while ((r = pager_next(&pager, &item, err)) > 0) {
        _cleanup_(arena_done) Arena scratch = {0};
        FileProblems file = file_problems_from_value(&scratch, item);
        Problems further = further_problems(check, &scratch, &file);
        FOREACH (problem, &further)
            LIST_PUSH(&scratch, &file.problems, *problem);
        if (scratch.failed)
            return error_memory(err);

        report_file(check, file.exact_path, &file.problems);
    }

    if (r >= 0)
        report_remaining_warnings(check);
    return r;
}

static void check_document_for_jp2(Document *document, const SourceSpaces *stated) {
    Arena *arena = &document->arena;
    bool has_plain_jp2_box = false;

    FOREACH (source, stated) {
        /* The method is 0 for a source that is no colour box. */
        int64_t method = value_get_integer(source->details, "method");
        if (source->profile && method != COLOUR_METHOD_ANY_ICC)
            icc_fits_jp2(arena, source->profile, &document->problems);

        if (method > 0 && document->models == MODEL_GREY && source->model > MODEL_GREY)
            PROBLEM_ADD(
                arena, &document->problems, SEVERITY_ERROR, "jp2-colour-box-not-grey",
                "a colour box is for {model}, but the image has one colour channel; save it as greyscale",
                model_name(source->model));

        if (method == COLOUR_METHOD_RESTRICTED_ICC || text_in_list(source->enumerated, "sRGB greyscale sYCC"))
            has_plain_jp2_box = true;
    }
    if (document->format != FORMAT_JP2 || has_plain_jp2_box)
        return;

    PROBLEM_ADD(arena, &document->problems, SEVERITY_ERROR, "jp2-no-usable-colour-box",
                "it has no colour box that a JP2 reader understands (sRGB, greyscale, sYCC or a restricted "
                "profile); save it as plain JP2");
    FOREACH (source, stated)
        if (source->profile)
            icc_fits_jp2(arena, source->profile, &document->problems);
}

static void add_embedded_profile_errors(Document *document, const IccProfile *profile) {
    Arena *arena = &document->arena;

    FOREACH (problem, &profile->problems) {
        if (problem->severity != SEVERITY_ERROR)
            continue;

        Explanation explanation =
            EXPLAIN(arena, "embedded-profile-error", "an embedded profile: {cause}", problem->explanation.text);
        explanation_add_argument(arena, &explanation, "cause_code", problem->explanation.code);
        problems_append(arena, &document->problems, SEVERITY_ERROR, explanation);
    }
}

/* Adds to the problems that reading the document has found. */
static void examine_document(const Cli *cli, PartTree *tree) {
    Document *document = &tree->document;
    SourceSpaces stated = {0};
    FOREACH (source, &document->sources)
        LIST_PUSH(&document->arena, &stated, *source);
    FOREACH (source, &document->ignored)
        LIST_PUSH(&document->arena, &stated, *source);

    parts_check_conformance(tree);
    if (cli_has(cli, OPTION_JP2))
        check_document_for_jp2(document, &stated);
    FOREACH (source, &stated)
        if (source->profile)
            add_embedded_profile_errors(document, source->profile);
}

static void check_document(CheckCommand *check, const char *path) {
    _cleanup_(part_tree_done) PartTree tree;
    Document *document = &tree.document;
    Error failure;

    if (part_tree_read(path, READ_LENIENTLY | READ_CONTENTS, &tree, &failure) >= 0) {
        examine_document(check->cli, &tree);
    } else {
        /* The readers put the path in front of most messages, and the report does so too. */
        const char *without_path = startswith(startswith(failure.message, path), ": ");
        PROBLEM_ADD(&document->arena, &document->problems, SEVERITY_ERROR, "document-unreadable", "{cause}",
                    text_or(without_path, failure.message));
    }

    report_file(check, path, &document->problems);
}

static bool is_to_be_checked_as_document(const char *path) {
    DocumentFormat format = document_recognise_file(path);

    /* A web page that was saved in a profile's place is no PPML job. */
    if (format == FORMAT_PPML || format == FORMAT_FOREIGN)
        return !icc_has_profile_suffix(path);
    return format != FORMAT_UNKNOWN;
}

/* Reports on a file that is neither a document nor a profile, and returns true. Returns false for a profile or
 * a folder, which are a daemon's to check. */
static bool report_if_unusable(CheckCommand *check, const char *path) {
    struct stat status = {0};
    if (stat(path, &status) == 0 && S_ISDIR(status.st_mode))
        return false;

    _cleanup_(arena_done) Arena scratch = {0};
    IccProfile profile;
    Error failure;
    int r = read_profile_header(&scratch, path, &profile, &failure);
    if (r >= 0)
        return false;

    Problems problems = {0};
    if (r != -ENOEXEC)
        PROBLEM_ADD(&scratch, &problems, SEVERITY_ERROR, "file-unusable", "{cause}; replace or remove the file",
                    failure.message);
    else if (icc_has_profile_suffix(path) || status.st_size == 0)
        PROBLEM_ADD(&scratch, &problems, SEVERITY_ERROR, "not-a-profile", "{cause}; replace or remove the file",
                    failure.message);
    else
        PROBLEM_ADD(&scratch, &problems, SEVERITY_ERROR, "format-unknown",
                    "it is not an ICC profile, nor a document of a format that iccmatch reads");

    report_file(check, path, &problems);
    return true;
}

static int check_named_files(CheckCommand *check, Error *err) {
    Cli *cli = check->cli;
    FOREACH (word, &cli->words) {
        struct stat status;
        if (stat(*word, &status) < 0)
            return error_errno(err, "check", *word);
    }

    Strings paths_for_daemon = {0};
    FOREACH (word, &cli->words) {
        const char *path = path_absolute(&cli->arena, *word);
        if (is_to_be_checked_as_document(path))
            check_document(check, path);
        else if (!report_if_unusable(check, path))
            strings_add(&cli->arena, &paths_for_daemon, path);
    }
    if (paths_for_daemon.count == 0)
        return 0;

    _cleanup_(cli_end_private) Cli private = {0};
    int r = cli_begin_private(cli, &paths_for_daemon, &private, err);
    if (r < 0)
        return r;

    return check_profiles(check, &private, err);
}

static int check_installed(CheckCommand *check, Error *err) {
    Cli *cli = check->cli;
    int r = check_queue_facts(cli, /* only= */ NULL, &check->queue_warnings, err);
    if (r < 0)
        return r;

    r = check_profiles(check, cli, err);
    if (r < 0)
        return r;

    ServiceStatus status;
    r = service_get_status(&cli->service, &cli->arena, &status, err);
    if (r < 0)
        return r;

    print_problems(stderr, "the service: ", &status.problems, SEVERITY_WARNING);
    if (worst_severity(&status.problems) == SEVERITY_ERROR)
        check->has_errors = true;
    return 0;
}

int command_check(Cli *cli, Error *err) {
    CheckCommand check = {.cli = cli};
    int r = cli->words.count > 0 ? check_named_files(&check, err) : check_installed(&check, err);
    if (r < 0)
        return r;

    if (cli_has(cli, OPTION_JSON))
        print_json_list_end(check.files);
    else
        say(stdout, "%zu checked, %zu with findings", check.files, check.files_with_findings);
    return check.has_errors ? EXIT_NONE : EXIT_ANSWER;
}
