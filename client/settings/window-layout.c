#include "client/settings/window-layout.h"

#define WIDTH 1120
#define HEIGHT 760
#define SIDEBAR_WIDTH 240

static GtkWidget *pane_new(AdwHeaderBar *bar, GtkWidget *body) {
    GtkWidget *pane = gtk_box_new(GTK_ORIENTATION_VERTICAL, 0);
    gtk_box_append(GTK_BOX(pane), GTK_WIDGET(bar));
    gtk_box_append(GTK_BOX(pane), body);
    return pane;
}

static GtkWidget *menu_button_new(void) {
    g_autoptr(GMenu) menu = g_menu_new();
    g_menu_append(menu, _("_Add Papers…"), "win.choose-papers");
    g_menu_append(menu, _("_Refresh"), "win.refresh");
    g_menu_append(menu, _("A_bout Papers and Profiles"), "win.about");

    GtkWidget *button = g_object_new(GTK_TYPE_MENU_BUTTON, "icon-name", "open-menu-symbolic", "menu-model",
                                     menu, "primary", TRUE, "tooltip-text", _("Main Menu"), NULL);
    widget_set_accessible_label(button, _("Main Menu"));
    return button;
}

static GtkWidget *sidebar_new(WindowLayout *layout) {
    AdwHeaderBar *bar =
        g_object_new(ADW_TYPE_HEADER_BAR, "title-widget", adw_window_title_new(_("Printers"), ""), NULL);
    adw_header_bar_pack_end(bar, menu_button_new());
    g_object_bind_property(layout->leaflet, "folded", bar, "show-end-title-buttons", G_BINDING_SYNC_CREATE);

    GtkWidget *list = row_list_init(&layout->printers, "navigation-sidebar");
    gtk_list_box_set_selection_mode(layout->printers.box, GTK_SELECTION_SINGLE);
    widget_set_accessible_label(list, _("Printers"));

    return pane_new(bar, g_object_new(GTK_TYPE_SCROLLED_WINDOW, "hscrollbar-policy", GTK_POLICY_NEVER,
                                      "vexpand", TRUE, "width-request", SIDEBAR_WIDTH, "child", list, NULL));
}

static AdwHeaderBar *content_bar_new(WindowLayout *layout) {
    layout->title = ADW_WINDOW_TITLE(adw_window_title_new("", ""));
    AdwHeaderBar *bar = g_object_new(ADW_TYPE_HEADER_BAR, "title-widget", layout->title, NULL);
    g_object_bind_property(layout->leaflet, "folded", bar, "show-start-title-buttons", G_BINDING_SYNC_CREATE);

    layout->back_button = g_object_new(GTK_TYPE_BUTTON, "icon-name", "go-previous-symbolic", "tooltip-text",
                                       _("Back"), "action-name", "win.back", "visible", FALSE, NULL);
    widget_set_accessible_label(layout->back_button, _("Back"));
    adw_header_bar_pack_start(bar, layout->back_button);

    layout->add_button = button_new(_("A_dd Papers…"), "win.choose-papers");
    gtk_widget_hide(layout->add_button);
    adw_header_bar_pack_start(bar, layout->add_button);

    layout->change_spinner = g_object_new(GTK_TYPE_SPINNER, "spinning", TRUE, "visible", FALSE, "tooltip-text",
                                          _("A change is under way"), NULL);
    adw_header_bar_pack_end(bar, layout->change_spinner);
    return bar;
}

static GtkWidget *content_new(WindowLayout *layout) {
    layout->pages = g_object_new(GTK_TYPE_STACK, "hexpand", TRUE, NULL);
    layout->outage = ADW_STATUS_PAGE(adw_status_page_new());

    gtk_stack_add_named(layout->pages, spinner_new(), "busy");
    gtk_stack_add_named(layout->pages, GTK_WIDGET(layout->outage), "outage");
    gtk_stack_add_named(layout->pages, printer_page_init(&layout->printer), "printer");
    gtk_stack_add_named(layout->pages, paper_page_init(&layout->paper), "paper");
    gtk_stack_add_named(layout->pages, dry_run_page_init(&layout->dry_run), "dry-run");
    stack_show(layout->pages, "busy");

    layout->toasts = g_object_new(ADW_TYPE_TOAST_OVERLAY, "child", layout->pages, NULL);
    return pane_new(content_bar_new(layout), GTK_WIDGET(layout->toasts));
}

void window_layout_init(WindowLayout *layout, GtkApplication *application) {
    layout->leaflet = g_object_new(ADW_TYPE_LEAFLET, "can-navigate-back", TRUE, NULL);
    layout->sidebar = sidebar_new(layout);
    layout->content = content_new(layout);

    adw_leaflet_append(layout->leaflet, layout->sidebar);
    AdwLeafletPage *separator =
        adw_leaflet_append(layout->leaflet, gtk_separator_new(GTK_ORIENTATION_VERTICAL));
    adw_leaflet_page_set_navigatable(separator, FALSE);
    adw_leaflet_append(layout->leaflet, layout->content);

    layout->root = g_object_new(ADW_TYPE_APPLICATION_WINDOW, "application", application, "title",
                                _("Papers and Profiles"), "default-width", WIDTH, "default-height", HEIGHT,
                                "hide-on-close", TRUE, "content", layout->leaflet, NULL);
}
