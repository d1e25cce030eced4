#include "client/common/import-result.h"

#include "client/common/profile-info.h"

static ImportChange change_from_value(Arena *arena, const Value *object) {
    return (ImportChange){
        .row = value_get_integer(object, "row"),
        .id = value_get_string(object, "id"),
        .path = value_get_string(object, "path"),
        .paper = value_get_string(object, "paper"),
        .name = value_get_string(object, "name"),
        .before = strings_from_value(arena, value_get(object, "before")),
        .after = strings_from_value(arena, value_get(object, "after")),
    };
}

ImportResult import_result_from_value(Arena *arena, const Value *reply) {
    ImportResult result = {
        .rows = value_get_integer(reply, "rows"),
        .change_count = value_get_integer(reply, "change_count"),
        .dry_run = value_get_integer(reply, "dry_run"),
        .overruled_file_row = value_get_integer(reply, "overruled_file_row"),
        .whole_json = value_get_string(reply, "whole_report"),
        .value = reply,
    };

    const Value *changes = value_get(reply, "changes");
    LIST_RESERVE(arena, &result.changes, value_count(changes));
    VALUE_FOREACH (change, changes)
        LIST_PUSH(arena, &result.changes, change_from_value(arena, change->value));

    VALUE_FOREACH (item, value_get(reply, "not_installed")) {
        ImportAbsentProfile absent = {
            .row = value_get_integer(item->value, "row"),
            .id = value_get_string(item->value, "id"),
        };
        LIST_PUSH(arena, &result.not_installed, absent);
    }
    return result;
}
