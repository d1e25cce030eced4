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
    };
}
