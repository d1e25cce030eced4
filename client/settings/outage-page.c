#include "client/settings/outage-page.h"

#include "client/settings/labels.h"

/* The texts are marked here, and translated when they are shown. */
typedef struct OutageTexts {
    const char *title, *advice, *icon;
    const char *button, *action;
} OutageTexts;

static const OutageTexts outage_texts[] = {
    [OUTAGE_SERVICE] =
        {
            .title = N_("The Service Does Not Answer"),
            .advice = N_("Jobs print without their profiles, or are held where you have asked for that. "
                         "See that the package iccmatch is installed, "
                         "or have an administrator run “systemctl restart iccmatchd”."),
            .icon = ICON_WARNING,
            .button = N_("_Try Again"),
            .action = "win.refresh",
        },
    [OUTAGE_CUPS] =
        {
            .title = N_("The Printing System Does Not Answer"),
            .advice = N_("See that CUPS is installed, or have an administrator run “systemctl start cups”."),
            .icon = "printer-error-symbolic",
            .button = N_("_Try Again"),
            .action = "win.refresh",
        },
    [OUTAGE_NO_PRINTER] =
        {
            .title = N_("No Printers"),
            .advice = N_("Add your printer in the system’s settings, and it appears here. Profiles can "
                         "be installed without one."),
            .icon = "printer-symbolic",
            .button = N_("_Install Profiles…"),
            .action = "win.choose-papers",
        },
};

void outage_page_show(AdwStatusPage *page, const Snapshot *snapshot) {
    _cleanup_(arena_done) Arena arena = {0};
    const OutageTexts *texts = &outage_texts[snapshot->outage];

    const char *description = _(texts->advice);
    if (snapshot->task.status < 0)
        description =
            arena_printf(&arena, "%s\n\n%s", description, sentence(&arena, snapshot->task.error.message));
    g_autofree char *markup = g_markup_escape_text(description, -1);
    adw_status_page_set_description(page, markup);

    /* A new button at each retry would take the keyboard's focus away. */
    if (streq(adw_status_page_get_title(page), _(texts->title)))
        return;

    GtkWidget *button = button_new(_(texts->button), texts->action);
    gtk_widget_add_css_class(button, "pill");
    gtk_widget_set_halign(button, GTK_ALIGN_CENTER);
    g_object_set(page, "title", _(texts->title), "icon-name", texts->icon, "child", button, NULL);
}
