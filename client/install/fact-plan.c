#include "client/install/fact-plan.h"

#include "base/text.h"
#include "client/cups/ppd/driver-options.h"
#include "client/cups/queue/queue.h"

typedef struct FactPlanner {
    InstallTarget *target;
    FactPlan *plan;
    ppd_option_t *medium_option; /* the driver's; NULL if it has none */
} FactPlanner;

static void record(FactPlanner *planner, const InstallItem *item, UndoAction action, const char *name,
                   const char *value) {
    UndoEntry entry = install_item_undo_entry(planner->target, item, action, name, value);
    LIST_PUSH(planner->target->arena, &planner->plan->entries, entry);
}

/* Gives the item's facts as the service stores them, with their full names. The queue is always one of them. */
static int normalise_facts(InstallTarget *target, const InstallItem *item, Pairs *ret, Error *err) {
    IccmatchRequest *request = request_with_pairs(ICCMATCH_NORMALIZE, &item->facts);
    iccmatch_request_set_flag(request, "force", true);

    NormalisedFacts normalised;
    int r = service_normalise(&target->service, target->arena, request, &normalised, err);
    if (r < 0)
        return r;

    Pairs facts = {0};
    FOREACH (fact, &normalised)
        facts = pairs_with(target->arena, &facts, fact->name, fact->value);

    *ret = pairs_with(target->arena, &facts, FACT_NAME_QUEUE, target->queue);
    return 0;
}

static bool serves_other_queue(const FactPlanner *planner, const InstallItem *item) {
    const FactCell *queues = fact_table_cell(&planner->plan->table, item->id, FACT_NAME_QUEUE);
    if (!queues)
        return false;

    FOREACH (queue, &queues->before)
        if (!streq(*queue, planner->target->queue))
            return true;
    return false;
}

/* A new value usually replaces the old ones. But a paper may serve several queues, each with a medium of its
 * own driver. */
static bool keeps_old_value(const FactPlanner *planner, const InstallItem *item, const char *name,
                            const char *old_value) {
    if (isempty(old_value))
        return false;
    if (streq(name, FACT_NAME_QUEUE))
        return true;
    if (!streq(name, FACT_NAME_MEDIA_TYPE))
        return false;

    bool is_of_this_driver = planner->medium_option && ppdFindChoice(planner->medium_option, old_value);
    return !is_of_this_driver && serves_other_queue(planner, item);
}

static void plan_fact(FactPlanner *planner, const InstallItem *item, const Pair *fact) {
    Arena *arena = planner->target->arena;
    FactCell *cell = fact_table_cell(&planner->plan->table, item->id, fact->name);
    if (!cell || strings_contain(&cell->values, fact->value))
        return;

    FOREACH (old_value, &cell->before) {
        if (keeps_old_value(planner, item, fact->name, *old_value))
            continue;

        fact_cell_remove_value(arena, cell, *old_value);
        record(planner, item, UNDO_FACT_REMOVED, fact->name, *old_value);
    }

    LIST_PUSH(arena, &cell->values, fact->value);
    record(planner, item, UNDO_FACT_ADDED, fact->name, fact->value);
}

/* Removing the queue's name is not enough, because a drop-in table or the profile itself may state it too. An
 * assignment overrules those, so the profile is assigned its other queues, or else explicitly none. */
static void plan_withdrawal(FactPlanner *planner, const InstallItem *item) {
    FactCell *cell = fact_table_cell(&planner->plan->table, item->id, FACT_NAME_QUEUE);
    if (!cell)
        return;

    cell->values = item->other_queues;
    if (cell->values.count == 0)
        LIST_PUSH(planner->target->arena, &cell->values, "");

    FOREACH (value, &cell->before)
        if (!strings_contain(&cell->values, *value))
            record(planner, item, UNDO_FACT_REMOVED, FACT_NAME_QUEUE, *value);
    FOREACH (value, &cell->values)
        if (!strings_contain(&cell->before, *value))
            record(planner, item, UNDO_FACT_ADDED, FACT_NAME_QUEUE, *value);

    planner->plan->withdraws_papers = true;
}

/* Gives the item's normalised facts, and makes room in the table for all that the item may change. */
static int include_item(InstallTarget *target, const InstallItem *item, FactPlan *plan, Pairs *ret_facts,
                        Error *err) {
    if (item->facts.count > 0) {
        int r = normalise_facts(target, item, ret_facts, err);
        if (r < 0)
            return r;

        FOREACH (fact, ret_facts)
            fact_table_include(&plan->table, item->id, fact->name);
        plan->offers_papers = true;
    }

    if (item->withdrawn)
        fact_table_include(&plan->table, item->id, FACT_NAME_QUEUE);
    return 0;
}

int fact_plan_make(InstallTarget *target, const Transaction *transaction, FactPlan *plan, Error *err) {
    size_t count = transaction->items.count;
    *plan = (FactPlan){.table.arena = target->arena};
    if (!target->queue || count == 0)
        return 0;

    Pairs *facts_by_item = arena_alloc(target->arena, count, sizeof *facts_by_item);
    if (!facts_by_item)
        return error_memory(err);

    for (size_t i = 0; i < count; i++) {
        int r = include_item(target, &transaction->items.items[i], plan, &facts_by_item[i], err);
        if (r < 0)
            return r;
    }

    _cleanup_(queue_done) Queue queue = {0};
    int r = plan->offers_papers ? install_target_open_queue(target, &queue, err) : 0;
    if (r >= 0)
        r = fact_table_read(&plan->table, &target->service, err);
    if (r < 0)
        return r;

    FactPlanner planner = {.target = target, .plan = plan, .medium_option = medium_option(queue.ppd)};
    for (size_t i = 0; i < count; i++) {
        const InstallItem *item = &transaction->items.items[i];
        FOREACH (fact, &facts_by_item[i])
            plan_fact(&planner, item, fact);
        if (item->withdrawn)
            plan_withdrawal(&planner, item);
    }
    return 0;
}
