#include "base/json.h"

#include <math.h>

#include "base/text.h"

static void format_string(Buffer *out, const char *text) {
    const char *plain = text;
    buffer_add_char(out, '"');
    while (*text) {
        const char *start = text;
        uint32_t c = utf8_next(&text);
        bool control = is_control(c);
        if (!control && c != '"' && c != '\\' && c != UTF8_INVALID)
            continue;
        buffer_add(out, plain, (size_t)(start - plain));
        plain = text;
        if (c == '"' || c == '\\')
            buffer_printf(out, "\\%c", *start);
        else
            buffer_printf(out, "\\u%04x", control ? c : 0xfffd);
    }
    buffer_add_text(out, plain);
    buffer_add_char(out, '"');
}

static void format_members(Buffer *out, const Value *value, const char brackets[static 2]) {
    buffer_add_char(out, brackets[0]);
    VALUE_FOREACH (member, value) {
        if (member != value_members(value))
            buffer_add_text(out, ", ");
        if (member->key) {
            format_string(out, member->key);
            buffer_add_text(out, ": ");
        }
        json_format(out, member->value);
    }
    buffer_add_char(out, brackets[1]);
}

void json_format(Buffer *out, const Value *value) {
    _cleanup_(arena_done) Arena arena = {0};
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
        buffer_add_char(out, '[');
        for (size_t i = 0; i < value->bytes.size; i++)
            buffer_printf(out, "%s%u", i ? ", " : "", value->bytes.data[i]);
        buffer_add_char(out, ']');
        break;
    default:
        buffer_add_text(out, isfinite(value_as_real(value, 0)) ? value_to_text(&arena, value) : "null");
    }
    out->failed |= arena.failed;
}
