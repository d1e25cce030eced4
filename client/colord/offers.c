#include "client/colord/offers.h"

#include "base/hash.h"
#include "base/text.h"
#include "client/cups/ppd/hook.h"
#include "client/cups/queue/colord-device.h"
#include "client/lookup/papers.h"

typedef struct Builder {
    Arena *arena;
    const Queue *queue;
    MatrixAxes axes;
    MatrixCells cells;
    Papers papers;
    Offers offers;
} Builder;

/* GNOME's panel reads a title as markup and GTK's dialog does not, so it gets nothing that either would
 * mistake. */
static const char *harmless(Arena *arena, const char *text) {
    _cleanup_(buffer_done) Buffer out = {0};
    for (const char *c = text_printable(arena, text); *c; c++)
        if (strchr("&<>", *c))
            buffer_add_text(&out, *c == '&' ? "＆" : *c == '<' ? "‹" : "›");
        else
            buffer_add_char(&out, *c);
    return buffer_to_arena(&out, arena);
}

static void add_offer(Builder *b, const char *qualifier, const ProfileSummary *profile, const char *title) {
    /* colord turns every odd character of an ID into '_', so the hash is what keeps IDs apart. */
    Hash hash = hash_text(hash_text(hash_text(HASH_SEED, b->queue->name), qualifier), profile->id);
    LIST_PUSH(b->arena, &b->offers,
              (Offer){arena_printf(b->arena, COLORD_OFFER_PREFIX "-%s-%s-%016jx", b->queue->name, qualifier,
                                   (uintmax_t)hash),
                      qualifier, profile->exact_path, harmless(b->arena, title)});
}

static void add_stopper(Builder *b, const char *qualifier, const char *media) {
    const char *queue = b->queue->name;
    for (const char *c = b->queue->name; *c; c++)
        if (!is_digit(*c) && !is_lower(to_lower(*c)) && *c != '_')
            queue = arena_printf(b->arena, "%s %04x", b->queue->name,
                                 (unsigned)(hash_text(HASH_SEED, b->queue->name) & 0xffff));
    const char *id = arena_printf(b->arena, COLORD_OFFER_PREFIX ": no profile for %s on %s", media, queue);
    LIST_PUSH(b->arena, &b->offers, (Offer){harmless(b->arena, id), .qualifier = qualifier});
}

static const char *label(const Builder *b, size_t axis, const char *code) {
    const char *option = b->axes.items[axis].option;
    const ppd_choice_t *choice = option ? ppdFindChoice(ppdFindOption(b->queue->ppd, option), code) : NULL;
    return choice ? choice->text : "any medium";
}

static const char *title_of(const Builder *b, const MatrixCell *cell, const char *resolution) {
    const Paper *paper = papers_find_by_profile(&b->papers, cell_profile_id(cell));
    Strings settings = {0};
    LIST_PUSH(b->arena, &settings, label(b, 1, cell->choices[1]));
    if (b->axes.items[0].option && !streq(cell->choices[0], b->axes.items[0].default_choice))
        LIST_PUSH(b->arena, &settings, label(b, 0, cell->choices[0]));
    if (!streq(resolution, "*"))
        LIST_PUSH(b->arena, &settings, resolution);
    return arena_printf(b->arena, "%s, for %s",
                        paper ? paper->label : text_or(cell->profile->description, "A profile"),
                        strings_join(b->arena, &settings, ", "));
}

static const char *field(const Builder *b, const MatrixCell *cell, size_t axis) {
    return b->axes.items[axis].option ? cell->choices[axis] : "*";
}

static void add_cell(Builder *b, const MatrixCell *cell, const char *medium, const char *resolution) {
    if (cell->profile)
        add_offer(b, arena_printf(b->arena, "%s.%s.%s", field(b, cell, 0), medium, resolution), cell->profile,
                  title_of(b, cell, resolution));
}

/* A row is one colour model and medium. Where every resolution has the same profile, one offer serves all. */
static void add_row(Builder *b, const MatrixCell *row, const char *medium) {
    size_t count = b->axes.items[2].choices.count;
    bool uniform = true;
    for (size_t i = 1; i < count; i++)
        uniform &= streq(cell_profile_id(&row[0]), cell_profile_id(&row[i]));
    for (size_t i = 0; i < (uniform ? 1 : count); i++)
        add_cell(b, &row[i], medium, uniform ? "*" : field(b, &row[i], 2));
}

typedef enum Nearness {
    OTHER_MEDIUM,
    DEFAULT_MEDIUM,
    DEFAULT_SETTINGS,
} Nearness;

static Nearness nearness_of(const Builder *b, const MatrixCell *row) {
    if (b->axes.items[1].option && !streq(row->choices[1], b->axes.items[1].default_choice))
        return OTHER_MEDIUM;
    return !b->axes.items[0].option || streq(row->choices[0], b->axes.items[0].default_choice)
               ? DEFAULT_SETTINGS
               : DEFAULT_MEDIUM;
}

/* No qualifier can name a paper, so those that no setting finds get one that nothing asks for. */
static void add_papers(Builder *b) {
    FOREACH (paper, &b->papers) {
        bool found = false;
        FOREACH (cell, &b->cells)
            found |= papers_find_by_profile(&b->papers, cell_profile_id(cell)) == paper;
        if (!found)
            add_offer(b, arena_printf(b->arena, "Paper.%s.*", paper->keyword), &paper_profile(paper)->summary,
                      arena_printf(b->arena, "%s, from the Paper menu", paper->label));
    }
}

static void add_rows(Builder *b, Nearness nearness) {
    const ppd_option_t *modes = ppdFindOption(b->queue->ppd, "OutputMode");
    const MatrixAxis *media = &b->axes.items[1];
    for (size_t i = 0; i < b->cells.count; i += b->axes.items[2].choices.count) {
        const MatrixCell *row = &b->cells.items[i];
        if (nearness_of(b, row) != nearness)
            continue;
        size_t before = b->offers.count;
        add_row(b, row, field(b, row, 1));
        if (nearness == DEFAULT_SETTINGS && b->offers.count == before)
            add_stopper(b, arena_printf(b->arena, "%s.%s.*", field(b, row, 0), field(b, row, 1)),
                        label(b, 1, row->choices[1]));
        /* GTK asks with the output mode where filters put the medium. */
        if (nearness != OTHER_MEDIUM && modes && media->option &&
            !strings_contain(&media->choices, modes->defchoice))
            add_row(b, row, modes->defchoice);
    }
}

int offers_for_queue(const ServiceProxy *service, Arena *arena, const char *name, QueueOffers *ret,
                     Error *err) {
    _cleanup_(queue_done) Queue queue = {0};
    Builder b = {.arena = arena, .queue = &queue};
    Strings options = {0};
    bool any = false;
    *ret = (QueueOffers){.queue = name};
    int r = queue_open(name, &queue, err);
    if (r < 0)
        return r == -EHOSTDOWN ? r : 0;
    if (!hook_is_in_force(&queue.arena, buffer_span(&queue.text)) ||
        ppd_names_profiles(buffer_span(&queue.text)))
        return 0;
    b.axes = axes_of_qualifiers(arena, queue.ppd);
    r = arena->failed ? error_memory(err)
                      : option_matrix_fill(service, arena, &queue, &b.axes, "", &b.cells, err);
    FOREACH (cell, &b.cells)
        any |= cell->profile != NULL;
    if (r >= 0)
        r = papers_of_queue_if_known(service, arena, name, &b.papers, err);
    if (r < 0 || (!any && b.papers.count == 0))
        return r == -E2BIG ? 0 : r;

    /* Dialogs fall back on ever vaguer queries, and would end at another paper's profile. This one answers the
     * first query with no file, wherever nothing newer does. */
    add_stopper(&b, "*.*.*", "other media");
    add_papers(&b);
    /* The newest is the one that panels tick, and that GTK shows, since it leaves the medium open. */
    for (Nearness nearness = OTHER_MEDIUM; nearness <= DEFAULT_SETTINGS; nearness++)
        add_rows(&b, nearness);
    FOREACH (axis, &b.axes)
        LIST_PUSH(arena, &options, text_or(axis->option, ""));
    *ret = (QueueOffers){name, strings_join(arena, &options, "."),
                         arena_strdup(arena, text_or(queue.ppd->modelname, name)),
                         arena_strdup(arena, text_or(queue.ppd->manufacturer, "")), b.offers};
    return arena_check(arena, err);
}
