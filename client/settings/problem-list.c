#include "client/settings/problem-list.h"

#include "base/file.h"
#include "client/settings/labels.h"
#include "icc/fault.h"

#define SHOWN_MAX 8

static ListRow warning_row(const char *title, const char *text) {
    return (ListRow){.title = title, .subtitle = text, .icon = ICON_WARNING};
}

/* Returns the cause without the service's advice, which is meant for the command line. */
static const char *cause_of(const Problem *problem) {
    return text_or(pairs_find(&problem->explanation.arguments, "cause"), icc_fault_summary(problem));
}

static const char *why_unusable(const Problems *problems) {
    FOREACH (problem, problems)
        if (problem->severity == SEVERITY_ERROR)
            return cause_of(problem);

    return problems->count > 0 ? cause_of(&problems->items[0]) : "";
}

static ListRow row_of_unusable_file(Arena *arena, const FileProblems *file) {
    const char *title = arena_printf(arena, _("%s cannot be used"), path_name(file->path));
    const char *text =
        arena_printf(arena, _("%s Download it again and add it here, then have this copy removed from %s."),
                     sentence(arena, why_unusable(&file->problems)), path_parent(arena, file->path));

    return warning_row(title, text);
}

ListRows problem_rows(Arena *arena, const Snapshot *snapshot) {
    const ServiceStatus *status = &snapshot->status;
    const Explanation *bypass = &snapshot->report.bypass;
    ListRows rows = {0};

    if (bypass->code)
        LIST_PUSH(arena, &rows,
                  warning_row(_("No profile is chosen for your jobs"), sentence(arena, bypass->text)));

    FOREACH (problem, &status->problems)
        if (problem->severity != SEVERITY_INFO && rows.count < SHOWN_MAX)
            LIST_PUSH(
                arena, &rows,
                warning_row(_("The service reports a problem"), sentence(arena, problem->explanation.text)));

    for (size_t i = 0; i < MIN(status->unusable.count, SHOWN_MAX); i++)
        LIST_PUSH(arena, &rows, row_of_unusable_file(arena, &status->unusable.items[i]));
    if (status->unusable.count > SHOWN_MAX)
        LIST_PUSH(
            arena, &rows,
            warning_row(_("More files cannot be used"), _("The command “iccmatch check” lists them all.")));
    return rows;
}

static const char *media_text(Arena *arena, const MediaGroup *group) {
    Strings shown = group->media;
    shown.count = MIN(shown.count, SHOWN_MAX);
    const char *text = strings_join(arena, &shown, ", ");

    size_t more = group->media.count - shown.count;
    if (more == 0)
        return text;
    return arena_printf(arena, ngettext("%s and %zu more", "%s and %zu more", more), text, more);
}

static const char *name_of_match(const Snapshot *snapshot, const Match *match) {
    const PaperInfo *paper = paper_of_match(&snapshot->report.papers, match);
    return paper ? paper->label : path_name(match->profile.path);
}

static void add_rows_of_tie(Arena *arena, const Snapshot *snapshot, const MediaGroup *group, ListRows *rows) {
    for (size_t i = 0; i < MIN(group->matches.count, SHOWN_MAX); i++) {
        const Match *match = &group->matches.items[i];
        const char *text = arena_printf(arena,
                                        _("%s ties with another, so neither is used. Choose the paper when you "
                                          "print, or prefer one."),
                                        name_of_match(snapshot, match));

        ListRow row = warning_row(media_text(arena, group), text);
        row.button = _("Prefer");
        row.action = "win.prefer";
        row.target = match->profile.id;
        LIST_PUSH(arena, rows, row);
    }
}

static ListRow row_of_refusal(Arena *arena, const Snapshot *snapshot, const char *title, const Match *match) {
    const char *name = name_of_match(snapshot, match);
    if (paper_of_match(&snapshot->report.papers, match))
        return warning_row(title, sentence(arena, arena_printf(arena, "%s: %s", name, match->refusal.text)));

    ListRow row = warning_row(title, arena_printf(arena, _("%s would fit, but is not confirmed."), name));
    row.button = _("Confirm…");
    row.action = "win.confirm";
    row.target = match->profile.id;
    return row;
}

static ListRow row_of_media(Arena *arena, const Snapshot *snapshot, const MediaGroup *group) {
    const char *title = media_text(arena, group);

    switch (group->status) {
    case SELECT_FOUND:
        return (ListRow){
            .title = title,
            .subtitle = name_of_match(snapshot, &group->matches.items[0]),
            .icon = "object-select-symbolic",
        };
    case SELECT_NEEDS_PAPER:
        return (ListRow){
            .title = title,
            .subtitle = _("Its papers need other settings than the printer’s defaults. Choose the paper when "
                          "you print."),
            .icon = "dialog-information-symbolic",
        };
    case SELECT_NONE:
        return (ListRow){
            .title = title,
            .subtitle = snapshot->chosen->strict
                            ? _("No profile: such jobs are held, unless a paper is chosen.")
                            : _("No profile: these print as without iccmatch, unless a paper is chosen."),
            .icon = "action-unavailable-symbolic",
            .button = _("Add Papers…"),
            .action = "win.choose-papers",
        };
    default:
        return row_of_refusal(arena, snapshot, title, &group->matches.items[0]);
    }
}

ListRows media_rows(Arena *arena, const Snapshot *snapshot) {
    ListRows rows = {0};

    FOREACH (group, &snapshot->report.media_groups) {
        if (group->status == SELECT_TIE)
            add_rows_of_tie(arena, snapshot, group, &rows);
        else
            LIST_PUSH(arena, &rows, row_of_media(arena, snapshot, group));
    }
    return rows;
}

static bool is_tie_with(const MediaGroup *group, const char *id) {
    if (group->status != SELECT_TIE)
        return false;

    FOREACH (match, &group->matches)
        if (streq(match->profile.id, id))
            return true;
    return false;
}

Strings preferred_rivals(Arena *arena, const Snapshot *snapshot, const char *id) {
    Strings rivals = {0};

    FOREACH (group, &snapshot->report.media_groups) {
        if (!is_tie_with(group, id))
            continue;

        FOREACH (match, &group->matches)
            if (match->preferred && !streq(match->profile.id, id))
                strings_add(arena, &rivals, match->profile.id);
    }
    return rivals;
}
