#include "client/settings/proof-view.h"

#include "base/file.h"
#include "client/settings/choice-row.h"
#include "client/settings/labels.h"
#include "client/settings/photo.h"
#include "icc/profile.h"

#define HEIGHT 260
#define LARGE_WIDTH 1000

typedef struct PhotoTask {
    Task task;
    ProofView *view;
    const char *path;
    Photo photo;
} PhotoTask;

typedef struct ProofTask {
    Task task;
    PhotoTask *loaded;
    const char *profile;
    Proof proof;
    Pixel *pixels;
    size_t count, outside;
} ProofTask;

static int prove(Task *task, Error *err) {
    _cleanup_(buffer_done) Buffer profile = {0};
    ProofTask *p = (ProofTask *)task;
    const Photo *photo = &p->loaded->photo;
    int r = file_read(p->profile, ICC_PROFILE_MAX, &profile, err);
    if (r < 0)
        return r;
    p->count = (size_t)photo->width * (size_t)photo->height;
    p->pixels = g_memdup2(photo->pixels, p->count * sizeof *p->pixels);
    p->proof.source = photo->profile;
    p->proof.printer = buffer_span(&profile);
    return proof_apply(&p->proof, p->pixels, p->count, &p->outside, err);
}

static void show_failure(ProofView *view, Task *task) {
    stack_show(view->stack, "empty");
    gtk_widget_set_css_classes(GTK_WIDGET(view->legend), (const char *[]){"error", NULL});
    label_show(view->legend, sentence(&task->arena, task->error.message));
}

static void on_proved(Task *task) {
    ProofTask *p = (ProofTask *)task;
    ProofView *view = p->loaded->view;
    const Photo *photo = &p->loaded->photo;
    if (task->status < 0) {
        show_failure(view, task);
        return;
    }
    g_autoptr(GBytes) bytes = g_bytes_new_take(TAKE(p->pixels), p->count * sizeof(Pixel));
    g_autoptr(GdkTexture) texture = gdk_memory_texture_new(photo->width, photo->height, GDK_MEMORY_R8G8B8,
                                                           bytes, (size_t)photo->width * sizeof(Pixel));
    gtk_picture_set_paintable(view->picture, GDK_PAINTABLE(texture));
    stack_show(view->stack, "picture");
    gtk_widget_set_css_classes(GTK_WIDGET(view->legend), (const char *[]){"caption", NULL});
    label_show(view->legend,
               arena_printf(&task->arena, _("%s, from %s: %.0f%% out of gamut"), path_name(p->loaded->path),
                            photo->space, 100.0 * (double)p->outside / (double)p->count));
}

static void clear_proving(Task *task) {
    g_free(((ProofTask *)task)->pixels);
    task_unref(&((ProofTask *)task)->loaded->task);
}

static void start(ProofView *view) {
    static const TaskKind kind = {WORKER_QUEUE_COLOUR, sizeof(ProofTask), prove, on_proved, clear_proving};
    const char *intent = choice_row_code(view->intent);
    if (!view->photo || !view->profile || !intent)
        return;
    ProofTask *p = (ProofTask *)task_new(&kind);
    p->loaded = (PhotoTask *)task_ref(view->photo);
    p->profile = arena_strdup(&p->task.arena, view->profile);
    p->proof = (Proof){.marked = gtk_switch_get_active(view->marked),
                       .paper_white = gtk_switch_get_active(view->paper_white)};
    intent_parse(intent, &p->proof.intent);
    task_replace(&view->pending, &p->task);
}

static int load(Task *task, Error *err) {
    PhotoTask *l = (PhotoTask *)task;
    return photo_load(&task->arena, l->path, &l->photo, err);
}

static void on_loaded(Task *task) {
    ProofView *view = ((PhotoTask *)task)->view;
    if (task->status < 0)
        show_failure(view, task);
    else
        view->photo = task_ref(task);
    start(view);
}

void proof_view_set_photo(ProofView *view, const char *path) {
    static const TaskKind kind = {WORKER_QUEUE_COLOUR, sizeof(PhotoTask), load, on_loaded, NULL};
    PhotoTask *l = (PhotoTask *)task_new(&kind);
    l->view = view;
    l->path = arena_strdup(&l->task.arena, path);
    task_drop(&view->pending);
    task_unref(TAKE(view->photo));
    stack_show(view->stack, "busy");
    task_replace(&view->loading, &l->task);
}

void proof_view_set_paper(ProofView *view, const char *profile, const char *intent) {
    _cleanup_(arena_done) Arena arena = {0};
    Pairs intents = intent_choices(&arena);
    intent = text_or(intent, intent_name(INTENT_AS_RELATIVE_BPC));
    if (streq(view->profile, profile) && streq(view->paper_intent, intent))
        return;
    g_free(view->profile);
    g_free(view->paper_intent);
    view->profile = g_strdup(profile);
    view->paper_intent = g_strdup(intent);
    choice_row_fill(view->intent, &intents, intent);
    if (view->photo)
        stack_show(view->stack, "busy");
    start(view);
}

/* It follows the settings beside the small one. */
static void on_enlarge(ProofView *view) {
    GtkWidget *picture = g_object_new(GTK_TYPE_PICTURE, "alternative-text", _("Soft Proof"), NULL),
              *window =
                  g_object_new(GTK_TYPE_WINDOW, "title", _("Soft Proof"), "transient-for",
                               gtk_widget_get_root(GTK_WIDGET(view->picture)), "default-width", LARGE_WIDTH,
                               "default-height", LARGE_WIDTH * 3 / 4, "child", picture, NULL);
    g_object_bind_property(view->picture, "paintable", picture, "paintable", G_BINDING_SYNC_CREATE);
    shortcut_add(window, "Escape|<Control>w", "window.close");
    gtk_window_present(GTK_WINDOW(window));
}

static GtkWidget *enlarge_button_new(ProofView *view) {
    GtkWidget *button = g_object_new(GTK_TYPE_BUTTON, "icon-name", "view-fullscreen-symbolic", "tooltip-text",
                                     _("Enlarge"), "halign", GTK_ALIGN_END, "valign", GTK_ALIGN_END,
                                     "margin-end", 6, "margin-bottom", 6, NULL);
    gtk_widget_add_css_class(button, "osd");
    widget_set_accessible_label(button, _("Enlarge"));
    g_signal_connect_swapped(button, "clicked", G_CALLBACK(on_enlarge), view);
    return button;
}

static GtkSwitch *add_switch(ProofView *view, GtkWidget *list, const char *title, const char *subtitle) {
    GtkSwitch *toggle;
    gtk_list_box_append(GTK_LIST_BOX(list), switch_row_new(title, subtitle, &toggle));
    g_signal_connect_swapped(toggle, "notify::active", G_CALLBACK(start), view);
    return toggle;
}

GtkWidget *proof_view_init(ProofView *view) {
    AdwPreferencesGroup *group = g_object_new(ADW_TYPE_PREFERENCES_GROUP, "title", _("Soft Proof"), NULL);
    GtkWidget *empty = g_object_new(ADW_TYPE_STATUS_PAGE, "icon-name", "image-x-generic-symbolic",
                                    "description", _("Drop a photo here to see it on this paper"), NULL),
              *frame = gtk_overlay_new(), *list = boxed_list_new();
    gtk_widget_add_css_class(empty, "compact");
    view->picture = g_object_new(GTK_TYPE_PICTURE, "alternative-text", _("Soft Proof"), NULL);
    /* As an overlay, it takes the room that there is and asks for none. */
    gtk_overlay_add_overlay(GTK_OVERLAY(frame), GTK_WIDGET(view->picture));
    gtk_overlay_add_overlay(GTK_OVERLAY(frame), enlarge_button_new(view));
    view->stack = g_object_new(GTK_TYPE_STACK, "height-request", HEIGHT, "width-request", HEIGHT, NULL);
    gtk_stack_add_named(view->stack, empty, "empty");
    gtk_stack_add_named(view->stack, spinner_new(), "busy");
    gtk_stack_add_named(view->stack, frame, "picture");
    adw_preferences_group_add(group, picture_card_new(GTK_WIDGET(view->stack), &view->legend));
    label_show(view->legend, _("Colours are shown for an sRGB screen"));

    AdwActionRow *photo = g_object_new(ADW_TYPE_ACTION_ROW, "title", _("Photo"), NULL);
    adw_action_row_add_suffix(photo, button_new(_("Choose _Photo…"), "win.choose-file"));
    gtk_list_box_append(GTK_LIST_BOX(list), GTK_WIDGET(photo));
    view->intent = choice_row_new(_("Try intent"));
    adw_combo_row_set_use_subtitle(view->intent, TRUE);
    g_signal_connect_swapped(view->intent, "notify::selected", G_CALLBACK(start), view);
    gtk_list_box_append(GTK_LIST_BOX(list), GTK_WIDGET(view->intent));
    view->marked = add_switch(view, list, _("Mark out-of-gamut colours"), _("In magenta"));
    view->paper_white = add_switch(view, list, _("Show the paper’s white"), _("Instead of the screen’s"));
    adw_preferences_group_add(group, list);
    return GTK_WIDGET(group);
}
