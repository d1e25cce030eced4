#include "client/cli/proposal-table.h"

#include "base/text.h"
#include "client/cli/output.h"
#include "client/install/proposal-correct.h"

static const char *label_of(Proposal *proposal, const char *medium) {
    Pairs media = proposal->driver.media;
    return medium ? text_or(pairs_find(&media, medium), medium) : NULL;
}

static const char *remark_of(Arena *arena, const ProposalRow *row) {
    Strings parts = {0};
    if (row->remark)
        LIST_PUSH(arena, &parts,
                  arena_printf(arena, "%s%s",
                               row->status == PROPOSAL_DAMAGED   ? "not installed: "
                               : row->status == PROPOSAL_OFFERED ? ""
                                                                 : "not offered: ",
                               row->remark));
    FOREACH (fact, &row->facts)
        if (*fact->value && !text_in_list(fact->name, "queue printer paper media-type ink correction"))
            LIST_PUSH(arena, &parts, arena_printf(arena, "%s=%s", fact->name, fact->value));
    if (row->unread)
        LIST_PUSH(arena, &parts, arena_printf(arena, "not read: %s", row->unread));
    return strings_join(arena, &parts, "; ");
}

void print_proposal(Proposal *proposal) {
    _cleanup_(table_done) TextTable table = {.headed = true};
    TABLE_ROW(&table, "#", "PAPER", "PRINTER", "MEDIUM", "INK", "REMARKS");
    FOREACH (row, &proposal->rows) {
        const char *paper = text_or(row->paper, row->file->name);
        bool alike = false;
        FOREACH (other, &proposal->rows)
            alike |= other != row && streq(other->paper, row->paper) && streq(other->printer, row->printer) &&
                     streq(text_or(other->ink, ""), text_or(row->ink, ""));
        TABLE_ROW(&table, arena_printf(&table.arena, "%td", row - proposal->rows.items + 1),
                  alike ? arena_printf(&table.arena, "%s (%s)", paper, row->file->name) : paper, row->printer,
                  label_of(proposal, row->medium), row->ink, remark_of(&table.arena, row));
    }
    table_flush(&table, stdout);
}

const Value *proposal_to_value(Proposal *proposal, const Transaction *transaction, bool done) {
    Arena *arena = proposal->target.arena;
    Value *result = value_object(arena), *rows = value_set_list(result, "profiles");
    FOREACH (row, &proposal->rows) {
        Value *object = value_append_object(rows);
        const char *path = NULL;
        FOREACH (item, &transaction->items)
            path = streq(item->id, row->file->id) ? item->path : path;
        value_set_string(object, "file", row->file->display_path);
        value_set_string(object, "id", row->file->id);
        value_set_path(object, path);
        value_set_string(object, "standing", proposal_status_name(row->status));
        value_set_string(object, "paper", row->paper);
        value_set_string(object, "printer", row->printer);
        value_set_string(object, "media_type", row->medium);
        value_set_string(object, "ink", row->ink);
        value_set_string(object, "unread", row->unread);
        value_set_string(object, "remark", row->remark);
    }
    value_set_string(result, "queue", proposal->target.queue);
    value_set_string(result, "folder", transaction->folder);
    value_set_boolean(result, "changed", done);
    value_set(result, "notes", value_strings(arena, &proposal->target.notes));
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

static void print_media(Proposal *proposal) {
    _cleanup_(table_done) TextTable table = {.indent = 2};
    Pairs media = proposal->driver.media;
    size_t half = (media.count + 1) / 2;
    for (size_t i = 0; i < half; i++)
        TABLE_ROW(&table, arena_printf(&table.arena, "%2zu", i + 1), media.items[i].value,
                  i + half < media.count ? arena_printf(&table.arena, "%2zu", i + half + 1) : "",
                  i + half < media.count ? media.items[i + half].value : "");
    table_flush(&table, stdout);
}

/* Asks until the answer is one that can be taken, or empty. Returns false at the end of the input. */
static bool ask_for(Proposal *proposal, ProposalRow *row, const char *name, const char *question) {
    Pairs media = proposal->driver.media;
    for (const char *answer; (answer = prompt(proposal->target.arena, question));) {
        uint32_t number;
        Error err;
        if (streq(name, "medium") && text_to_unsigned(answer, &number) && number >= 1 && number <= media.count)
            answer = media.items[number - 1].name;
        if (!*answer || proposal_correct(proposal, row, name, answer, &err) >= 0)
            return true;
        print_wrapped(stdout, err.message);
    }
    return false;
}

static bool settle_doubt(Proposal *proposal, ProposalRow *row) {
    Arena *arena = proposal->target.arena;
    if (row->medium || proposal->driver.media.count == 0)
        return ask_for(proposal, row, "offer",
                       arena_printf(arena, "%s: %s. Is it for %s? [y/N]", row->file->name, row->remark,
                                    proposal->driver.printer));
    print_wrapped(stdout,
                  arena_printf(arena, "Which driver setting does %s need (%s)?", row->paper, row->file->name));
    print_media(proposal);
    return ask_for(proposal, row, "medium", "Its number, or Enter to leave the paper out:");
}

static bool correct_row(Proposal *proposal, ProposalRow *row) {
    Arena *arena = proposal->target.arena;
    if (!ask_for(proposal, row, "paper", arena_printf(arena, "Paper [%s]:", row->paper)))
        return false;
    print_media(proposal);
    return (proposal->driver.media.count == 0 ||
            ask_for(proposal, row, "medium",
                    arena_printf(arena, "Medium [%s]:", text_or(label_of(proposal, row->medium), "")))) &&
           ask_for(proposal, row, "ink", arena_printf(arena, "Ink, PK or MK [%s]:", text_or(row->ink, ""))) &&
           ask_for(proposal, row, "quality", "Quality [as it is]:") &&
           ask_for(proposal, row, "intent", "Rendering intent [as it is]:") &&
           ask_for(proposal, row, "offer",
                   arena_printf(arena, "Offer it on %s? [%s]:", proposal->target.queue,
                                row->status == PROPOSAL_OFFERED ? "yes" : "no"));
}

bool review_proposal(Proposal *proposal) {
    bool asked = false;
    FOREACH (row, &proposal->rows) {
        if (row->status != PROPOSAL_IN_DOUBT)
            continue;
        asked = true;
        if (!settle_doubt(proposal, row))
            return false;
    }
    for (uint32_t number;; asked = true) {
        if (asked)
            print_proposal(proposal);
        const char *answer = prompt(proposal->target.arena,
                                    proposal->target.queue ? "Install? [y/N, or a row's number to correct it]"
                                                           : "Install? [y/N]");
        if (!proposal->target.queue || !text_to_unsigned(answer, &number))
            return text_to_boolean(answer) > 0;
        if (number >= 1 && number <= proposal->rows.count && proposal->rows.items[number - 1].profile.value &&
            !correct_row(proposal, &proposal->rows.items[number - 1]))
            return false;
    }
}
