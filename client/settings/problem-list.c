#include "client/settings/problem-list.h"

#include "base/file.h"
#include "client/settings/labels.h"

#define SHOWN_MAX 8
#define ICON_WARNING "dialog-warning-symbolic"

static const char *first_error(const Value *problems) {
    VALUE_FOREACH (problem, problems)
        if (streq(value_get_string(problem->value, "severity"), "error"))
            return value_get_string(problem->value, "message");
    return text_or(value_get_string(value_at(problems, 0), "message"), "");
}

ListRows problem_rows(Arena *arena, const Snapshot *snapshot) {
    const Value *unusable = value_get(snapshot->status.value, "unusable");
    size_t count = value_count(unusable);
    ListRows rows = {0};
    if (snapshot->report.bypass.code)
        LIST_PUSH(arena, &rows,
                  (ListRow){_("No profile is chosen for your jobs"),
                            sentence(arena, snapshot->report.bypass.text), .icon = ICON_WARNING});
    VALUE_FOREACH (problem, value_get(snapshot->status.value, "problems"))
        if (!streq(value_get_string(problem->value, "severity"), "info") && rows.count < SHOWN_MAX)
            LIST_PUSH(arena, &rows,
                      (ListRow){_("The service reports a problem"),
                                sentence(arena, value_get_string(problem->value, "message")),
                                .icon = ICON_WARNING});
    for (size_t i = 0; i < MIN(count, SHOWN_MAX); i++) {
        const char *path = value_get_string(value_at(unusable, i), "path"),
                   *cause = first_error(value_get(value_at(unusable, i), "problems"));
        LIST_PUSH(arena, &rows,
                  (ListRow){arena_printf(arena, _("%s cannot be used"), path_name(path)),
                            arena_printf(
                                arena,
                                _("%s Download it again and add it here, then have this copy removed from %s."),
                                sentence(arena, arena_strndup(arena, cause, strcspn(cause, ";"))),
                                path_parent(arena, path)),
                            .icon = ICON_WARNING});
    }
    if (count > SHOWN_MAX)
        LIST_PUSH(arena, &rows,
                  (ListRow){_("More files cannot be used"), _("The command “iccmatch check” lists them all."),
                            .icon = ICON_WARNING});
    return rows;
}

static const char *media_text(Arena *arena, const MediaGroup *coverage) {
    Strings first = {coverage->media.items, MIN(coverage->media.count, SHOWN_MAX), 0};
    size_t more = coverage->media.count - first.count;
    const char *text = strings_join(arena, &first, ", ");
    return more > 0 ? arena_printf(arena, ngettext("%s and %zu more", "%s and %zu more", more), text, more)
                    : text;
}

static const char *name_of(const Snapshot *snapshot, const Match *match) {
    const Paper *paper = papers_find_by_profile(&snapshot->report.papers, match->profile.id);
    return paper ? paper->label : path_name(match->profile.path);
}

static void add_tie(Arena *arena, const Snapshot *snapshot, const MediaGroup *coverage, ListRows *rows) {
    for (size_t i = 0; i < MIN(coverage->matches.count, SHOWN_MAX); i++) {
        const Match *match = &coverage->matches.items[i];
        LIST_PUSH(
            arena, rows,
            (ListRow){media_text(arena, coverage),
                      arena_printf(arena,
                                   _("%s ties with another, so neither is used. Choose the paper when you "
                                     "print, or prefer one."),
                                   name_of(snapshot, match)),
                      ICON_WARNING, .button = _("Prefer"), "win.prefer", match->profile.id});
    }
}

ListRows media_rows(Arena *arena, const Snapshot *snapshot) {
    ListRows rows = {0};
    FOREACH (coverage, &snapshot->report.media_groups) {
        const Match *match = coverage->matches.items;
        ListRow row = {.title = media_text(arena, coverage), .icon = ICON_WARNING};
        if (coverage->status == SELECT_TIE) {
            add_tie(arena, snapshot, coverage, &rows);
            continue;
        }
        if (coverage->status == SELECT_FOUND)
            row = (ListRow){row.title, name_of(snapshot, match), .icon = "object-select-symbolic"};
        else if (coverage->status == SELECT_NEEDS_PAPER)
            row =
                (ListRow){row.title,
                          _("Its papers need other settings than the printer’s defaults. Choose the paper when "
                            "you print."),
                          .icon = "dialog-information-symbolic"};
        else if (coverage->status == SELECT_NONE)
            row = (ListRow){row.title,
                            snapshot->chosen->strict
                                ? _("No profile: such jobs are held, unless a paper is chosen.")
                                : _("No profile: these print as without iccmatch, unless a paper is chosen."),
                            "action-unavailable-symbolic",
                            .button = _("Add Papers…"),
                            "win.choose-papers",
                            NULL};
        else if (!papers_find_by_profile(&snapshot->report.papers, match->profile.id))
            row = (ListRow){
                row.title,
                arena_printf(arena, _("%s would fit, but is not confirmed."), name_of(snapshot, match)),
                row.icon,
                .button = _("Confirm…"),
                "win.confirm",
                match->profile.id};
        else
            row.subtitle =
                sentence(arena, arena_printf(arena, "%s: %s", name_of(snapshot, match), match->refusal.text));
        LIST_PUSH(arena, &rows, row);
    }
    return rows;
}

Strings preferred_rivals(Arena *arena, const Snapshot *snapshot, const char *id) {
    Strings rivals = {0};
    FOREACH (coverage, &snapshot->report.media_groups) {
        Strings ids = {0};
        if (coverage->status != SELECT_TIE)
            continue;
        FOREACH (match, &coverage->matches)
            LIST_PUSH(arena, &ids, match->profile.id);
        FOREACH (other, &ids) {
            const Paper *paper = papers_find_by_profile(&snapshot->report.papers, *other);
            if (paper && !streq(*other, id) && strings_contain(&ids, id) && paper_profile(paper)->preferred)
                strings_add(arena, &rivals, *other);
        }
    }
    return rivals;
}
