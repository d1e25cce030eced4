#include "client/cli/intake-table.h"

#include "base/text.h"
#include "client/cli/output.h"

static const char *label_of(Intake *intake, const char *medium) {
    Pairs media = intake_media(intake);
    return medium ? text_or(pairs_find(&media, medium), medium) : NULL;
}

static const char *remark_of(Arena *arena, const IntakeRow *row) {
    Strings parts = {0};
    if (row->remark)
        LIST_PUSH(arena, &parts,
                  arena_printf(arena, "%s%s",
                               row->standing == STANDING_UNSOUND   ? "not installed: "
                               : row->standing == STANDING_OFFERED ? ""
                                                                   : "not offered: ",
                               row->remark));
    FOREACH (fact, &row->facts)
        if (*fact->value && !text_in_list(fact->name, "queue printer paper media-type ink correction"))
            LIST_PUSH(arena, &parts, arena_printf(arena, "%s=%s", fact->name, fact->value));
    if (row->unread)
        LIST_PUSH(arena, &parts, arena_printf(arena, "not read: %s", row->unread));
    return strings_join(arena, &parts, "; ");
}

void print_intake(Intake *intake) {
    _cleanup_(table_done) TextTable table = {.headed = true};
    TABLE_ROW(&table, "#", "PAPER", "PRINTER", "MEDIUM", "INK", "REMARKS");
    FOREACH (row, &intake->rows) {
        const char *paper = text_or(row->paper, row->file->name);
        bool alike = false;
        FOREACH (other, &intake->rows)
            alike |= other != row && streq(other->paper, row->paper) && streq(other->printer, row->printer) &&
                     streq(text_or(other->ink, ""), text_or(row->ink, ""));
        TABLE_ROW(&table, arena_printf(&table.arena, "%td", row - intake->rows.items + 1),
                  alike ? arena_printf(&table.arena, "%s (%s)", paper, row->file->name) : paper, row->printer,
                  label_of(intake, row->medium), row->ink, remark_of(&table.arena, row));
    }
    table_flush(&table, stdout);
}

const Value *intake_value(Intake *intake, const Delivery *delivery, bool done) {
    Arena *arena = intake->site.arena;
    Value *result = value_object(arena), *rows = value_set_list(result, "profiles");
    FOREACH (row, &intake->rows) {
        Value *item = value_append_object(rows);
        const char *path = NULL;
        FOREACH (parcel, &delivery->parcels)
            path = streq(parcel->id, row->file->id) ? parcel->path : path;
        value_set_string(item, "file", row->file->place);
        value_set_string(item, "id", row->file->id);
        value_set_path(item, path);
        value_set_string(item, "standing", standing_name(row->standing));
        value_set_string(item, "paper", row->paper);
        value_set_string(item, "printer", row->printer);
        value_set_string(item, "media_type", row->medium);
        value_set_string(item, "ink", row->ink);
        value_set_string(item, "unread", row->unread);
        value_set_string(item, "remark", row->remark);
    }
    value_set_string(result, "queue", intake->site.queue);
    value_set_string(result, "folder", delivery->folder);
    value_set_boolean(result, "changed", done);
    value_set(result, "notes", value_strings(arena, &intake->site.notes));
    return result;
}

/* NULL at the end of the input. */
static const char *prompt(Arena *arena, const char *question) {
    _cleanup_(freep) char *line = NULL;
    size_t capacity = 0;
    printf("%s ", text_printable(arena, question));
    fflush(stdout);
    return getline(&line, &capacity, stdin) < 0 ? NULL : text_trim(arena, arena_strdup(arena, line));
}

static void print_media(Intake *intake) {
    _cleanup_(table_done) TextTable table = {.indent = 2};
    Pairs media = intake_media(intake);
    size_t half = (media.count + 1) / 2;
    for (size_t i = 0; i < half; i++)
        TABLE_ROW(&table, arena_printf(&table.arena, "%2zu", i + 1), media.items[i].value,
                  i + half < media.count ? arena_printf(&table.arena, "%2zu", i + half + 1) : "",
                  i + half < media.count ? media.items[i + half].value : "");
    table_flush(&table, stdout);
}

/* Asks until the answer is one that can be taken, or empty. Returns false at the end of the input. */
static bool ask_for(Intake *intake, IntakeRow *row, const char *name, const char *question) {
    Pairs media = intake_media(intake);
    for (const char *answer; (answer = prompt(intake->site.arena, question));) {
        uint32_t number;
        Error err;
        if (streq(name, "medium") && text_to_unsigned(answer, &number) && number >= 1 && number <= media.count)
            answer = media.items[number - 1].name;
        if (!*answer || intake_correct(intake, row, name, answer, &err) >= 0)
            return true;
        print_wrapped(stdout, err.message);
    }
    return false;
}

static bool settle_doubt(Intake *intake, IntakeRow *row) {
    Arena *arena = intake->site.arena;
    if (row->medium || intake_media(intake).count == 0)
        return ask_for(
            intake, row, "offer",
            arena_printf(arena, "%s: %s. Is it for %s? [y/N]", row->file->name, row->remark, intake->printer));
    print_wrapped(stdout,
                  arena_printf(arena, "Which driver setting does %s need (%s)?", row->paper, row->file->name));
    print_media(intake);
    return ask_for(intake, row, "medium", "Its number, or Enter to leave the paper out:");
}

static bool correct_row(Intake *intake, IntakeRow *row) {
    Arena *arena = intake->site.arena;
    if (!ask_for(intake, row, "paper", arena_printf(arena, "Paper [%s]:", row->paper)))
        return false;
    print_media(intake);
    return (intake_media(intake).count == 0 ||
            ask_for(intake, row, "medium",
                    arena_printf(arena, "Medium [%s]:", text_or(label_of(intake, row->medium), "")))) &&
           ask_for(intake, row, "ink", arena_printf(arena, "Ink, PK or MK [%s]:", text_or(row->ink, ""))) &&
           ask_for(intake, row, "quality", "Quality [as it is]:") &&
           ask_for(intake, row, "intent", "Rendering intent [as it is]:") &&
           ask_for(intake, row, "offer",
                   arena_printf(arena, "Offer it on %s? [%s]:", intake->site.queue,
                                row->standing == STANDING_OFFERED ? "yes" : "no"));
}

bool converse(Intake *intake) {
    bool asked = false;
    FOREACH (row, &intake->rows) {
        if (row->standing != STANDING_IN_DOUBT)
            continue;
        asked = true;
        if (!settle_doubt(intake, row))
            return false;
    }
    for (uint32_t number;; asked = true) {
        if (asked)
            print_intake(intake);
        const char *answer =
            prompt(intake->site.arena,
                   intake->site.queue ? "Install? [y/N, or a row's number to correct it]" : "Install? [y/N]");
        if (!intake->site.queue || !text_to_unsigned(answer, &number))
            return text_to_boolean(answer) > 0;
        if (number >= 1 && number <= intake->rows.count && intake->rows.items[number - 1].profile.value &&
            !correct_row(intake, &intake->rows.items[number - 1]))
            return false;
    }
}
