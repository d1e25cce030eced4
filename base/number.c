#include "base/number.h"

#include <math.h>

#include "base/text.h"

#define EXPONENT_DIGITS_MAX 2
/* Further digits after the point are skipped. */
#define DECIMALS_MAX 30

static const char *skip_sign(const char *text) {
    return *text == '+' || *text == '-' ? text + 1 : text;
}

/* Reads digits with at most one point, as a whole number and a count of the digits after the point. Returns
 * what follows, or NULL if there is no digit. */
static const char *read_mantissa(const char *text, double *ret_digits, int *ret_decimals) {
    double digits = 0;
    const char *whole_part = text;
    for (; is_digit(*text); text++)
        digits = digits * 10 + (*text - '0');
    bool has_whole_part = text != whole_part;

    int decimals = 0;
    if (*text == '.')
        text++;
    for (; is_digit(*text); text++) {
        if (decimals < DECIMALS_MAX) {
            digits = digits * 10 + (*text - '0');
            decimals++;
        }
    }

    if (!has_whole_part && decimals == 0)
        return NULL;

    *ret_digits = digits;
    *ret_decimals = decimals;
    return text;
}

/* Returns what follows the exponent. If there is none, it returns the text and leaves ret as it is. */
static const char *read_exponent(const char *text, int *ret) {
    if (to_lower(*text) != 'e')
        return text;

    const char *digits = skip_sign(text + 1);
    size_t count = strspn(digits, DECIMAL_DIGITS);
    if (count == 0 || count > EXPONENT_DIGITS_MAX)
        return text;

    *ret = (int)strtol(text + 1, NULL, 10);
    return digits + count;
}

const char *number_read(const char *text, double *ret) {
    text += strspn(text, " \t");
    bool is_negative = *text == '-';

    double number;
    int decimals;
    text = read_mantissa(skip_sign(text), &number, &decimals);
    if (!text)
        return NULL;

    int exponent = 0;
    text = read_exponent(text, &exponent);
    exponent -= decimals;
    if (exponent < 0)
        number /= pow(10, -exponent);
    else if (exponent > 0)
        number *= pow(10, exponent);
    if (!isfinite(number))
        return NULL;

    /* "-0" gives a plain zero. */
    *ret = is_negative && number > 0 ? -number : number;
    return text;
}

bool number_parse(const char *text, double *ret) {
    const char *end = number_read(text, ret);
    return end && *end == '\0';
}

size_t number_count_list(const char *text) {
    for (size_t count = 1;; count++) {
        double number;
        const char *end = number_read(text, &number);
        if (!end)
            return 0;
        if (*end == '\0')
            return count;
        if (*end != ',')
            return 0;

        text = end + 1;
    }
}

const char *number_format(Arena *arena, double number) {
    char text[40];
    snprintf(text, sizeof text, "%.12g", number);

    /* The locale may have put a comma for the point. */
    char *comma = strchr(text, ',');
    if (comma)
        *comma = '.';

    return arena_strdup(arena, text);
}
