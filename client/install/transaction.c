#include "client/install/transaction.h"

#include "base/text.h"

UndoEntry install_item_undo_entry(const InstallTarget *target, const InstallItem *item, UndoAction action,
                                  const char *name, const char *value) {
    bool is_about_profile = action != UNDO_FOLDER_CREATED && action != UNDO_QUEUE_ENABLED;

    return (UndoEntry){
        .source = item->source,
        .queue = text_or(target->queue, ""),
        .action = action,
        .id = is_about_profile ? item->id : "",
        .name = name,
        .value = value,
        .paper = "",
    };
}

static bool creates_paper(const ImportChanges *all, const char *paper) {
    FOREACH (change, all)
        if (streq(change->paper, paper) && streq(change->name, FACT_NAME_PAPER))
            return change->before.count == 0;
    return false;
}

static void log_values(const InstallTarget *target, const InstallItem *item, const ImportChange *change,
                       UndoAction action, UndoEntries *entries) {
    const Strings *values = action == UNDO_FACT_ADDED ? &change->after : &change->before;
    const Strings *others = action == UNDO_FACT_ADDED ? &change->before : &change->after;

    FOREACH (value, values) {
        UndoEntry entry = install_item_undo_entry(target, item, action, change->name, *value);
        if (change->paper)
            entry.paper = change->paper;
        else
            entry.id = change->id;

        if (!strings_contain(others, *value))
            LIST_PUSH(target->arena, entries, entry);
    }
}

void install_item_log_change(const InstallTarget *target, const InstallItem *item, const ImportChanges *all,
                             const ImportChange *change, UndoEntries *entries) {
    /* A new paper goes when it has lost its profiles. If it has got another by then, it keeps all the rest. */
    if (change->paper && !streq(change->name, FACT_NAME_PROFILE) && creates_paper(all, change->paper))
        return;

    log_values(target, item, change, UNDO_FACT_REMOVED, entries);
    log_values(target, item, change, UNDO_FACT_ADDED, entries);
}
