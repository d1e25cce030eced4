#include "client/settings/gamut-view.h"

#include <math.h>

#include "base/file.h"
#include "client/colour/figures.h"
#include "client/colour/slice.h"
#include "client/settings/choice-row.h"
#include "client/settings/labels.h"
#include "icc/profile.h"

#define LIGHTNESS_STEP 5
#define N_LEVELS (100 / LIGHTNESS_STEP)
#define GRID_STEP 40
#define HEIGHT 260

typedef struct GamutTask {
    Task task;
    GamutView *view;
    const char *path, *rival; /* the second is a path too, or a reference's name */
    Figures figures;
    double rival_volume;
    Slice own[N_LEVELS], other[N_LEVELS];
    SliceColours colours[N_LEVELS];
} GamutTask;

static int gamut_of(const char *code, Gamut **ret, Error *err) {
    _cleanup_(buffer_done) Buffer bytes = {0};
    for (Reference reference = 0; reference < N_REFERENCES; reference++)
        if (streq(code, reference_name(reference)))
            return reference_gamut(reference, ret, err);
    int r = file_read(code, ICC_PROFILE_MAX, &bytes, err);
    return r < 0 ? r : gamut_measure(buffer_span(&bytes), ret, err);
}

static int measure(Task *task, Error *err) {
    _cleanup_(gamut_freep) Gamut *own = NULL, *other = NULL;
    GamutTask *m = (GamutTask *)task;
    int r;
    if ((r = gamut_of(m->path, &own, err)) < 0 || (r = gamut_of(m->rival, &other, err)) < 0)
        return r;
    m->rival_volume = gamut_volume(other);
    for (size_t level = 0; level < N_LEVELS && r >= 0; level++) {
        double lightness = (double)level * LIGHTNESS_STEP;
        m->own[level] = gamut_slice(own, lightness);
        m->other[level] = gamut_slice(other, lightness);
        r = slice_colours(lightness, &m->colours[level], err);
    }
    return r < 0 ? r : figures_of(own, &m->figures, err);
}

static void trace(cairo_t *cr, const Slice *slice, double scale) {
    cairo_new_path(cr);
    for (size_t i = 0; slice->present && i < SLICE_POINTS; i++)
        cairo_line_to(cr, slice->outline[i].a * scale, -slice->outline[i].b * scale);
    cairo_close_path(cr);
}

static void fill(cairo_t *cr, SliceColours *colours, double scale) {
    cairo_surface_t *image = cairo_image_surface_create_for_data(
        (unsigned char *)colours->pixels, CAIRO_FORMAT_RGB24, SLICE_SIDE, SLICE_SIDE, sizeof *colours->pixels);
    cairo_save(cr);
    cairo_scale(cr, scale * GAMUT_SIDE / SLICE_SIDE, -scale * GAMUT_SIDE / SLICE_SIDE);
    cairo_set_source_surface(cr, image, -SLICE_SIDE / 2.0, -SLICE_SIDE / 2.0);
    cairo_fill_preserve(cr);
    cairo_restore(cr);
    cairo_surface_destroy(image);
}

/* The same for every lightness, so that the slices can be compared. */
static double reach_of(const GamutTask *m) {
    double reach = GRID_STEP;
    for (size_t level = 0; level < N_LEVELS; level++)
        for (size_t i = 0; i < SLICE_POINTS; i++) {
            Lab own = m->own[level].outline[i], other = m->other[level].outline[i];
            reach = fmax(reach, fmax(fmax(fabs(own.a), fabs(own.b)), fmax(fabs(other.a), fabs(other.b))));
        }
    return reach;
}

static void draw(GtkDrawingArea *area, cairo_t *cr, int width, int height, gpointer data) {
    static const double dashes[] = {5, 4};
    const GamutView *view = data;
    GamutTask *m = (GamutTask *)view->shown;
    GdkRGBA ink;
    if (!m || m->task.status < 0)
        return;
    size_t level = (size_t)lround(gtk_range_get_value(view->lightness) / LIGHTNESS_STEP);
    double reach = reach_of(m), scale = (MIN(width, height) / 2.0 - 4) / reach;
    gtk_style_context_get_color(gtk_widget_get_style_context(GTK_WIDGET(area)), &ink);
    cairo_translate(cr, width / 2.0, height / 2.0);
    trace(cr, &m->own[level], scale);
    fill(cr, &m->colours[level], scale);
    cairo_new_path(cr);
    for (int chroma = GRID_STEP; chroma < reach; chroma += GRID_STEP) {
        cairo_new_sub_path(cr);
        cairo_arc(cr, 0, 0, chroma * scale, 0, 2 * G_PI);
    }
    cairo_move_to(cr, -reach * scale, 0);
    cairo_line_to(cr, reach * scale, 0);
    cairo_move_to(cr, 0, -reach * scale);
    cairo_line_to(cr, 0, reach * scale);
    cairo_set_source_rgba(cr, ink.red, ink.green, ink.blue, 0.15);
    cairo_set_line_width(cr, 1);
    cairo_stroke(cr);
    cairo_set_source_rgba(cr, ink.red, ink.green, ink.blue, 0.55);
    cairo_move_to(cr, reach * scale - 12, -4);
    cairo_show_text(cr, "a*");
    cairo_move_to(cr, 4, 10 - reach * scale);
    cairo_show_text(cr, "b*");
    trace(cr, &m->other[level], scale);
    gdk_cairo_set_source_rgba(cr, &ink);
    cairo_set_line_width(cr, 1.5);
    cairo_set_dash(cr, dashes, ELEMENTSOF(dashes), 0);
    cairo_stroke(cr);
}

static void show_legend(GamutView *view) {
    _cleanup_(arena_done) Arena arena = {0};
    const Task *shown = view->shown;
    label_show(
        view->legend,
        shown && shown->status < 0
            ? sentence(&arena, shown->error.message)
            : arena_printf(&arena, _("At lightness %ld: this paper in colour, the other dashed"),
                           lround(gtk_range_get_value(view->lightness) / LIGHTNESS_STEP) * LIGHTNESS_STEP));
    gtk_widget_queue_draw(view->area);
}

static const char *lab_text(Arena *arena, Lab colour) {
    return arena_printf(arena, "L* %.1f, a* %.1f, b* %.1f", colour.l, round(colour.a * 10) / 10 + 0.0,
                        round(colour.b * 10) / 10 + 0.0);
}

static ListRows rows_of_figures(Arena *arena, const GamutTask *m) {
    const Figures *f = &m->figures;
    const char *volume = arena_printf(arena, _("%'.0f cubic CIELAB units"), f->volume);
    ListRows rows = {0};
    LIST_PUSH(arena, &rows, (ListRow){_("Paper white"), .subtitle = lab_text(arena, f->white)});
    LIST_PUSH(arena, &rows,
              (ListRow){_("Deepest black"), lab_text(arena, f->black),
                        .badge = arena_printf(arena, _("Density %.2f"), f->density)});
    LIST_PUSH(arena, &rows,
              (ListRow){_("Gamut volume"),
                        arena_printf(arena, _("%s; covers %.0f%% of sRGB and %.0f%% of Adobe RGB"), volume,
                                     100 * f->coverage[REFERENCE_SRGB], 100 * f->coverage[REFERENCE_ADOBE_RGB]),
                        .badge = m->rival_volume > 0 ? arena_printf(arena, _("%.0f%% of the other’s size"),
                                                                    100 * f->volume / m->rival_volume)
                                                     : NULL});
    return rows;
}

static void on_measured(Task *task) {
    GamutView *view = ((GamutTask *)task)->view;
    ListRows rows = task->status < 0 ? (ListRows){0} : rows_of_figures(&task->arena, (GamutTask *)task);
    task_unref(view->shown);
    view->shown = task_ref(task);
    row_list_show(&view->figures, &rows);
    show_legend(view);
}

static void start(GamutView *view) {
    static const TaskKind kind = {WORKER_QUEUE_COLOUR, sizeof(GamutTask), measure, on_measured, NULL};
    if (!choice_row_code(view->rival))
        return;
    g_free(view->rival_code);
    view->rival_code = g_strdup(choice_row_code(view->rival));
    GamutTask *m = (GamutTask *)task_new(&kind);
    m->view = view;
    m->path = arena_strdup(&m->task.arena, view->path);
    m->rival = arena_strdup(&m->task.arena, view->rival_code);
    task_replace(&view->pending, &m->task);
}

void gamut_view_show(GamutView *view, const Paper *paper, const Papers *others) {
    _cleanup_(arena_done) Arena arena = {0};
    const char *path = paper_profile(paper)->summary.exact_path;
    Pairs rivals = {0};
    for (Reference reference = 0; reference < N_REFERENCES; reference++)
        LIST_PUSH(&arena, &rivals, (Pair){reference_name(reference), reference_name(reference)});
    FOREACH (other, others)
        if (other != paper)
            LIST_PUSH(&arena, &rivals, (Pair){paper_profile(other)->summary.exact_path, other->label});
    choice_row_fill(view->rival, &rivals, view->rival_code);
    if (!streq(view->path, path)) {
        task_unref(TAKE(view->shown));
        row_list_show(&view->figures, &(ListRows){0});
    }
    g_free(view->path);
    view->path = g_strdup(path);
    show_legend(view);
    start(view);
}

GtkWidget *gamut_view_init(GamutView *view) {
    AdwPreferencesGroup *group = g_object_new(ADW_TYPE_PREFERENCES_GROUP, "title", _("Colours"), NULL);
    GtkBox *card = GTK_BOX(gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 0));
    view->area = g_object_new(GTK_TYPE_DRAWING_AREA, "content-width", HEIGHT, "content-height", HEIGHT,
                              "hexpand", TRUE, "accessible-role", GTK_ACCESSIBLE_ROLE_IMG, NULL);
    widget_set_accessible_label(view->area, _("Gamut"));
    gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(view->area), draw, view, NULL);
    view->lightness = GTK_RANGE(gtk_scale_new_with_range(GTK_ORIENTATION_VERTICAL, LIGHTNESS_STEP,
                                                         100 - LIGHTNESS_STEP, LIGHTNESS_STEP));
    gtk_range_set_value(view->lightness, 50);
    gtk_range_set_inverted(view->lightness, TRUE);
    widget_set_accessible_label(GTK_WIDGET(view->lightness), _("Lightness"));
    g_signal_connect_swapped(view->lightness, "value-changed", G_CALLBACK(show_legend), view);
    gtk_box_append(card, view->area);
    gtk_box_append(card, GTK_WIDGET(view->lightness));
    adw_preferences_group_add(group, picture_card_new(GTK_WIDGET(card), &view->legend));

    GtkWidget *list = boxed_list_new();
    view->rival = choice_row_new(_("Compare with"));
    g_signal_connect_swapped(view->rival, "notify::selected", G_CALLBACK(start), view);
    gtk_list_box_append(GTK_LIST_BOX(list), GTK_WIDGET(view->rival));
    adw_preferences_group_add(group, list);
    adw_preferences_group_add(group, row_list_init(&view->figures, "boxed-list"));
    gtk_widget_set_margin_top(GTK_WIDGET(view->figures.box), 12);
    return GTK_WIDGET(group);
}
