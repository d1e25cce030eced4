#include "client/cli/proposal-table.h"

#include "base/text.h"
#include "client/cli/output.h"
#include "client/install/proposal-correct.h"

/* The table has columns for these facts, so the remarks leave them out. */
#define FACTS_NOT_REMARKED "printer paper media-type ink correction"

static const char *medium_label(const Proposal *proposal, const ProposalRow *row) {
    if (!row->medium)
        return NULL;

    return text_or(pairs_find(&proposal->driver.media, row->medium), row->medium);
}

static const char *remark_prefix(ProposalStatus status) {
    if (status == PROPOSAL_OFFERED)
        return "";

    return status == PROPOSAL_DAMAGED ? "not installed: " : "not offered: ";
}

static const char *remarks_text(Arena *arena, const ProposalRow *row) {
    Strings parts = {0};
    if (row->remark)
        LIST_PUSH(arena, &parts, arena_printf(arena, "%s%s", remark_prefix(row->status), row->remark));

    FOREACH (fact, &row->facts)
        if (!isempty(fact->value) && !text_in_list(fact->name, FACTS_NOT_REMARKED))
            LIST_PUSH(arena, &parts, arena_printf(arena, "%s=%s", fact->name, fact->value));

    if (row->unread)
        LIST_PUSH(arena, &parts, arena_printf(arena, "not understood: %s", row->unread));
    return strings_join(arena, &parts, "; ");
}

static bool looks_like_another_row(const Proposal *proposal, const ProposalRow *row) {
    FOREACH (other, &proposal->rows)
        if (other != row && streq(other->paper, row->paper) && streq(other->printer, row->printer) &&
            streq(text_or(other->ink, ""), text_or(row->ink, "")))
            return true;
    return false;
}

void print_proposal(Proposal *proposal) {
    _cleanup_(table_done) TextTable table = {.headed = true};
    Arena *arena = &table.arena;
    TABLE_ROW(&table, "#", "PAPER", "PRINTER", "MEDIUM", "INK", "REMARKS");

    FOREACH (row, &proposal->rows) {
        const char *paper = text_or(row->paper, row->file->name);
        if (looks_like_another_row(proposal, row))
            paper = arena_printf(arena, "%s (%s)", paper, row->file->name);

        TABLE_ROW(&table, arena_printf(arena, "%zu", proposal_row_number(proposal, row)), paper, row->printer,
                  medium_label(proposal, row), row->ink, remarks_text(arena, row));
    }
    table_flush(&table, stdout);
}

/* Returns NULL if the row's profile is not to be installed. */
static const char *installed_path(const Transaction *transaction, const ProposalRow *row) {
    const char *path = NULL;
    FOREACH (item, &transaction->items)
        if (streq(item->id, row->file->id))
            path = item->path;
    return path;
}

const Value *proposal_to_value(Proposal *proposal, const Transaction *transaction, bool done) {
    Arena *arena = proposal->target.arena;
    Value *result = value_object(arena);

    Value *rows = value_set_list(result, "profiles");
    FOREACH (row, &proposal->rows) {
        Value *object = value_append_object(rows);
        value_set_string(object, "file", row->file->display_path);
        value_set_string(object, "id", row->file->id);
        value_set_path(object, installed_path(transaction, row));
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

/* Returns NULL at the end of the input. */
static const char *prompt(Arena *arena, const char *question) {
    printf("%s ", text_printable(arena, question));
    fflush(stdout);

    _cleanup_(freep) char *line = NULL;
    size_t capacity = 0;
    if (getline(&line, &capacity, stdin) < 0)
        return NULL;

    return text_trim(arena, arena_strdup(arena, line));
}

/* Lists the driver's media by number, in two columns. */
static void print_media(const Pairs *media) {
    _cleanup_(table_done) TextTable table = {.indent = 2};
    size_t height = (media->count + 1) / 2;

    for (size_t left = 0; left < height; left++) {
        size_t right = left + height;
        const char *right_number = "", *right_label = "";
        if (right < media->count) {
            right_number = arena_printf(&table.arena, "%2zu", right + 1);
            right_label = media->items[right].value;
        }

        TABLE_ROW(&table, arena_printf(&table.arena, "%2zu", left + 1), media->items[left].value, right_number,
                  right_label);
    }
    table_flush(&table, stdout);
}

/* Returns the code of the medium with this number, or else the answer as it is. */
static const char *medium_by_number(const Pairs *media, const char *answer) {
    uint32_t number;
    if (text_to_unsigned(answer, &number) && number >= 1 && number <= media->count)
        return media->items[number - 1].name;
    return answer;
}

/* Asks until the answer is empty or can be taken as a correction. Returns false at the end of the input. */
static bool ask_for(Proposal *proposal, ProposalRow *row, const char *name, const char *question) {
    for (;;) {
        const char *answer = prompt(proposal->target.arena, question);
        if (!answer)
            return false;

        if (streq(name, "medium"))
            answer = medium_by_number(&proposal->driver.media, answer);

        Error err;
        if (isempty(answer) || proposal_correct(proposal, row, name, answer, &err) >= 0)
            return true;
        print_wrapped(stdout, err.message);
    }
}

static bool settle_doubt(Proposal *proposal, ProposalRow *row) {
    Arena *arena = proposal->target.arena;
    if (!proposal_row_lacks_medium(proposal, row))
        return ask_for(proposal, row, "offer",
                       arena_printf(arena, "%s: %s. Is it for %s? [y/N]", row->file->name, row->remark,
                                    proposal->driver.printer));

    print_wrapped(stdout,
                  arena_printf(arena, "Which driver setting does %s need (%s)?", row->paper, row->file->name));
    print_media(&proposal->driver.media);
    return ask_for(proposal, row, "medium", "Its number, or Enter to leave the paper out:");
}

/* Asks for each of the row's settings. Returns false at the end of the input. */
static bool correct_row(Proposal *proposal, ProposalRow *row) {
    Arena *arena = proposal->target.arena;
    if (!ask_for(proposal, row, "paper", arena_printf(arena, "Paper [%s]:", row->paper)))
        return false;

    if (proposal->driver.media.count > 0) {
        print_media(&proposal->driver.media);
        const char *question = arena_printf(arena, "Medium [%s]:", text_or(medium_label(proposal, row), ""));
        if (!ask_for(proposal, row, "medium", question))
            return false;
    }

    if (!ask_for(proposal, row, "ink", arena_printf(arena, "Ink, PK or MK [%s]:", text_or(row->ink, ""))) ||
        !ask_for(proposal, row, "quality", "Quality [unchanged]:") ||
        !ask_for(proposal, row, "intent", "Rendering intent [unchanged]:"))
        return false;

    const char *offered = row->status == PROPOSAL_OFFERED ? "yes" : "no";
    return ask_for(proposal, row, "offer",
                   arena_printf(arena, "Offer it on %s? [%s]:", proposal->target.queue, offered));
}

/* Returns NULL if there is no such row, or if its file is too damaged to have settings. */
static ProposalRow *correctable_row(Proposal *proposal, uint32_t number) {
    if (number < 1 || number > proposal->rows.count)
        return NULL;

    ProposalRow *row = &proposal->rows.items[number - 1];
    return row->profile.value ? row : NULL;
}

bool review_proposal(Proposal *proposal) {
    Arena *arena = proposal->target.arena;
    if (!proposal->target.queue)
        return text_to_boolean(prompt(arena, "Install? [y/N]")) > 0;

    bool had_doubts = proposal_count_rows(proposal, PROPOSAL_IN_DOUBT) > 0;
    FOREACH (row, &proposal->rows)
        if (row->status == PROPOSAL_IN_DOUBT && !settle_doubt(proposal, row))
            return false;
    if (had_doubts)
        print_proposal(proposal);

    for (;;) {
        const char *answer = prompt(arena, "Install? [y/N, or a row's number to correct it]");
        uint32_t number;
        if (!text_to_unsigned(answer, &number))
            return text_to_boolean(answer) > 0;

        ProposalRow *row = correctable_row(proposal, number);
        if (row && !correct_row(proposal, row))
            return false;
        print_proposal(proposal);
    }
}
