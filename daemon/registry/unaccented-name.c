#include "daemon/registry/unaccented-name.h"

#include "base/text.h"

void remove_accents(const char *name, UnaccentedName *unaccented) {
    static const char latin1[] = "AAAAAAACEEEEIIIIDNOOOOOxOUUUUYTsaaaaaaaceeeeiiiidnooooo/ouuuuyty";
    const char *in = name;
    size_t length = 0;
    while (*in && in - name <= NAME_MAX_LENGTH - 4) {
        const char *start = in, *bytes = start;
        uint32_t c = utf8_next(&in);
        size_t count = (size_t)(in - start);
        if (c == 0xdf)
            bytes = "ss";
        else if (c >= 0x300 && c <= 0x36f)
            count = 0;
        else if ((c >= 0x80 && c <= 0xff) || (c >= 0x2000 && c <= 0x2122) || c == UTF8_INVALID) {
            bytes = c >= 0xc0 && c <= 0xff ? &latin1[c - 0xc0] : " ";
            count = 1;
        }
        for (size_t i = 0; i < count; i++, length++) {
            unaccented->origins[length] = (uint16_t)(start - name);
            unaccented->text[length] = bytes[i];
            unaccented->lower[length] = to_lower(bytes[i]);
        }
    }
    unaccented->origins[length] = (uint16_t)(in - name);
    unaccented->text[length] = unaccented->lower[length] = '\0';
    unaccented->length = length;
}
