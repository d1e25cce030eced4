#include "daemon/infer/infer-media.h"

#include "base/text.h"
#include "daemon/infer/infer-paper.h"
#include "daemon/registry/paper-name.h"

/* With a unit, a weight in g/m² may be anywhere in this range. */
#define WEIGHT_MIN 20
#define WEIGHT_MAX 999
#define BARE_WEIGHT_DIGITS 3
/* Without a unit, this number is a resolution as often as a weight. */
#define AMBIGUOUS_WEIGHT 360

#define RESOLUTION_MIN 72
#define RESOLUTION_MAX 9999

static bool is_single_digit(const Token *token) {
    return token->number && token->length == 1;
}

/* "170gsm" is a weight. "300_G1" is not, because "G1" is a code. */
static bool is_weight_with_unit(const TokenizedName *name, size_t i) {
    const Token *unit = token_at(name->tokens, i + 1);
    if (!token_as(unit, WORD_WEIGHT_UNIT) || is_printer_token(name, i))
        return false;

    bool unit_starts_code = strlen(unit->text) == 1 && token_is_joined_number(token_at(name->tokens, i + 2));
    uint32_t number = token_number(token_at(name->tokens, i));
    return !unit_starts_code && number >= WEIGHT_MIN && number <= WEIGHT_MAX;
}

/* Returns whether a number without a weight's unit, which follows the paper's name, is its weight. */
static bool is_bare_weight(const TokenizedName *name, size_t i) {
    const Token *token = token_at(name->tokens, i);
    uint32_t number = token_number(token);
    if (token->length != BARE_WEIGHT_DIGITS || !is_plausible_weight(number) || number == AMBIGUOUS_WEIGHT)
        return false;
    if (is_printer_token(name, i) || token->before == '.')
        return false;

    /* It may be another quantity: "300%", "150lpi", "300dpi", "210x297". */
    const Token *next = token_at(name->tokens, i + 1);
    if (token_is_percentage(token) || token_as(next, WORD_OTHER_UNIT) || token_as(next, WORD_RESOLUTION_UNIT) ||
        streq(next->text, "x"))
        return false;

    /* In a press profile's name it is the ink limit: "Coated_300", "ISO Glossy 300". */
    const char *previous_finish = token_as(token_at(name->tokens, i - 1), WORD_FINISH);
    return !name->names_press_condition && !finish_is_press_grade(previous_finish);
}

/* A weight needs no unit right after the paper's name, or after its edition: "PhotoRag308", "Semi-Glossy Paper
 * 2 280". */
static InferredValue read_bare_weight(const TokenizedName *name, const InferredPaper *paper) {
    if (!paper->is_about_paper || range_length(paper->range) == 0)
        return (InferredValue){0};

    size_t position = paper->range.end;
    if (is_single_digit(token_at(name->tokens, position)))
        position++;
    if (!is_bare_weight(name, position))
        return (InferredValue){0};

    return (InferredValue){
        .value = token_at(name->tokens, position)->text,
        .words = tokens_source(name->arena, name->tokens, paper->range.end - 1, position),
    };
}

static InferredValue read_weight(const TokenizedName *name, const InferredPaper *paper) {
    UniqueValue weight = {0};
    for (size_t i = 0; i < name->tokens->count; i++)
        if (is_weight_with_unit(name, i))
            unique_value_add(&weight, token_at(name->tokens, i)->text,
                             tokens_source(name->arena, name->tokens, i, i + 1));

    if (weight.inferred.value)
        return unique_value_result(&weight);
    return read_bare_weight(name, paper);
}

/* A customary number such as 1440 is a resolution without a unit, if it is one of a pair ("720x720") or the
 * name has a printer. It must not be joined to an unknown word. `numbers` is the one number or the pair. */
static bool is_customary_resolution(const TokenizedName *name, TokenRange numbers) {
    const Token *first = token_at(name->tokens, numbers.first);
    if (!token_as(first, WORD_RESOLUTION) || token_as(token_at(name->tokens, numbers.end), WORD_OTHER_UNIT))
        return false;

    bool is_part_of_code = token_is_joined(first) && !token_at(name->tokens, numbers.first - 1)->word;
    return !is_part_of_code && (range_length(numbers) > 1 || names_printer(name));
}

/* Of two numbers the greater counts: "2400x600dpi" gives 2400. */
static void add_resolution(const TokenizedName *name, TokenRange numbers, UniqueValue *resolution) {
    uint32_t across = token_number(token_at(name->tokens, numbers.first));
    uint32_t down = token_number(token_at(name->tokens, numbers.end - 1));
    uint32_t dpi = MAX(across, down);
    if (dpi < RESOLUTION_MIN || dpi > RESOLUTION_MAX)
        return;

    TokenRange words = numbers;
    if (token_as(token_at(name->tokens, numbers.end), WORD_RESOLUTION_UNIT))
        words.end++;
    else if (!is_customary_resolution(name, numbers))
        return;

    unique_value_add(resolution, arena_printf(name->arena, "%u", dpi), range_source(name, words));
}

static InferredValue read_resolution(const TokenizedName *name) {
    UniqueValue resolution = {0};

    for (size_t i = 0; i < name->tokens->count; i++) {
        if (!token_at(name->tokens, i)->number || is_printer_token(name, i))
            continue;

        size_t first = i;
        if (is_pair_of_numbers(name->tokens, i))
            i += 2;
        add_resolution(name, (TokenRange){first, i + 1}, &resolution);
    }
    return unique_value_result(&resolution);
}

/* Reads a setting that one word states: "MK" is an ink, and "Draft" a quality. */
static InferredValue read_setting(const TokenizedName *name, WordKind kind) {
    UniqueValue setting = {0};

    for (size_t i = 0; i < name->tokens->count; i++) {
        const char *code = token_as(token_at(name->tokens, i), kind);
        if (code && !is_printer_token(name, i))
            unique_value_add(&setting, code, token_source(name, i));
    }
    return unique_value_result(&setting);
}

/* Where the name has a printer and a paper, only the paper's words count. A finish past the printer or a code
 * belongs to the driver setting: "MOAB Juniper Baryta P9000 Prem Luster". */
static InferredValue read_finish(const TokenizedName *name, const InferredPaper *paper) {
    if (paper->text && names_printer(name))
        return finish_of_tokens(name->arena, name->tokens, paper->range.first, paper->range.end);
    return finish_of_tokens(name->arena, name->tokens, 0, name->tokens->count);
}

/* Puts the paper's full name together from its brand, words, edition and weights. */
static InferredValue format_paper(const TokenizedName *name, const InferredPaper *paper, const char *weight) {
    if (!paper->text)
        return (InferredValue){0};

    Arena *arena = name->arena;
    Strings words = {0};
    if (name->brand)
        LIST_PUSH(arena, &words, name->brand);
    LIST_PUSH(arena, &words, paper->text);

    /* "Baryta2" is an edition, whereas "Baryta (2)" is a copy of a file. */
    const Token *edition = token_at(name->tokens, paper->range.end);
    if (!paper->product && is_single_digit(edition) && token_is_joined(edition))
        LIST_PUSH(arena, &words, edition->text);

    for (size_t i = 0; i < name->tokens->count; i++) {
        bool is_pounds =
            token_at(name->tokens, i)->number && text_in_list(token_at(name->tokens, i + 1)->text, POUNDS);
        if (is_pounds)
            LIST_PUSH(arena, &words, tokens_source(arena, name->tokens, i, i + 1));
    }

    if (weight && is_plausible_weight((uint32_t)strtoul(weight, NULL, 10)))
        LIST_PUSH(arena, &words, weight);

    return (InferredValue){.value = strings_join(arena, &words, " "),
                           .words = range_source(name, paper->range)};
}

/* Fills in what the name leaves open, and the registry knows of the product. */
static void add_from_product(const TokenizedName *name, const InferredPaper *paper,
                             InferredValue found[static N_TOPICS]) {
    const Value *data = paper->product->data;
    const char *known[N_TOPICS] = {
        [TOPIC_MEDIA_TYPE] = value_get_string(value_get(data, "media"), text_or(name->printer->maker, "")),
        [TOPIC_FINISH] = product_finish(name->arena, name->vocabulary, paper->product),
        [TOPIC_INK] = value_get_string(data, "ink"),
    };

    int64_t weight = value_get_integer(data, "weight");
    if (weight > 0)
        known[TOPIC_WEIGHT] = arena_printf(name->arena, "%jd", (intmax_t)weight);

    for (NameTopic topic = 0; topic < N_TOPICS; topic++)
        if (known[topic] && !found[topic].value)
            found[topic] = (InferredValue){
                .value = known[topic],
                .words = range_source(name, paper->range),
                .looked_up = true,
            };
}

void infer_media(TokenizedName *name, InferredValue ret[static N_TOPICS]) {
    InferredPaper paper = infer_paper(name);

    memset(ret, 0, N_TOPICS * sizeof *ret);
    ret[TOPIC_WEIGHT] = read_weight(name, &paper);
    ret[TOPIC_PAPER] = format_paper(name, &paper, ret[TOPIC_WEIGHT].value);
    ret[TOPIC_FINISH] = read_finish(name, &paper);
    ret[TOPIC_INK] = read_setting(name, WORD_INK);
    ret[TOPIC_RESOLUTION] = read_resolution(name);
    ret[TOPIC_QUALITY] = read_setting(name, WORD_QUALITY);

    const Product *setting = paper.setting.product;
    if (setting)
        ret[TOPIC_MEDIA_TYPE] =
            (InferredValue){.value = setting->name, .words = range_source(name, paper.setting.range)};

    const Product *second = paper.second.product;
    if (second)
        ret[TOPIC_SECOND_PAPER] = (InferredValue){
            .value = arena_printf(name->arena, "%s %s", second->brand, second->name),
            .words = range_source(name, paper.second.range),
        };

    /* What is known of one paper does not hold for a profile of two. */
    if (paper.product && !second)
        add_from_product(name, &paper, ret);
}
