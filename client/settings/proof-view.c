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
    const char *profile_path;
    Proof proof;

    /* These are the results. */
    Pixel *pixels;
    size_t pixel_count, out_of_gamut_count;
} ProofTask;

static int run_proof(Task *task, Error *err) {
    ProofTask *proofing = (ProofTask *)task;
    _cleanup_(buffer_done) Buffer profile = {0};
    int r = file_read(proofing->profile_path, ICC_PROFILE_MAX, &profile, err);
    if (r < 0)
        return r;

    const Photo *photo = &proofing->loaded->photo;
    proofing->pixel_count = (size_t)photo->width * (size_t)photo->height;
    proofing->pixels = g_memdup2(photo->pixels, proofing->pixel_count * sizeof(Pixel));

    proofing->proof.source = photo->profile;
    proofing->proof.printer = buffer_span(&profile);
    return proof_apply(&proofing->proof, proofing->pixels, proofing->pixel_count, &proofing->out_of_gamut_count,
                       err);
}

static void show_legend(ProofView *view, const char *style, const char *text) {
    gtk_widget_set_css_classes(GTK_WIDGET(view->legend), (const char *[]){style, NULL});
    label_show(view->legend, text);
}

static void show_failure(ProofView *view, Task *task) {
    stack_show(view->stack, "empty");
    show_legend(view, "error", sentence(&task->arena, task->error.message));
}

static void on_proof_done(Task *task) {
    ProofTask *proofing = (ProofTask *)task;
    ProofView *view = proofing->loaded->view;
    if (task->status < 0) {
        show_failure(view, task);
        return;
    }

    const Photo *photo = &proofing->loaded->photo;
    g_autoptr(GBytes) bytes = g_bytes_new_take(TAKE(proofing->pixels), proofing->pixel_count * sizeof(Pixel));
    g_autoptr(GdkTexture) texture = gdk_memory_texture_new(photo->width, photo->height, GDK_MEMORY_R8G8B8,
                                                           bytes, (size_t)photo->width * sizeof(Pixel));
    gtk_picture_set_paintable(view->picture, GDK_PAINTABLE(texture));
    stack_show(view->stack, "picture");

    double percent_outside = 100.0 * (double)proofing->out_of_gamut_count / (double)proofing->pixel_count;
    show_legend(view, "caption",
                arena_printf(&task->arena, _("%s, from %s: %.0f%% out of gamut"),
                             path_name(proofing->loaded->path), photo->space, percent_outside));
}

static void clear_proof(Task *task) {
    ProofTask *proofing = (ProofTask *)task;
    g_free(proofing->pixels);
    task_unref(&proofing->loaded->task);
}

static void start_proof(ProofView *view) {
    static const TaskKind kind = {WORKER_QUEUE_COLOUR, sizeof(ProofTask), run_proof, on_proof_done,
                                  clear_proof};
    const char *intent = choice_row_code(view->intent);
    if (!view->photo || !view->profile || !intent)
        return;

    ProofTask *proofing = (ProofTask *)task_new(&kind);
    proofing->loaded = (PhotoTask *)task_ref(view->photo);
    proofing->profile_path = arena_strdup(&proofing->task.arena, view->profile);
    proofing->proof.marked = gtk_switch_get_active(view->marked);
    proofing->proof.paper_white = gtk_switch_get_active(view->paper_white);
    intent_parse(intent, &proofing->proof.intent);

    task_replace(&view->proofing, &proofing->task);
}

static int load_photo(Task *task, Error *err) {
    PhotoTask *loading = (PhotoTask *)task;
    return photo_load(&task->arena, loading->path, &loading->photo, err);
}

static void on_photo_loaded(Task *task) {
    ProofView *view = ((PhotoTask *)task)->view;
    if (task->status < 0) {
        show_failure(view, task);
        return;
    }

    view->photo = task_ref(task);
    start_proof(view);
}

void proof_view_set_photo(ProofView *view, const char *path) {
    static const TaskKind kind = {WORKER_QUEUE_COLOUR, sizeof(PhotoTask), load_photo, on_photo_loaded, NULL};
    PhotoTask *loading = (PhotoTask *)task_new(&kind);
    loading->view = view;
    loading->path = arena_strdup(&loading->task.arena, path);

    task_drop(&view->proofing);
    task_unref(TAKE(view->photo));
    stack_show(view->stack, "busy");

    task_replace(&view->loading, &loading->task);
}

void proof_view_set_paper(ProofView *view, const char *profile, const char *intent) {
    intent = text_or(intent, intent_name(INTENT_AS_RELATIVE_BPC));
    if (streq(view->profile, profile) && streq(view->paper_intent, intent))
        return;

    string_replace(&view->profile, profile);
    string_replace(&view->paper_intent, intent);

    _cleanup_(arena_done) Arena arena = {0};
    Pairs intents = intent_choices(&arena);
    choice_row_fill(view->intent, &intents, intent);

    if (view->photo)
        stack_show(view->stack, "busy");
    start_proof(view);
}

/* The large picture is bound to the small one, so that it follows the settings beside that. */
static void on_enlarge(ProofView *view) {
    GtkWidget *picture = g_object_new(GTK_TYPE_PICTURE, "alternative-text", _("Soft Proof"), NULL);
    g_object_bind_property(view->picture, "paintable", picture, "paintable", G_BINDING_SYNC_CREATE);

    GtkWidget *window =
        g_object_new(GTK_TYPE_WINDOW, "title", _("Soft Proof"), "transient-for",
                     gtk_widget_get_root(GTK_WIDGET(view->picture)), "default-width", LARGE_WIDTH,
                     "default-height", LARGE_WIDTH * 3 / 4, "child", picture, NULL);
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

static GtkWidget *picture_stack_new(ProofView *view) {
    GtkWidget *empty = g_object_new(ADW_TYPE_STATUS_PAGE, "icon-name", "image-x-generic-symbolic",
                                    "description", _("Drop a photo here to see it on this paper"), NULL);
    gtk_widget_add_css_class(empty, "compact");

    /* As an overlay, the picture takes the room that there is and asks for none. */
    GtkWidget *frame = gtk_overlay_new();
    view->picture = g_object_new(GTK_TYPE_PICTURE, "alternative-text", _("Soft Proof"), NULL);
    gtk_overlay_add_overlay(GTK_OVERLAY(frame), GTK_WIDGET(view->picture));
    gtk_overlay_add_overlay(GTK_OVERLAY(frame), enlarge_button_new(view));

    view->stack = g_object_new(GTK_TYPE_STACK, "height-request", HEIGHT, "width-request", HEIGHT, NULL);
    gtk_stack_add_named(view->stack, empty, "empty");
    gtk_stack_add_named(view->stack, spinner_new(), "busy");
    gtk_stack_add_named(view->stack, frame, "picture");
    return GTK_WIDGET(view->stack);
}

static GtkSwitch *add_switch(ProofView *view, GtkWidget *list, const char *title, const char *subtitle) {
    GtkSwitch *toggle;
    gtk_list_box_append(GTK_LIST_BOX(list), switch_row_new(title, subtitle, &toggle));
    g_signal_connect_swapped(toggle, "notify::active", G_CALLBACK(start_proof), view);
    return toggle;
}

static GtkWidget *settings_list_new(ProofView *view) {
    GtkWidget *list = boxed_list_new();

    AdwActionRow *photo = g_object_new(ADW_TYPE_ACTION_ROW, "title", _("Photo"), NULL);
    adw_action_row_add_suffix(photo, button_new(_("Choose _Photo…"), "win.choose-file"));
    gtk_list_box_append(GTK_LIST_BOX(list), GTK_WIDGET(photo));

    view->intent = choice_row_new(_("Try intent"));
    adw_combo_row_set_use_subtitle(view->intent, TRUE);
    g_signal_connect_swapped(view->intent, "notify::selected", G_CALLBACK(start_proof), view);
    gtk_list_box_append(GTK_LIST_BOX(list), GTK_WIDGET(view->intent));

    view->marked = add_switch(view, list, _("Mark out-of-gamut colours"), _("In magenta"));
    view->paper_white = add_switch(view, list, _("Show the paper’s white"), _("Instead of the screen’s"));
    return list;
}

GtkWidget *proof_view_init(ProofView *view) {
    AdwPreferencesGroup *group = g_object_new(ADW_TYPE_PREFERENCES_GROUP, "title", _("Soft Proof"), NULL);
    adw_preferences_group_add(group, picture_card_new(picture_stack_new(view), &view->legend));
    label_show(view->legend, _("Colours are shown for an sRGB screen"));

    adw_preferences_group_add(group, settings_list_new(view));
    return GTK_WIDGET(group);
}
