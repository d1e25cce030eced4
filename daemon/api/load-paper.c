/* The method LoadPaper, which says what is in a printer now. */
#include "daemon/api/edit.h"

static int find_paper(MethodCall *call, const Papers *papers, const char *queue, const char *text,
                      const Paper **ret, Error *err) {
    *ret = papers_find_id(papers, text);
    Suggestion suggestion = {.typed = text};

    FOREACH (paper, papers) {
        if (!*ret && streq(paper->label, text))
            *ret = paper;
        suggestion_offer(&suggestion, paper->label);
    }
    FOREACH (paper, papers)
        if (!*ret && strcaseeq(paper->keyword, text))
            *ret = paper;

    if (!*ret)
        return error_set(err, -ENOENT, "%s has no paper '%s'%s", text_excerpt(call->arena, queue),
                         text_excerpt(call->arena, text), suggestion_text(call->arena, &suggestion));
    return 0;
}

static const char *tray_of(const Paper *paper) {
    return profile_setting(paper_first_profile(paper), NAME_TRAY);
}

/* The paper is NULL if all are to be unloaded. */
static bool stays_loaded(const Paper *other, const Paper *paper, bool loads) {
    if (!other || other->load_order == 0 || !paper || other == paper)
        return false;

    return !loads || !streq(tray_of(other), tray_of(paper));
}

/* What is stored for a paper that has gone goes too, or it would count as loaded if it came back. */
static PaperLoadings plan_loadings(MethodCall *call, const Papers *papers, const char *queue,
                                   const Paper *paper, bool loads) {
    Arena *arena = call->arena;
    PaperLoadings changes = {0};

    FOREACH (loading, &call->catalog->assignments.papers.loaded) {
        PaperRecord parts;
        bool is_on_queue = paper_id_parse(arena, loading->id, &parts) && strcaseeq(parts.queue, queue);
        if (is_on_queue && !stays_loaded(papers_find_loaded(papers, loading), paper, loads))
            LIST_PUSH(arena, &changes, (PaperLoading){.id = arena_strdup(arena, loading->id)});
    }

    if (loads) {
        const char *profile = paper->record ? NULL : paper->profiles.items[0].stored.id;
        LIST_PUSH(arena, &changes,
                  (PaperLoading){paper_id(arena, paper->queue, paper->keyword), true, profile});
    }
    return changes;
}

int api_load_paper(MethodCall *call, Error *err) {
    const char *queue = call_string(call, 0);
    const char *text = call_string(call, 1);
    if (isempty(queue))
        return error_set(err, -EINVAL, "a paper is loaded in a queue's printer, so the queue must be named");

    int r = edit_begin(call, err);
    if (r >= 0)
        r = call_require_papers(call, err);
    if (r < 0)
        return r;

    Papers papers = papers_list(&call->catalog->index, &call->catalog->assignments, call->arena, queue);
    const Paper *paper = NULL;
    r = isempty(text) ? 0 : find_paper(call, &papers, queue, text, &paper, err);
    if (r < 0)
        return r;

    bool loads = paper && !call_flag(call, "unload");
    AssignmentsData changes = {.loadings = plan_loadings(call, &papers, queue, paper, loads)};
    return edit_commit(call, &changes, err);
}
