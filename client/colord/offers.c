#include "client/colord/offers.h"

#include "base/hash.h"
#include "base/text.h"
#include "client/common/paper-service.h"
#include "client/cups/ppd/hook.h"
#include "client/cups/queue/colord-device.h"
#include "client/cups/queue/job-paper.h"
#include "client/cups/queue/loaded-paper.h"
#include "client/cups/queue/simulate.h"
#include "client/lookup/job-request.h"

#define WILDCARD "*"
#define QUEUE_HASH_MASK 0xffff

/* The fields of a qualifier, which are also the axes that axes_of_qualifiers() gives. */
typedef enum QualifierField {
    FIELD_COLOUR_MODEL,
    FIELD_MEDIUM,
    FIELD_RESOLUTION,
} QualifierField;

/* How close a row of the matrix is to the queue's defaults. A row is the cells of one colour model and medium,
 * with a cell for each resolution. */
typedef enum RowRank {
    ROW_OTHER_MEDIUM,
    ROW_DEFAULT_MEDIUM,   /* It has the default medium, but another colour model. */
    ROW_DEFAULT_SETTINGS, /* It has the default medium and the default colour model. */
} RowRank;

typedef struct OfferBuilder {
    Arena *arena;
    const Queue *queue;
    MatrixAxes axes;
    MatrixCells cells;
    PaperInfos papers;
    const PaperInfo
        *loaded; /* the paper that a job with the queue's defaults gets because it is loaded, or NULL */
    Offers offers;
} OfferBuilder;

/* GNOME's panel reads a title as markup and GTK's dialog does not, so escaping would be wrong for one of them.
 * The characters of markup are replaced by others that look like them. */
static const char *without_markup(Arena *arena, const char *text) {
    _cleanup_(buffer_done) Buffer out = {0};

    for (const char *byte = text_printable(arena, text); *byte; byte++) {
        if (*byte == '&')
            buffer_add_text(&out, "＆");
        else if (*byte == '<')
            buffer_add_text(&out, "‹");
        else if (*byte == '>')
            buffer_add_text(&out, "›");
        else
            buffer_add_char(&out, *byte);
    }
    return buffer_to_arena(&out, arena);
}

static void add_offer(OfferBuilder *builder, const char *qualifier, const ProfileSummary *profile,
                      const char *title) {
    Arena *arena = builder->arena;
    const char *queue = builder->queue->name;

    /* colord turns every odd character of an ID into '_', so the hash is what keeps IDs apart. */
    Hash hash = hash_text(HASH_SEED, queue);
    hash = hash_text(hash, qualifier);
    hash = hash_text(hash, profile->id);

    Offer offer = {
        .id = arena_printf(arena, COLORD_OFFER_PREFIX "-%s-%s-%016jx", queue, qualifier, (uintmax_t)hash),
        .qualifier = qualifier,
        .path = profile->exact_path,
        .title = without_markup(arena, title),
    };
    LIST_PUSH(arena, &builder->offers, offer);
}

static bool has_odd_characters(const char *name) {
    for (const char *byte = name; *byte; byte++)
        if (!is_digit(*byte) && !is_lower(to_lower(*byte)) && *byte != '_')
            return true;
    return false;
}

static const MatrixAxis *axis_of_field(const OfferBuilder *builder, QualifierField field) {
    return &builder->axes.items[field];
}

static void add_placeholder(OfferBuilder *builder, const char *qualifier, const char *media) {
    Arena *arena = builder->arena;

    /* colormgr shows this ID, so it gets a hash only where colord could confuse the names of two queues. */
    const char *queue = builder->queue->name;
    if (has_odd_characters(queue))
        queue =
            arena_printf(arena, "%s %04x", queue, (unsigned)(hash_text(HASH_SEED, queue) & QUEUE_HASH_MASK));

    const char *id = arena_printf(arena, COLORD_OFFER_PREFIX ": no profile for %s on %s", media, queue);

    /* GTK shows this title whichever paper is chosen, since it asks colord by neither paper nor medium. */
    const char *title = "Set by iccmatch for each paper";
    if (axis_of_field(builder, FIELD_MEDIUM)->option)
        title = arena_printf(arena, "%s (none for %s)", title, media);

    Offer offer = {
        .id = without_markup(arena, id),
        .qualifier = qualifier,
        .title = without_markup(arena, title),
    };
    LIST_PUSH(arena, &builder->offers, offer);
}

/* Returns what stands for the cell in one field of a qualifier. */
static const char *field_value(const OfferBuilder *builder, const MatrixCell *cell, QualifierField field) {
    return axis_of_field(builder, field)->option ? cell->choices[field] : WILDCARD;
}

static bool has_default_choice(const OfferBuilder *builder, const MatrixCell *cell, QualifierField field) {
    const MatrixAxis *axis = axis_of_field(builder, field);
    return !axis->option || streq(cell->choices[field], axis->default_choice);
}

static const char *choice_label(const OfferBuilder *builder, const MatrixCell *cell, QualifierField field) {
    const char *option = axis_of_field(builder, field)->option;

    const ppd_choice_t *choice = NULL;
    if (option)
        choice = ppdFindChoice(ppdFindOption(builder->queue->ppd, option), cell->choices[field]);
    return choice ? choice->text : "any medium";
}

static const PaperInfo *paper_of_cell(const OfferBuilder *builder, const MatrixCell *cell) {
    return cell->profile ? paper_of_match(&builder->papers, answer_best(&cell->answer)) : NULL;
}

static const char *title_of_cell(const OfferBuilder *builder, const MatrixCell *cell, const char *resolution) {
    Arena *arena = builder->arena;

    const PaperInfo *paper = paper_of_cell(builder, cell);
    const char *name = paper ? paper->label : text_or(cell->profile->description, "A profile");

    /* An offer that a person has chosen keeps its title, which must therefore stay true after unloading. */
    bool is_loaded = paper && paper == builder->loaded && has_default_choice(builder, cell, FIELD_MEDIUM);
    Strings settings = {0};
    if (is_loaded)
        LIST_PUSH(arena, &settings, "while it is loaded");
    else
        LIST_PUSH(arena, &settings, arena_printf(arena, "for %s", choice_label(builder, cell, FIELD_MEDIUM)));

    if (!has_default_choice(builder, cell, FIELD_COLOUR_MODEL))
        LIST_PUSH(arena, &settings, choice_label(builder, cell, FIELD_COLOUR_MODEL));
    if (!streq(resolution, WILDCARD))
        LIST_PUSH(arena, &settings, resolution);

    return arena_printf(arena, "%s, %s", name, strings_join(arena, &settings, ", "));
}

static const char *qualifier_of_cell(const OfferBuilder *builder, const MatrixCell *cell, const char *medium,
                                     const char *resolution) {
    const char *colour_model = field_value(builder, cell, FIELD_COLOUR_MODEL);
    return arena_printf(builder->arena, "%s.%s.%s", colour_model, medium, resolution);
}

static void add_cell(OfferBuilder *builder, const MatrixCell *cell, const char *medium,
                     const char *resolution) {
    if (!cell->profile)
        return;

    const char *qualifier = qualifier_of_cell(builder, cell, medium, resolution);
    add_offer(builder, qualifier, cell->profile, title_of_cell(builder, cell, resolution));
}

static size_t row_length(const OfferBuilder *builder) {
    return axis_of_field(builder, FIELD_RESOLUTION)->choices.count;
}

static bool row_is_uniform(const OfferBuilder *builder, const MatrixCell *row) {
    for (size_t i = 1; i < row_length(builder); i++)
        if (!streq(cell_profile_id(&row[0]), cell_profile_id(&row[i])))
            return false;
    return true;
}

/* Adds the row's profiles, with `medium` in their qualifiers. */
static void add_row(OfferBuilder *builder, const MatrixCell *row, const char *medium) {
    /* Where every resolution has the same profile, one offer serves all. */
    if (row_is_uniform(builder, row)) {
        add_cell(builder, &row[0], medium, WILDCARD);
        return;
    }

    for (size_t i = 0; i < row_length(builder); i++)
        add_cell(builder, &row[i], medium, field_value(builder, &row[i], FIELD_RESOLUTION));
}

static RowRank rank_of_row(const OfferBuilder *builder, const MatrixCell *row) {
    if (!has_default_choice(builder, row, FIELD_MEDIUM))
        return ROW_OTHER_MEDIUM;
    if (!has_default_choice(builder, row, FIELD_COLOUR_MODEL))
        return ROW_DEFAULT_MEDIUM;
    return ROW_DEFAULT_SETTINGS;
}

/* GTK's queries have the output mode where those of filters have the medium. Returns the default output mode,
 * or NULL if the queue has none or the offers for its media answer such a query already. */
static const char *output_mode_as_medium(const OfferBuilder *builder) {
    const ppd_option_t *modes = ppdFindOption(builder->queue->ppd, "OutputMode");
    const MatrixAxis *media = axis_of_field(builder, FIELD_MEDIUM);
    if (!modes || !media->option || strings_contain(&media->choices, modes->defchoice))
        return NULL;

    return modes->defchoice;
}

static void add_rows_of_rank(OfferBuilder *builder, RowRank rank) {
    const char *output_mode = output_mode_as_medium(builder);

    for (size_t i = 0; i < builder->cells.count; i += row_length(builder)) {
        const MatrixCell *row = &builder->cells.items[i];
        if (rank_of_row(builder, row) != rank)
            continue;

        const char *medium = field_value(builder, row, FIELD_MEDIUM);
        size_t count_before = builder->offers.count;
        add_row(builder, row, medium);

        /* The newest offer must stand for the defaults, even if they have no profile. */
        bool has_no_profile = builder->offers.count == count_before;
        if (rank == ROW_DEFAULT_SETTINGS && has_no_profile)
            add_placeholder(builder, qualifier_of_cell(builder, row, medium, WILDCARD),
                            choice_label(builder, row, FIELD_MEDIUM));

        if (rank != ROW_OTHER_MEDIUM && output_mode)
            add_row(builder, row, output_mode);
    }
}

static bool is_paper_of_any_cell(const OfferBuilder *builder, const PaperInfo *paper) {
    FOREACH (cell, &builder->cells)
        if (paper_of_cell(builder, cell) == paper)
            return true;
    return false;
}

/* No qualifier can name a paper. So a paper that no settings select gets a qualifier that nothing asks for. */
static void add_menu_only_papers(OfferBuilder *builder) {
    FOREACH (paper, &builder->papers) {
        if (!paper_is_installed(paper) || is_paper_of_any_cell(builder, paper))
            continue;

        const char *qualifier = arena_printf(builder->arena, "Paper.%s." WILDCARD, paper->keyword);
        const char *title = arena_printf(builder->arena, "%s, from the Paper menu", paper->label);
        add_offer(builder, qualifier, paper_profile(paper), title);
    }
}

static void add_all_offers(OfferBuilder *builder) {
    /* Dialogs fall back on ever vaguer queries, and would end at another paper's profile. This placeholder
     * answers their first query, wherever no newer offer does. */
    add_placeholder(builder, WILDCARD "." WILDCARD "." WILDCARD, "other media");
    add_menu_only_papers(builder);

    /* The defaults come last. Panels tick the newest offer, and GTK shows it, since it leaves the medium open.
     */
    add_rows_of_rank(builder, ROW_OTHER_MEDIUM);
    add_rows_of_rank(builder, ROW_DEFAULT_MEDIUM);
    add_rows_of_rank(builder, ROW_DEFAULT_SETTINGS);
}

static const char *options_of_cell(const OfferBuilder *builder, Arena *arena, const MatrixCell *cell) {
    Pairs options = {0};
    for (size_t i = 0; i < builder->axes.count; i++)
        if (builder->axes.items[i].option)
            LIST_PUSH(arena, &options, (Pair){builder->axes.items[i].option, cell->choices[i]});
    return options_text(arena, &options);
}

/* Asks again for a cell whose job the filter would set up for a loaded paper, and gives whether it is one. */
static int refill_cell_if_loaded(OfferBuilder *builder, const ServiceProxy *service, MatrixCell *cell,
                                 bool *ret_is_loaded, Error *err) {
    /* A driver may have thousands of cells, so only the answer is kept. */
    _cleanup_(arena_done) Arena scratch = {0};
    Arena *arena = &scratch;
    const Queue *queue = builder->queue;
    const char *options = options_of_cell(builder, arena, cell);

    const PaperInfo *loaded;
    int r = loaded_paper_for_job(service, arena, queue, &builder->papers, options, &loaded, err);
    *ret_is_loaded = loaded != NULL;
    if (r < 0 || !loaded)
        return r;

    PaperOptions paper;
    r = paper_options_for_job(service, arena, queue, &builder->papers, options, &paper, err);
    if (r < 0)
        return r;

    const char *from_paper =
        paper_options_for_renderer(arena, buffer_span(&queue->text), paper.options, paper.uncorrected);
    Job job = job_simulate(arena, queue, arena_printf(arena, "%s %s", options, from_paper));
    if (arena->failed || job.output.model == MODEL_UNKNOWN)
        return arena_check(arena, err);

    r = job_select(service, builder->arena, &job, &cell->answer, err);
    if (r < 0)
        return r;

    const Match *best = answer_best(&cell->answer);
    cell->profile = best ? &best->profile : NULL;
    return 0;
}

static int refill_row_if_loaded(OfferBuilder *builder, const ServiceProxy *service, MatrixCell *row,
                                Error *err) {
    /* The resolution has no say in which paper a job gets, but a PPD may put another option in its place. */
    bool cells_are_alike = streq(axis_of_field(builder, FIELD_RESOLUTION)->option, "Resolution");

    for (size_t i = 0; i < row_length(builder); i++) {
        bool is_loaded;
        int r = refill_cell_if_loaded(builder, service, &row[i], &is_loaded, err);
        if (r < 0 || (cells_are_alike && !is_loaded))
            return r;
    }
    return 0;
}

static int apply_loaded_paper(OfferBuilder *builder, const ServiceProxy *service, Error *err) {
    int r = loaded_paper_for_job(service, builder->arena, builder->queue, &builder->papers, /* options= */ "",
                                 &builder->loaded, err);
    if (r < 0 || !builder->loaded)
        return r;

    for (size_t i = 0; i < builder->cells.count; i += row_length(builder)) {
        r = refill_row_if_loaded(builder, service, &builder->cells.items[i], err);
        if (r < 0)
            return r;
    }
    return 0;
}

/* Sets the builder's axes, cells and papers. Fails with -E2BIG if the queue has too many combinations. */
static int ask_service(OfferBuilder *builder, const ServiceProxy *service, const char *name, Error *err) {
    Arena *arena = builder->arena;
    builder->axes = axes_of_qualifiers(arena, builder->queue->ppd);
    if (arena->failed)
        return error_memory(err);

    int r = option_matrix_fill(service, arena, builder->queue, &builder->axes, /* options= */ "",
                               &builder->cells, err);
    if (r < 0)
        return r;

    r = service_list_papers_if_known(service, arena, name, &builder->papers, err);
    if (r < 0)
        return r;

    return apply_loaded_paper(builder, service, err);
}

static bool has_any_profile(const OfferBuilder *builder) {
    FOREACH (cell, &builder->cells)
        if (cell->profile)
            return true;
    return builder->papers.count > 0;
}

static const char *qualifier_format(const OfferBuilder *builder) {
    Strings options = {0};
    FOREACH (axis, &builder->axes)
        LIST_PUSH(builder->arena, &options, text_or(axis->option, ""));
    return strings_join(builder->arena, &options, ".");
}

int offers_for_queue(const ServiceProxy *service, Arena *arena, const char *name, QueueOffers *ret,
                     Error *err) {
    *ret = (QueueOffers){.queue = name};

    /* A queue that is gone or has no usable PPD has no offers. Without cupsd, though, nothing is known. */
    _cleanup_(queue_done) Queue queue = {0};
    int r = queue_open(name, &queue, err);
    if (r == -EHOSTDOWN)
        return r;
    if (r < 0)
        return 0;

    Span ppd = buffer_span(&queue.text);
    if (!hook_is_in_force(&queue.arena, ppd) || ppd_names_profiles(ppd))
        return 0;

    OfferBuilder builder = {.arena = arena, .queue = &queue};
    r = ask_service(&builder, service, name, err);
    if (r == -E2BIG)
        return 0;
    if (r < 0)
        return r;
    if (!has_any_profile(&builder))
        return 0;

    add_all_offers(&builder);
    ret->offers = builder.offers;
    ret->format = qualifier_format(&builder);
    ret->model = arena_strdup(arena, text_or(queue.ppd->modelname, name));
    ret->vendor = arena_strdup(arena, text_or(queue.ppd->manufacturer, ""));
    return arena_check(arena, err);
}
