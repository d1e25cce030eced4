#include "client/settings/outage-page.h"

#include "client/settings/labels.h"
#include "client/settings/row-list.h"

void outage_page_show(AdwStatusPage *page, const Snapshot *snapshot) {
    _cleanup_(arena_done) Arena arena = {0};
    const ListRow pages[] = {
        [OUTAGE_SERVICE] = {_("The Service Does Not Answer"),
                            _("Jobs print without their profiles, or are held where you have asked for that. "
                              "See that the package iccmatch is installed, "
                              "or have an administrator run “systemctl restart iccmatchd”."),
                            "dialog-warning-symbolic", .button = _("_Try Again"), .action = "win.refresh"},
        [OUTAGE_CUPS] = {_("The Printing System Does Not Answer"),
                         _("See that CUPS is installed, or have an administrator run “systemctl start cups”."),
                         "printer-error-symbolic", .button = _("_Try Again"), .action = "win.refresh"},
        [OUTAGE_NO_PRINTER] = {_("No Printers"),
                               _("Add your printer in the system’s settings, and it appears here. Profiles can "
                                 "be installed without one."),
                               "printer-symbolic", .button = _("_Install Profiles…"),
                               .action = "win.choose-papers"},
    };
    const ListRow *texts = &pages[snapshot->outage];
    g_autofree char *description = g_markup_escape_text(
        snapshot->task.status < 0
            ? arena_printf(&arena, "%s\n\n%s", texts->subtitle, sentence(&arena, snapshot->task.error.message))
            : texts->subtitle,
        -1);
    adw_status_page_set_description(page, description);
    if (streq(adw_status_page_get_title(page), texts->title))
        return;
    GtkWidget *button = button_new(texts->button, texts->action);
    gtk_widget_add_css_class(button, "pill");
    gtk_widget_set_halign(button, GTK_ALIGN_CENTER);
    g_object_set(page, "title", texts->title, "icon-name", texts->icon, "child", button, NULL);
}
