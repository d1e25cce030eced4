#include "client/settings/dry-run-page.h"

#include "base/file.h"
#include "client/cups/ppd/cups-options.h"
#include "client/cups/ppd/driver-options.h"
#include "client/cups/ppd/hook.h"
#include "client/cups/ppd/menu.h"
#include "client/cups/queue/dry-run.h"

#include "client/settings/choice-row.h"
#include "client/settings/labels.h"

#define WIDTH 760

typedef struct DryRunTask {
    Task task;
    DryRunPage *page;
    const char *queue, *path, *paper, *medium, *intent;
    ListRows steps;
} DryRunTask;

static void add_step(DryRunTask *t, const char *icon, const char *title, const char *text) {
    if (!isempty(text))
        LIST_PUSH(&t->task.arena, &t->steps,
                  (ListRow){title, arena_strdup(&t->task.arena, text), .icon = icon});
}

static const char *settings_text(Arena *arena, const Queue *queue, const PaperOptions *setup) {
    Strings parts = {0};
    FOREACH (setting, &setup->driver) {
        ppd_option_t *option = ppdFindOption(queue->ppd, setting->name);
        const ppd_choice_t *choice = option ? ppdFindChoice(option, setting->value) : NULL;
        if (choice)
            LIST_PUSH(arena, &parts, arena_printf(arena, "%s: %s", option->text, choice->text));
    }
    return parts_join(arena, parts.items, parts.count);
}

static const char *treatment_text(Arena *arena, const SourceConversion *treatment) {
    const char *name = text_excerpt(arena, text_trim(arena, treatment->source.name));
    return treatment->link               ? arena_printf(arena, _("%s, through the device link %s"), name,
                                                        path_name(treatment->link->path))
           : treatment->in_printer_space ? arena_printf(arena, _("%s, unchanged"), name)
                                         : name;
}

static void add_conversion(DryRunTask *t, const ColourPlan *recipe) {
    Arena *arena = &t->task.arena;
    Strings sources = {0};
    FOREACH (treatment, &recipe->conversions)
        strings_add(arena, &sources, treatment_text(arena, treatment));
    add_step(t, "image-x-generic-symbolic", _("From"), parts_join(arena, sources.items, sources.count));
    add_step(
        t, "applications-graphics-symbolic", _("Rendering intent"),
        intent_label(intent_name(recipe->intent == INTENT_UNSET ? INTENT_AS_RELATIVE_BPC : recipe->intent)));
    add_step(t, "object-select-symbolic", _("To the profile"), recipe->profile->path);
}

static void add_recipe(DryRunTask *t, const Queue *queue, const PaperOptions *setup, const ColourPlan *recipe) {
    Arena *arena = &t->task.arena;
    Span ppd = buffer_span(&queue->text);
    bool enabled = hook_is_in_force(arena, ppd);
    if (!enabled)
        add_step(t, "dialog-warning-symbolic", _("iccmatch is off for this printer"),
                 _("This is what would happen if it were on."));
    if (enabled && recipe->action == PLAN_HOLD)
        add_step(t, "media-playback-pause-symbolic", _("The job would be held"),
                 _("It prints only once it is released."));
    if (recipe->profile)
        add_conversion(t, recipe);
    else
        add_step(t, "action-unavailable-symbolic", _("No profile is applied"),
                 sentence(arena, recipe->reason.text));
    add_step(t, "printer-symbolic", _("The driver is told"),
             PARTS_JOIN(arena, settings_text(arena, queue, setup),
                        recipe->uncorrected && menu_correction(arena, ppd) ? _("Its own colour correction: off")
                                                                           : NULL));
    const Strings *const warnings[] = {&setup->warnings, &recipe->warnings};
    for (size_t i = 0; i < ELEMENTSOF(warnings); i++)
        FOREACH (warning, warnings[i])
            add_step(t, "dialog-warning-symbolic", _("Warning"), sentence(arena, *warning));
}

static int try(Task *task, Error *err) {
    _cleanup_(queue_done) Queue queue = {0};
    DryRunTask *t = (DryRunTask *)task;
    Arena *arena = &task->arena;
    int r = queue_open(t->queue, &queue, err);
    if (r < 0)
        return r;
    const ppd_option_t *medium = medium_option(queue.ppd);
    const char *options =
        arena_printf(arena, "%s %s %s", option_text(arena, OPTION_PAPER, t->paper),
                     *t->intent ? option_text(arena, OPTION_INTENT, t->intent) : "",
                     medium && *t->medium ? option_text(arena, medium->keyword, t->medium) : "");
    _cleanup_(dry_run_done) DryRun run = {0};
    r = dry_run_prepare(task->service, arena, &queue, &(DryRunRequest){.typed = options, .file = t->path}, &run,
                        err);
    if (r < 0)
        return r;

    dry_run_decide(task->service, &run);
    add_recipe(t, &queue, &run.paper, &run.resolved.plan);
    return 0;
}

static void on_tried(Task *task) {
    DryRunTask *t = (DryRunTask *)task;
    if (task->status < 0)
        add_step(t, "dialog-warning-symbolic", _("It cannot be told"),
                 sentence(&task->arena, task->error.message));
    row_list_show(&t->page->steps, &t->steps);
}

static void start(DryRunPage *page) {
    static const TaskKind kind = {WORKER_QUEUE_SERVICE, sizeof(DryRunTask), try, on_tried, NULL};
    if (!choice_row_code(page->paper) || !choice_row_code(page->medium) || !choice_row_code(page->intent))
        return;
    DryRunTask *t = (DryRunTask *)task_new(&kind);
    Arena *arena = &t->task.arena;
    t->page = page;
    t->queue = arena_strdup(arena, page->queue);
    t->path = arena_strdup(arena, page->path);
    t->paper = arena_strdup(arena, choice_row_code(page->paper));
    t->medium = arena_strdup(arena, choice_row_code(page->medium));
    t->intent = arena_strdup(arena, choice_row_code(page->intent));
    task_replace(&page->pending, &t->task);
}

static void refill(AdwComboRow *row, const Pairs *choices) {
    g_autofree char *code = g_strdup(choice_row_code(row));
    choice_row_fill(row, choices, code);
}

void dry_run_page_show(DryRunPage *page, const Snapshot *snapshot) {
    _cleanup_(arena_done) Arena arena = {0};
    Pairs papers = {0}, intents = intent_choices(&arena),
          media = choices_with_unset(&arena, _("The printer’s default"), &snapshot->media);
    LIST_PUSH(&arena, &papers, (Pair){CHOICE_AUTO, _("Auto (by the job’s settings)")});
    FOREACH (paper, &snapshot->report.papers)
        LIST_PUSH(&arena, &papers, (Pair){paper->keyword, paper->label});
    LIST_PUSH(&arena, &papers, (Pair){CHOICE_NONE, _("None (the application manages colour)")});
    intents = choices_with_unset(&arena, _("As the paper has it"), &intents);
    refill(page->paper, &papers);
    refill(page->medium, &media);
    refill(page->intent, &intents);
    gtk_widget_set_visible(GTK_WIDGET(page->medium), snapshot->media.count > 0);
    g_free(page->queue);
    page->queue = g_strdup(snapshot->chosen->name);
    start(page);
}

void dry_run_page_set_file(DryRunPage *page, const char *path) {
    _cleanup_(arena_done) Arena arena = {0};
    g_free(page->path);
    page->path = g_strdup(path);
    adw_action_row_set_subtitle(page->file, text_printable(&arena, path_name(path)));
    start(page);
}

static AdwComboRow *add_choice(DryRunPage *page, AdwPreferencesGroup *group, const char *title) {
    AdwComboRow *row = choice_row_new(title);
    g_signal_connect_swapped(row, "notify::selected", G_CALLBACK(start), page);
    adw_preferences_group_add(group, GTK_WIDGET(row));
    return row;
}

GtkWidget *dry_run_page_init(DryRunPage *page) {
    GtkBox *column;
    page->root = column_new(WIDTH, &column);
    AdwPreferencesGroup *group = group_add(column, _("The Job"), _("Nothing is printed here."));
    page->file = g_object_new(ADW_TYPE_ACTION_ROW, "use-markup", FALSE, "title", _("File"), "subtitle",
                              _("Any picture in sRGB"), NULL);
    adw_action_row_add_suffix(page->file, button_new(_("Choose _File…"), "win.choose-file"));
    adw_preferences_group_add(group, GTK_WIDGET(page->file));
    page->paper = add_choice(page, group, _("Paper"));
    page->medium = add_choice(page, group, _("Medium"));
    adw_action_row_set_subtitle(ADW_ACTION_ROW(page->medium), _("A chosen paper sets its own"));
    page->intent = add_choice(page, group, _("Rendering intent"));
    adw_preferences_group_add(group_add(column, _("The Recipe"), NULL),
                              row_list_init(&page->steps, "boxed-list"));
    return page->root;
}
