#include "tests/fuzz/targets.h"

#include <sys/mman.h>

#include "base/encoding.h"
#include "base/file.h"
#include "base/json.h"
#include "base/text.h"
#include "client/document/source-profile.h"
#include "client/plan/conformance.h"
#include "client/plan/needs.h"
#include "client/plan/read-parts.h"
#include "daemon/api/method-call.h"
#include "daemon/facts/gather.h"
#include "daemon/store/csv-table-write.h"
#include "daemon/store/table-papers.h"
#include "icc/fitness.h"
#include "icc/restricted.h"
#include "icc/writer.h"
#if HAVE_CUPS
#include "client/cups/ppd/hook.h"
#include "client/cups/ppd/menu.h"
#include "client/install/download.h"
#endif

#define REQUIRE(condition) ((condition) ? (void)0 : (fputs("failed: " #condition "\n", stderr), abort()))

static Catalog catalog;
static Error err;

/* Some parsers take a path. */
static const char *as_file(Span input) {
    static char path[32];
    static int fd = -1;
    if (fd < 0)
        fd = memfd_create("input", MFD_CLOEXEC);
    snprintf(path, sizeof path, "/proc/self/fd/%d", fd);
    REQUIRE(ftruncate(fd, 0) == 0 && lseek(fd, 0, SEEK_SET) == 0 && file_write_all(fd, input) == 0);
    return path;
}

/* What is written from what was read must read the same. */
static int rewrite(Arena *arena, const IccProfile *profile) {
    _cleanup_(buffer_done) Buffer meta = {0}, psid = {0}, pseq = {0}, out = {0};
    IccProfile again;
    int r = icc_dict_write(&profile->meta, &meta, &err);
    if (r >= 0)
        r = icc_psid_write(&profile->psid, &psid, &err);
    if (r >= 0)
        r = icc_pseq_write(&profile->pseq, profile->major, &pseq, &err);
    IccReplacement tags[] = {{fourcc("meta"), buffer_span(&meta)},
                             {fourcc("psid"), buffer_span(&psid)},
                             {fourcc("pseq"), buffer_span(&pseq)}};
    if (r >= 0)
        r = icc_profile_rewrite(profile, &(IccReplacements){tags, 3, 3}, &out, &err);
    if (r >= 0)
        r = icc_profile_read(arena, icc_source_memory(buffer_span(&out)), &again, &err);
    if (r < 0 || again.malformed)
        return r;
    REQUIRE(again.psid.count == profile->psid.count && again.pseq.count == profile->pseq.count);
    REQUIRE(icc_id_equal(again.header_id, icc_profile_id(&again)));
    return 0;
}

static int fuzz_profile(Span input) {
    _cleanup_(arena_done) Arena arena = {0};
    IccProfile profile;
    int r = icc_profile_read(&arena, icc_source_memory(input), &profile, &err);
    if (r < 0)
        return r;
    FOREACH (entry, &profile.meta.entries)
        REQUIRE(utf8_is_valid(entry->name) && utf8_is_valid(text_or(entry->value, "")));
    IccSpaceSignature space;
    if ((r = icc_profile_examine(&arena, &profile, &err)) < 0 ||
        (r = icc_space_signature(&profile, &space, &err)) < 0)
        return r;
    IccSpaceSignature copy = icc_space_parse(icc_space_format(&arena, &space));
    REQUIRE(arena.failed || !space.colorspace || icc_same_space(&space, &copy));
    icc_fits_jp2(&arena, &profile, &profile.problems);
    GatheredFacts gathered =
        gather_facts(catalog.registry, &arena,
                     &(FactSources){.profile = &profile, .file_name = "P900_PhotoRag.icc"}, &profile.problems);
    terms_of_record(catalog.registry, &arena,
                    &(IndexRecord){.path = "fuzzed.icc", .flags = RECORD_PROFILE, .facts = gathered.facts});
    return arena.failed ? -ENOMEM : rewrite(&arena, &profile);
}

/* Lines of NAME=VALUE, as conditions and as a profile's file name. */
static int fuzz_query(Span input) {
    static const MethodHandler operations[] = {api_select, api_list, api_find_links};
    _cleanup_(arena_done) Arena arena = {0};
    _cleanup_(buffer_done) Buffer json = {0};
    const char *text = arena_strndup(&arena, input.size > 0 ? (const char *)input.data : "", input.size);
    Strings lines = strings_split(&arena, text, "\n");
    Value *conditions = value_object(&arena), *options = value_object(&arena);
    int r = 0;
    gather_facts(catalog.registry, &arena,
                 &(FactSources){.profile = &(IccProfile){.device_class = fourcc("prtr")}, .file_name = text},
                 &(Problems){0});
    FOREACH (line, &lines) {
        const char *equals = strchrnul(*line, '=');
        if (*equals)
            value_set_string(
                conditions, text_escape_invalid(&arena, arena_strndup(&arena, *line, (size_t)(equals - *line))),
                equals + 1);
        else
            value_set_boolean(options, *line, true);
    }
    for (size_t i = 0; i < ELEMENTSOF(operations) && r >= 0 && !arena.failed; i++) {
        Value *arguments = value_list(&arena);
        for (LinkEnd end = 0; end < N_LINK_ENDS && operations[i] == api_find_links; end++)
            value_append(arguments, value_string(&arena, end == LINK_SOURCE ? "sRGB" : ""));
        value_append(arguments, conditions);
        MethodCall call = {.catalog = &catalog,
                           .arena = &arena,
                           .arguments = arguments,
                           .options = options,
                           .results = value_list(&arena)};
        if (!arena.failed)
            r = operations[i](&call, &err);
        json_format(&json, call.results);
    }
    free(TAKE(catalog.list_position.path));
    postings_done(&catalog.index.postings);
    if (sql_check(&catalog.index.database, &err) < 0 || arena.failed)
        r = -ENOMEM;
    catalog.index.database.status = SQLITE_OK;
    return r;
}

static int fuzz_table(Span input) {
    _cleanup_(arena_done) Arena arena = {0};
    _cleanup_(buffer_done) Buffer out = {0};
    const char *text;
    AssignmentTable table;
    int r = encoding_decode_file(&arena, input, NULL, &text, &err);
    if (r >= 0)
        r = assignment_table_parse(catalog.registry, &arena, text, input.size % 2, &table, &err);
    if (r >= 0)
        r = table_papers_mark_rows(catalog.registry, &arena, &table, &err);
    if (r >= 0)
        r = table_papers_collect(catalog.registry, &arena, &table, &(TablePapers){0}, &err);
    if (r < 0)
        return r;
    assignment_table_write_header(catalog.registry, &arena, &table, &out);
    FOREACH (row, &table.rows)
        assignment_table_write_row(catalog.registry, &arena, &table, row, &(Facts){0}, &out);
    return buffer_check(&out, &err);
}

/* The line formats: the configuration, plan rules, and PPD files. */
static int fuzz_lines(Span input) {
    _cleanup_(arena_done) Arena arena = {0};
    DaemonSettings settings;
    const char *text;
    PlanRules rules;
    if (daemon_settings_load(&(DaemonArguments){.config = as_file(input)}, &settings, &err) >= 0)
        daemon_settings_done(&settings);
#if HAVE_CUPS
    _cleanup_(buffer_done) Buffer enabled = {0}, disabled = {0}, copy = {0};
    if (input.size > 0 && !memmem(input.data, input.size, "iccmatch", 8) &&
        hook_add(&arena, input,
                 (HookSettings){"/filter", true, true, menu_lines(&arena, input, &(Menu){.paper = NULL})},
                 &enabled, &(Strings){0}, &err) >= 0) {
        hook_remove(buffer_span(&enabled), &disabled);
        REQUIRE(disabled.failed ||
                (disabled.size == input.size && span_matches(input, 0, buffer_text(&disabled), disabled.size)));
    }
#endif
    int r = encoding_decode_file(&arena, input, NULL, &text, &err);
    return r < 0 ? r : rules_parse(&arena, text, &rules, &err);
}

static int fuzz_archive(Span input) {
#if HAVE_CUPS
    _cleanup_(staging_done) StagingArea staging = {0};
    int r = download_stage_bytes(&staging, "a.zip", input, &err);
    FOREACH (one, &staging.files)
        REQUIRE(staging.arena.failed || !one->id ||
                (*one->name != '.' && !strchr(one->name, '/') && utf8_is_valid(one->name)));
    return r;
#else
    return (int)(input.size & 0);
#endif
}

static int fuzz_document(Span input) {
    _cleanup_(part_tree_done) PartTree tree;
    const PartNeeds *needs;
    PlanRules rules;
    int r = part_tree_read(as_file(input), READ_LENIENTLY | READ_CONTENTS, &tree, &err);
    if (r >= 0)
        r = rules_parse(&tree.document.arena, "ProductType=Cover Side=* -> finish=gl\nStock=* -> paper=$value",
                        &rules, &err);
    if (r < 0)
        return r;
    FOREACH (source, &tree.document.sources) {
        const IccProfile *profile;
        r = source_profile(&tree.document.arena, &tree.document, source, &profile, &err);
        REQUIRE(r >= 0 ? !profile->damaged : r == -ENOMEM || !source->numbers);
    }
    parts_check_conformance(&tree);
    return needs_of_parts(&tree, &rules, &needs, &err);
}

FuzzTarget fuzz_target(const char *name) {
    static const struct {
        const char *name;
        FuzzTarget run;
    } targets[] = {
        {"profile", fuzz_profile},
        {"query", fuzz_query},
        {"table", fuzz_table},
        {"lines", fuzz_lines},
        {"archive", fuzz_archive},
        /* One reader, with a body of inputs for each kind. */
        {"image", fuzz_document},
        {"photo", fuzz_document},
        {"heif", fuzz_document},
        {"jxl", fuzz_document},
        {"pdf", fuzz_document},
        {"ppml", fuzz_document},
    };
    static const char *folder;
    static DaemonArguments arguments = {.mode = MODE_PRIVATE,
                                        .directories = {&folder, 1, 1},
                                        .config = "/dev/null",
                                        .state = "/nonexistent",
                                        .no_index = true};
    folder = text_or(getenv("ICCMATCH_FUZZ_PROFILES"), "/nonexistent");
    REQUIRE(catalog_open(&catalog, &arguments, &err) >= 0);
    while (catalog_work(&catalog, 0, /* hold_next_pass= */ false))
        continue;
    for (size_t i = 0; i < ELEMENTSOF(targets); i++)
        if (streq(targets[i].name, name))
            return targets[i].run;
    fprintf(stderr, "no fuzz target is called '%s'\n", text_or(name, ""));
    exit(EXIT_FAILURE);
}
