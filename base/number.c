#include "base/number.h"

#include <math.h>

#include "base/text.h"

static const char *read_exponent(const char *text, int *ret) {
    if (to_lower(*text) != 'e')
        return text;
    const char *digits = text + 1 + (text[1] == '+' || text[1] == '-');
    size_t count = strspn(digits, "0123456789");
    if (count < 1 || count > 2)
        return text;
    *ret = (int)strtol(text + 1, NULL, 10);
    return digits + count;
}

const char *number_read(const char *text, double *ret) {
    text += strspn(text, " \t");
    bool negative = *text == '-', point = false, any = false;
    text += *text == '-' || *text == '+';
    double number = 0;
    int decimals = 0, exponent = 0;
    for (; is_digit(*text) || (*text == '.' && !point); text++) {
        if (*text == '.') {
            point = true;
            continue;
        }
        any = true;
        if (point && decimals >= 30)
            continue;
        number = number * 10 + (*text - '0');
        decimals += point;
    }
    text = read_exponent(text, &exponent);
    exponent -= decimals;
    if (exponent != 0)
        number = exponent < 0 ? number / pow(10, -exponent) : number * pow(10, exponent);
    if (!any || !isfinite(number))
        return NULL;
    *ret = negative && number > 0 ? -number : number;
    return text;
}

bool number_parse(const char *text, double *ret) {
    const char *end = number_read(text, ret);
    return end && !*end;
}

size_t number_count_list(const char *text) {
    double number;
    for (size_t count = 1; (text = number_read(text, &number)); count++, text++)
        if (*text != ',')
            return *text ? 0 : count;
    return 0;
}

const char *number_format(Arena *arena, double number) {
    char text[40];
    snprintf(text, sizeof text, "%.12g", number);
    char *comma = strchr(text, ',');
    if (comma)
        *comma = '.';
    return arena_strdup(arena, text);
}
