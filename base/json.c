#include "base/json.h"

#include <math.h>

#include "base/text.h"

static bool needs_escape(uint32_t character) {
    return is_control(character) || character == '"' || character == '\\' || character == UTF8_INVALID;
}

static void format_escape(Buffer *out, uint32_t character) {
    if (character == UTF8_INVALID)
        buffer_add_text(out, "\\ufffd");
    else if (character == '"' || character == '\\')
        buffer_printf(out, "\\%c", (char)character);
    else
        buffer_printf(out, "\\u%04x", character);
}

static void format_string(Buffer *out, const char *text) {
    buffer_add_char(out, '"');

    /* The characters between two escapes are added in one piece. */
    const char *unwritten = text;
    while (*text) {
        const char *start = text;
        uint32_t character = utf8_next(&text);
        if (!needs_escape(character))
            continue;

        buffer_add(out, unwritten, (size_t)(start - unwritten));
        format_escape(out, character);
        unwritten = text;
    }

    buffer_add_text(out, unwritten);
    buffer_add_char(out, '"');
}

static void format_members(Buffer *out, const Value *container, const char brackets[static 2]) {
    buffer_add_char(out, brackets[0]);

    VALUE_FOREACH (member, container) {
        if (member != value_members(container))
            buffer_add_text(out, ", ");
        if (member->key) {
            format_string(out, member->key);
            buffer_add_text(out, ": ");
        }
        json_format(out, member->value);
    }

    buffer_add_char(out, brackets[1]);
}

static void format_bytes(Buffer *out, Span bytes) {
    buffer_add_char(out, '[');

    for (size_t i = 0; i < bytes.size; i++) {
        if (i > 0)
            buffer_add_text(out, ", ");
        buffer_printf(out, "%u", bytes.data[i]);
    }

    buffer_add_char(out, ']');
}

static void format_number_or_boolean(Buffer *out, const Value *value) {
    /* JSON has no way to write an infinity or NaN. */
    if (!isfinite(value_as_real(value, 0))) {
        buffer_add_text(out, "null");
        return;
    }

    _cleanup_(arena_done) Arena arena = {0};
    buffer_add_text(out, value_to_text(&arena, value));
    out->failed |= arena.failed;
}

void json_format(Buffer *out, const Value *value) {
    switch (value_type(value)) {
    case VALUE_NULL:
        buffer_add_text(out, "null");
        break;
    case VALUE_STRING:
        format_string(out, value->string);
        break;
    case VALUE_LIST:
        format_members(out, value, "[]");
        break;
    case VALUE_OBJECT:
        format_members(out, value, "{}");
        break;
    case VALUE_BYTES:
        format_bytes(out, value->bytes);
        break;
    default:
        format_number_or_boolean(out, value);
    }
}
