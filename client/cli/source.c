/* The command source, which shows a document's own colour spaces. */
#include "client/cli/output.h"
#include "client/cli/profile-argument.h"
#include "client/cli/session.h"
#include "client/document/read.h"
#include "client/plan/read-parts.h"
#include "icc/restricted.h"

/* One of the document's colour spaces, and the paths of the installed profiles that are that space. */
typedef struct ShownSource {
    const SourceSpace *space;
    Strings installed;
} ShownSource;

typedef LIST(ShownSource) ShownSources;

/* An output intent may have neither a profile nor a name. */
static bool defines_colours(const SourceSpace *space) {
    return space->profile || space->enumerated;
}

static int find_installed_by_id(Cli *cli, IccId id, Strings *paths, Error *err) {
    ProfileInfo profile;
    int r = cli_get_profile(cli, icc_id_digits(&cli->arena, id), &profile, err);
    if (r == -ENOENT || r == -ENOTUNIQ || r == -EACCES)
        return 0;
    if (r < 0)
        return r;

    LIST_PUSH(&cli->arena, paths, profile.summary.path);
    return 0;
}

/* Only the first page of profiles is read. */
static int find_installed_by_name(Cli *cli, const char *name, Strings *paths, Error *err) {
    int r = cli_connect(cli, err);
    if (r < 0)
        return r;

    IccmatchRequest *request = cli_request(cli, ICCMATCH_LIST, NULL);
    iccmatch_request_add_pair(request, "STANDARD_space", name);
    const Value *page;
    r = service_send(&cli->service, &cli->arena, request, &page, err);
    if (r < 0)
        return r;

    ProfileInfos profiles = profile_infos_from_value(&cli->arena, page);
    FOREACH (profile, &profiles)
        LIST_PUSH(&cli->arena, paths, profile->summary.path);
    return 0;
}

static int look_up_sources(Cli *cli, const Document *document, ShownSources *ret, Error *err) {
    FOREACH (space, &document->sources) {
        ShownSource source = {.space = space};
        int r = 0;
        if (space->profile)
            r = find_installed_by_id(cli, space->id, &source.installed, err);
        else if (space->enumerated)
            r = find_installed_by_name(cli, space->enumerated, &source.installed, err);
        if (r < 0)
            return r;

        LIST_PUSH(&cli->arena, ret, source);
    }
    return 0;
}

static const char *embedded_description(const SourceSpace *space) {
    return space->profile ? icc_text_pick(&space->profile->description, NULL) : NULL;
}

static const char *version_text(Arena *arena, const IccProfile *profile) {
    return arena_printf(arena, "%u.%u", profile->major, profile->minor);
}

static Strings untagged_space_names(Arena *arena, const PageColours *colours) {
    Strings names = {0};
    if (colours->untagged & MODEL_GREY)
        LIST_PUSH(arena, &names, "DeviceGray");
    if (colours->untagged & MODEL_RGB)
        LIST_PUSH(arena, &names, "DeviceRGB");
    if (colours->untagged & MODEL_CMYK)
        LIST_PUSH(arena, &names, "DeviceCMYK");
    return names;
}

static Strings other_space_names(Arena *arena, const PageColours *colours) {
    Strings names = {0};
    if (colours->others & OTHER_CAL_GRAY)
        LIST_PUSH(arena, &names, "CalGray");
    if (colours->others & OTHER_CAL_RGB)
        LIST_PUSH(arena, &names, "CalRGB");
    if (colours->others & OTHER_LAB)
        LIST_PUSH(arena, &names, "Lab");
    if (colours->others & OTHER_JPX)
        LIST_PUSH(arena, &names, "JPXDecode");
    return names;
}

static void set_profile_keys(Arena *arena, const IccProfile *profile, Value *object) {
    value_set_string(object, "header_id", icc_id_text(arena, profile->header_id));
    value_set_string(object, "class", icc_class_name(arena, profile->device_class));
    value_set_string(object, "colorspace", icc_signature_text(arena, profile->colorspace));
    value_set_string(object, "pcs", icc_signature_text(arena, profile->pcs));
    value_set_string(object, "version", version_text(arena, profile));
    value_set_integer(object, "size", profile->size);
    value_set_boolean(object, "jp2", icc_fits_jp2(arena, profile, NULL));
}

static const Value *source_to_value(Arena *arena, const ShownSource *source) {
    static const char *const role_names[] = {
        [SOURCE_IMAGE] = "image",
        [SOURCE_INTENT] = "output-intent",
        [SOURCE_DEFAULT] = "default",
        [SOURCE_ICC_BASED] = "icc-based",
    };
    const SourceSpace *space = source->space;

    Value *object = value_object(arena);
    value_set_string(object, "id", icc_id_text(arena, space->id));
    value_set_string(object, "description", embedded_description(space));
    value_set_string(object, "enumerated", space->enumerated);
    value_set_string(object, "role", role_names[space->role]);
    value_set_string(object, "stated_by", space->stated_by);
    value_set_string(object, "model", model_name(space->model));

    if (space->profile)
        set_profile_keys(arena, space->profile, object);
    VALUE_FOREACH (detail, space->details)
        value_set(object, detail->key, detail->value);

    if (space->pages.count > 0) {
        Value *pages = value_set_list(object, "pages");
        FOREACH (page, &space->pages)
            value_append(pages, value_integer(arena, *page));
    }

    value_set(object, "installed", value_strings(arena, &source->installed));
    return object;
}

static const Value *document_to_value(Arena *arena, const Document *document, const ShownSources *sources) {
    Value *object = value_object(arena);
    Value *list = value_set_list(object, "sources");
    FOREACH (source, sources)
        value_append(list, source_to_value(arena, source));

    value_set_string(object, "format", format_name(document->format));
    value_set_string(object, "model", model_name(document->model));
    value_set(object, "image", document->image);

    if (document->format == FORMAT_PDF) {
        Strings untagged = untagged_space_names(arena, &document->colours);
        Strings others = other_space_names(arena, &document->colours);
        value_set(object, "untagged", value_strings(arena, &untagged));
        value_set(object, "other_spaces", value_strings(arena, &others));
        value_set_boolean(object, "complete", document->contents_known);
    }

    problems_render(&document->problems, value_set_list(object, "problems"));
    return object;
}

static const char *source_title(Arena *arena, const SourceSpace *space) {
    if (space->profile)
        return text_or(embedded_description(space), "(no description)");
    if (space->enumerated)
        return arena_printf(arena, "%s (named)", space->enumerated);
    return "(an intent without a profile)";
}

static const char *embedded_profile_text(Arena *arena, const SourceSpace *space) {
    const IccProfile *profile = space->profile;
    const char *class_name = text_or(icc_class_name(arena, profile->device_class), "-");
    const char *colorspace = text_or(icc_signature_text(arena, profile->colorspace), "-");

    return arena_printf(arena, "%s, %s %s, version %s", icc_id_digits(arena, space->id), class_name, colorspace,
                        version_text(arena, profile));
}

static const char *pages_text(Arena *arena, const PageNumbers *pages) {
    Strings numbers = {0};
    FOREACH (page, pages)
        LIST_PUSH(arena, &numbers, arena_printf(arena, "%u", *page));

    return arena_printf(arena, "pages %s", text_excerpt(arena, strings_join(arena, &numbers, ", ")));
}

static void add_source_rows(TextTable *table, const ShownSource *source, size_t number) {
    Arena *arena = &table->arena;
    const SourceSpace *space = source->space;

    TABLE_ROW(table, arena_printf(arena, "Source %zu", number), source_title(arena, space));
    if (space->profile)
        TABLE_ROW(table, "", embedded_profile_text(arena, space));
    TABLE_ROW(table, "", arena_printf(arena, "stated by %s", space->stated_by));
    if (value_count(space->details) > 0)
        TABLE_ROW(table, "", value_to_text(arena, space->details));
    if (space->pages.count > 0)
        TABLE_ROW(table, "", pages_text(arena, &space->pages));

    FOREACH (path, &source->installed)
        TABLE_ROW(table, "", arena_printf(arena, "installed: %s", *path));
    if (source->installed.count == 0 && defines_colours(space))
        TABLE_ROW(table, "", "not installed");
}

static void add_channel_row(TextTable *table, const Value *channel) {
    intmax_t depth = value_get_integer(channel, "depth");
    const char *sign = value_get_integer(channel, "signed") ? "signed" : "unsigned";
    double max_value = value_as_real(value_get(channel, "max_value"), 0);
    double max_sample = value_as_real(value_get(channel, "max_sample"), 0);

    TABLE_ROW(table, "Channel",
              arena_printf(&table->arena, "%jd bits, %s; device value = sample * %g / %.0f", depth, sign,
                           max_value, max_sample));
}

static void add_resolution_row(TextTable *table, const char *label, const Value *resolution) {
    if (!resolution)
        return;

    double horizontal = value_as_real(value_get(resolution, "horizontal_dpi"), 0);
    double vertical = value_as_real(value_get(resolution, "vertical_dpi"), 0);
    TABLE_ROW(table, label, arena_printf(&table->arena, "%g x %g dpi", horizontal, vertical));
}

/* The JPEG 2000 reader describes its image in the form that JSON output has. */
static void add_image_rows(TextTable *table, const Value *image) {
    intmax_t width = value_get_integer(image, "width");
    intmax_t height = value_get_integer(image, "height");
    TABLE_ROW(table, "Size", arena_printf(&table->arena, "%jd x %jd", width, height));

    VALUE_FOREACH (channel, value_get(image, "channels"))
        add_channel_row(table, channel->value);
    add_resolution_row(table, "Captured at", value_get(image, "capture_resolution"));
    add_resolution_row(table, "Display at", value_get(image, "display_resolution"));
}

static void add_names_row(TextTable *table, const char *label, Strings names) {
    TABLE_ROW(table, label, strings_join(&table->arena, &names, ", "));
}

static void print_document(const Document *document, const ShownSources *sources) {
    TextTable table = {0};
    TABLE_ROW(&table, "Format", format_name(document->format));
    if (document->model != MODEL_UNKNOWN)
        TABLE_ROW(&table, "Colours", model_name(document->model));

    for (size_t i = 0; i < sources->count; i++)
        add_source_rows(&table, &sources->items[i], i + 1);

    if (document->colours.untagged)
        add_names_row(&table, "Untagged", untagged_space_names(&table.arena, &document->colours));
    if (document->colours.others)
        add_names_row(&table, "Other spaces", other_space_names(&table.arena, &document->colours));
    if (document->image)
        add_image_rows(&table, document->image);

    table_flush(&table, stdout);
    print_problems(stderr, "", &document->problems, SEVERITY_INFO);
}

/* A PPML job has no colour space, but only its own reader tells whether it is intact. */
static int read_document(const char *path, PartTree *tree, Error *err) {
    if (document_recognise_file(path) == FORMAT_PPML)
        return part_tree_read(path, /* flags= */ 0, tree, err);

    return document_read(path, READ_CONTENTS, &tree->document, err);
}

static void explain_missing_source(const char *path, const Document *document) {
    if (document->colours.others)
        say(stderr, "%s has no profile", path);
    else if (document->ignored.count > 0)
        say(stderr, "%s has no profile and names no colour space that can apply", path);
    else
        say(stderr, "%s has no profile and names no colour space", path);
}

int command_source(Cli *cli, Error *err) {
    const char *path = cli->words.items[0];
    _cleanup_(part_tree_done) PartTree tree = {0};
    int r = read_document(path, &tree, err);
    if (r < 0)
        return r;

    const Document *document = &tree.document;
    ShownSources sources = {0};
    r = look_up_sources(cli, document, &sources, err);
    if (r < 0)
        return r;

    if (cli_has(cli, OPTION_JSON))
        print_json(document_to_value(&cli->arena, document, &sources));
    else
        print_document(document, &sources);

    FOREACH (space, &document->sources)
        if (defines_colours(space))
            return EXIT_ANSWER;

    explain_missing_source(path, document);
    return EXIT_NONE;
}
