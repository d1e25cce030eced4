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
/* The grid has a circle at each multiple of this chroma. */
#define GRID_STEP 40
#define HEIGHT 260
#define MARGIN 4

typedef struct GamutTask {
    Task task;
    GamutView *view;
    const char *path;
    const char *rival; /* another profile's path, or the name of a reference space */

    /* These are the results. There is a slice for each level of lightness. */
    GamutFigures figures;
    double rival_volume;
    Slice own_slices[N_LEVELS], rival_slices[N_LEVELS];
    SliceColours colours[N_LEVELS];
} GamutTask;

static int load_gamut(const char *path_or_reference, Gamut **ret, Error *err) {
    for (ReferenceSpace reference = 0; reference < N_REFERENCES; reference++)
        if (streq(path_or_reference, reference_name(reference)))
            return reference_gamut(reference, ret, err);

    _cleanup_(buffer_done) Buffer bytes = {0};
    int r = file_read(path_or_reference, ICC_PROFILE_MAX, &bytes, err);
    if (r < 0)
        return r;

    return gamut_measure(buffer_span(&bytes), ret, err);
}

static int measure(Task *task, Error *err) {
    GamutTask *measurement = (GamutTask *)task;
    _cleanup_(gamut_freep) Gamut *own = NULL;
    int r = load_gamut(measurement->path, &own, err);
    if (r < 0)
        return r;

    _cleanup_(gamut_freep) Gamut *rival = NULL;
    r = load_gamut(measurement->rival, &rival, err);
    if (r < 0)
        return r;

    for (size_t level = 0; level < N_LEVELS; level++) {
        double lightness = (double)level * LIGHTNESS_STEP;
        measurement->own_slices[level] = gamut_slice(own, lightness);
        measurement->rival_slices[level] = gamut_slice(rival, lightness);

        r = slice_colours(lightness, &measurement->colours[level], err);
        if (r < 0)
            return r;
    }

    measurement->rival_volume = gamut_volume(rival);
    return figures_of(own, &measurement->figures, err);
}

/* In the drawing functions, the scale is the number of pixels for one unit of a* or b*. */
static void trace_outline(cairo_t *cr, const Slice *slice, double scale) {
    cairo_new_path(cr);
    for (size_t i = 0; slice->present && i < SLICE_POINTS; i++)
        cairo_line_to(cr, slice->outline[i].a * scale, -slice->outline[i].b * scale);
    cairo_close_path(cr);
}

static void draw_in_colour(cairo_t *cr, const Slice *slice, SliceColours *colours, double scale) {
    cairo_surface_t *image = cairo_image_surface_create_for_data(
        (unsigned char *)colours->pixels, CAIRO_FORMAT_RGB24, SLICE_SIDE, SLICE_SIDE, sizeof *colours->pixels);
    trace_outline(cr, slice, scale);

    cairo_save(cr);
    cairo_scale(cr, scale * GAMUT_SIDE / SLICE_SIDE, -scale * GAMUT_SIDE / SLICE_SIDE);
    cairo_set_source_surface(cr, image, -SLICE_SIDE / 2.0, -SLICE_SIDE / 2.0);
    cairo_fill(cr);
    cairo_restore(cr);

    cairo_surface_destroy(image);
}

static void draw_dashed(cairo_t *cr, const Slice *slice, const GdkRGBA *ink, double scale) {
    static const double dashes[] = {5, 4};
    trace_outline(cr, slice, scale);

    gdk_cairo_set_source_rgba(cr, ink);
    cairo_set_line_width(cr, 1.5);
    cairo_set_dash(cr, dashes, ELEMENTSOF(dashes), 0);
    cairo_stroke(cr);
}

static void draw_grid(cairo_t *cr, const GdkRGBA *ink, double reach, double scale) {
    double radius = reach * scale;
    for (int chroma = GRID_STEP; chroma < reach; chroma += GRID_STEP) {
        cairo_new_sub_path(cr);
        cairo_arc(cr, 0, 0, chroma * scale, 0, 2 * G_PI);
    }

    cairo_move_to(cr, -radius, 0);
    cairo_line_to(cr, radius, 0);
    cairo_move_to(cr, 0, -radius);
    cairo_line_to(cr, 0, radius);

    cairo_set_source_rgba(cr, ink->red, ink->green, ink->blue, 0.15);
    cairo_set_line_width(cr, 1);
    cairo_stroke(cr);

    cairo_set_source_rgba(cr, ink->red, ink->green, ink->blue, 0.55);
    cairo_move_to(cr, radius - 12, -4);
    cairo_show_text(cr, "a*");
    cairo_move_to(cr, 4, 10 - radius);
    cairo_show_text(cr, "b*");
}

static double reach_of_slice(const Slice *slice) {
    double reach = 0;
    for (size_t i = 0; i < SLICE_POINTS; i++)
        reach = fmax(reach, fmax(fabs(slice->outline[i].a), fabs(slice->outline[i].b)));
    return reach;
}

/* Returns the largest a* or b* at any lightness, so that all slices are drawn to the same scale. */
static double reach_of_gamuts(const GamutTask *measurement) {
    double reach = GRID_STEP;
    for (size_t level = 0; level < N_LEVELS; level++) {
        reach = fmax(reach, reach_of_slice(&measurement->own_slices[level]));
        reach = fmax(reach, reach_of_slice(&measurement->rival_slices[level]));
    }
    return reach;
}

static long chosen_level(const GamutView *view) {
    return lround(gtk_range_get_value(view->lightness) / LIGHTNESS_STEP);
}

static void draw(GtkDrawingArea *area, cairo_t *cr, int width, int height, gpointer data) {
    const GamutView *view = data;
    GamutTask *measurement = (GamutTask *)view->shown;
    if (!measurement || measurement->task.status < 0)
        return;

    GdkRGBA ink;
    gtk_style_context_get_color(gtk_widget_get_style_context(GTK_WIDGET(area)), &ink);

    long level = chosen_level(view);
    double reach = reach_of_gamuts(measurement);
    double scale = (MIN(width, height) / 2.0 - MARGIN) / reach;

    cairo_translate(cr, width / 2.0, height / 2.0);
    draw_in_colour(cr, &measurement->own_slices[level], &measurement->colours[level], scale);
    draw_grid(cr, &ink, reach, scale);
    draw_dashed(cr, &measurement->rival_slices[level], &ink, scale);
}

static void show_picture(GamutView *view) {
    _cleanup_(arena_done) Arena arena = {0};
    if (view->shown && view->shown->status < 0)
        label_show(view->legend, sentence(&arena, view->shown->error.message));
    else
        label_show(view->legend,
                   arena_printf(&arena, _("At lightness %ld: this paper in colour, the other dashed"),
                                chosen_level(view) * LIGHTNESS_STEP));

    gtk_widget_queue_draw(view->area);
}

/* Adding zero turns -0.0 into 0.0, which is printed without a sign. */
static double round_to_tenths(double value) {
    return round(value * 10) / 10 + 0.0;
}

static const char *lab_text(Arena *arena, Lab colour) {
    return arena_printf(arena, "L* %.1f, a* %.1f, b* %.1f", colour.l, round_to_tenths(colour.a),
                        round_to_tenths(colour.b));
}

static ListRow row_of_volume(Arena *arena, const GamutFigures *figures, double rival_volume) {
    const char *volume = arena_printf(arena, _("%'.0f cubic CIELAB units"), figures->volume);
    ListRow row = {
        .title = _("Gamut volume"),
        .subtitle =
            arena_printf(arena, _("%s; covers %.0f%% of sRGB and %.0f%% of Adobe RGB"), volume,
                         100 * figures->coverage[REFERENCE_SRGB], 100 * figures->coverage[REFERENCE_ADOBE_RGB]),
    };

    if (rival_volume > 0)
        row.badge = arena_printf(arena, _("%.0f%% of the other’s size"), 100 * figures->volume / rival_volume);
    return row;
}

static ListRows rows_of_figures(Arena *arena, const GamutTask *measurement) {
    const GamutFigures *figures = &measurement->figures;
    ListRow white = {.title = _("Paper white"), .subtitle = lab_text(arena, figures->white)};
    ListRow black = {
        .title = _("Deepest black"),
        .subtitle = lab_text(arena, figures->black),
        .badge = arena_printf(arena, _("Density %.2f"), figures->density),
    };

    ListRows rows = {0};
    LIST_PUSH(arena, &rows, white);
    LIST_PUSH(arena, &rows, black);
    LIST_PUSH(arena, &rows, row_of_volume(arena, figures, measurement->rival_volume));
    return rows;
}

static void on_measured(Task *task) {
    const GamutTask *measurement = (const GamutTask *)task;
    GamutView *view = measurement->view;
    task_unref(view->shown);
    view->shown = task_ref(task);

    ListRows rows = {0};
    if (task->status >= 0)
        rows = rows_of_figures(&task->arena, measurement);
    row_list_show(&view->figures, &rows);
    show_picture(view);
}

static void start_measuring(GamutView *view) {
    static const TaskKind kind = {WORKER_QUEUE_COLOUR, sizeof(GamutTask), measure, on_measured, NULL};
    const char *rival = choice_row_code(view->rival);
    if (!rival)
        return;
    string_replace(&view->rival_code, rival);

    GamutTask *measurement = (GamutTask *)task_new(&kind);
    measurement->view = view;
    measurement->path = arena_strdup(&measurement->task.arena, view->path);
    measurement->rival = arena_strdup(&measurement->task.arena, rival);

    task_replace(&view->pending, &measurement->task);
}

static Pairs rival_choices(Arena *arena, const PaperInfo *paper, const PaperInfos *others) {
    Pairs choices = {0};
    for (ReferenceSpace reference = 0; reference < N_REFERENCES; reference++)
        LIST_PUSH(arena, &choices, (Pair){reference_name(reference), reference_name(reference)});

    FOREACH (other, others)
        if (other != paper && paper_is_installed(other))
            LIST_PUSH(arena, &choices, (Pair){paper_profile(other)->exact_path, other->label});
    return choices;
}

void gamut_view_show(GamutView *view, const PaperInfo *paper, const PaperInfos *others) {
    _cleanup_(arena_done) Arena arena = {0};
    Pairs rivals = rival_choices(&arena, paper, others);
    choice_row_fill(view->rival, &rivals, view->rival_code);

    /* Another paper's figures must not stand there while this one is measured. */
    const char *path = paper_profile(paper)->exact_path;
    if (!streq(view->path, path)) {
        task_unref(TAKE(view->shown));
        row_list_show(&view->figures, &(ListRows){0});
        string_replace(&view->path, path);
    }

    show_picture(view);
    start_measuring(view);
}

static GtkWidget *picture_with_slider_new(GamutView *view) {
    view->area = g_object_new(GTK_TYPE_DRAWING_AREA, "content-width", HEIGHT, "content-height", HEIGHT,
                              "hexpand", TRUE, "accessible-role", GTK_ACCESSIBLE_ROLE_IMG, NULL);
    widget_set_accessible_label(view->area, _("Gamut"));
    gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(view->area), draw, view, NULL);

    view->lightness = GTK_RANGE(gtk_scale_new_with_range(GTK_ORIENTATION_VERTICAL, LIGHTNESS_STEP,
                                                         100 - LIGHTNESS_STEP, LIGHTNESS_STEP));
    gtk_range_set_value(view->lightness, 50);
    gtk_range_set_inverted(view->lightness, TRUE);
    widget_set_accessible_label(GTK_WIDGET(view->lightness), _("Lightness"));
    g_signal_connect_swapped(view->lightness, "value-changed", G_CALLBACK(show_picture), view);

    GtkWidget *box = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 0);
    gtk_box_append(GTK_BOX(box), view->area);
    gtk_box_append(GTK_BOX(box), GTK_WIDGET(view->lightness));
    return box;
}

GtkWidget *gamut_view_init(GamutView *view) {
    AdwPreferencesGroup *group = g_object_new(ADW_TYPE_PREFERENCES_GROUP, "title", _("Colours"), NULL);
    adw_preferences_group_add(group, picture_card_new(picture_with_slider_new(view), &view->legend));

    GtkWidget *list = boxed_list_new();
    view->rival = choice_row_new(_("Compare with"));
    g_signal_connect_swapped(view->rival, "notify::selected", G_CALLBACK(start_measuring), view);
    gtk_list_box_append(GTK_LIST_BOX(list), GTK_WIDGET(view->rival));
    adw_preferences_group_add(group, list);

    adw_preferences_group_add(group, row_list_init(&view->figures, "boxed-list"));
    gtk_widget_set_margin_top(GTK_WIDGET(view->figures.box), 12);
    return GTK_WIDGET(group);
}
