#include "daemon/infer/infer-media.h"

#include "base/text.h"
#include "daemon/infer/infer-paper.h"
#include "daemon/registry/paper-name.h"

static bool is_bare_weight(const TokenizedName *name, size_t i) {
    const Token *token = token_at(name->tokens, i), *next = token_at(name->tokens, i + 1);
    if (name->names_press_condition || is_printer_token(name, i) || token->length != 3 ||
        !is_plausible_weight(token_number(token)))
        return false;
    if (token->source[token->length] == '%' || token_as(next, WORD_OTHER_UNIT) ||
        token_as(next, WORD_RESOLUTION_UNIT) || streq(next->text, "x"))
        return false;
    /* After "coated" it is an ink limit, and 360 is a resolution as often as a weight. */
    return !text_in_list(token_as(token_at(name->tokens, i - 1), WORD_FINISH), "ct no np") &&
           token_number(token) != 360;
}

static InferredValue read_weight(const TokenizedName *name, const InferredPaper *found) {
    TokenRange paper = found->range;
    UniqueValue unique = {0};
    for (size_t i = 0; i < name->tokens->count; i++) {
        const Token *token = token_at(name->tokens, i), *unit = token_at(name->tokens, i + 1),
                    *after = token_at(name->tokens, i + 2);
        uint32_t number = token_number(token);
        bool coded = strlen(unit->text) == 1 && after->number && !after->before;
        if (number >= 20 && number <= 999 && token_as(unit, WORD_WEIGHT_UNIT) && !is_printer_token(name, i) &&
            !coded)
            unique_value_add(&unique, token->text, tokens_source(name->arena, name->tokens, i, i + 1));
    }
    /* Right after the product's name, or after its edition: "Semi-Glossy Paper 2 280". */
    size_t at = paper.end +
                (token_at(name->tokens, paper.end)->number && token_at(name->tokens, paper.end)->length == 1);
    if (!unique.inferred.value && paper.end > paper.first && is_bare_weight(name, at) &&
        token_at(name->tokens, at)->before != '.' && found->is_about_paper)
        unique_value_add(&unique, token_at(name->tokens, at)->text,
                         tokens_source(name->arena, name->tokens, paper.end - 1, at));
    return unique_value_result(&unique);
}

static InferredValue read_resolution(const TokenizedName *name) {
    UniqueValue unique = {0};
    for (size_t i = 0; i < name->tokens->count; i++) {
        const Token *token = token_at(name->tokens, i);
        if (!token->number || is_printer_token(name, i))
            continue;
        size_t first = i;
        if (streq(token_at(name->tokens, i + 1)->text, "x") && token_at(name->tokens, i + 2)->number)
            i += 2;
        uint32_t number = MAX(token_number(token), token_number(token_at(name->tokens, i)));
        bool unit = token_as(token_at(name->tokens, i + 1), WORD_RESOLUTION_UNIT);
        bool customary = token_as(token, WORD_RESOLUTION) && (name->printer->models.count > 0 || i > first) &&
                         !token_as(token_at(name->tokens, i + 1), WORD_OTHER_UNIT) &&
                         (token->before || token_at(name->tokens, first - 1)->word);
        if ((unit || customary) && number >= 72 && number <= 9999)
            unique_value_add(&unique, arena_printf(name->arena, "%u", number),
                             tokens_source(name->arena, name->tokens, first, i + unit));
    }
    return unique_value_result(&unique);
}

static InferredValue read_setting(const TokenizedName *name, WordKind kind) {
    UniqueValue unique = {0};
    for (size_t i = 0; i < name->tokens->count; i++) {
        const char *value = token_as(token_at(name->tokens, i), kind);
        if (value && !is_printer_token(name, i))
            unique_value_add(&unique, value, tokens_source(name->arena, name->tokens, i, i));
    }
    return unique_value_result(&unique);
}

static const char *source_of(const TokenizedName *name, TokenRange range) {
    return tokens_source(name->arena, name->tokens, range.first, range.end - 1);
}

static InferredValue write_paper(const TokenizedName *name, const InferredPaper *paper, const char *weight) {
    Strings words = {0};
    if (!paper->text)
        return (InferredValue){0};
    const Token *edition = token_at(name->tokens, paper->range.end);
    if (name->brand)
        LIST_PUSH(name->arena, &words, name->brand);
    LIST_PUSH(name->arena, &words, paper->text);
    /* "Baryta2", but not the copy that "Baryta (2)" is. */
    if (!paper->product && edition->number && edition->length == 1 && !edition->before)
        LIST_PUSH(name->arena, &words, edition->text);
    for (size_t i = 0; i < name->tokens->count; i++)
        if (name->tokens->items[i].number && text_in_list(token_at(name->tokens, i + 1)->text, POUNDS))
            LIST_PUSH(name->arena, &words, tokens_source(name->arena, name->tokens, i, i + 1));
    if (weight && is_plausible_weight((uint32_t)strtoul(weight, NULL, 10)))
        LIST_PUSH(name->arena, &words, weight);
    return (InferredValue){.value = strings_join(name->arena, &words, " "),
                           .words = source_of(name, paper->range)};
}

/* What the name leaves open, and the paper's maker has told. */
static void add_from_product(const TokenizedName *name, const InferredPaper *paper,
                             InferredValue found[static N_TOPICS]) {
    const Value *data = paper->product->data;
    int64_t weight = value_get_integer(data, "weight");
    const char *const values[N_TOPICS] = {
        [TOPIC_MEDIA_TYPE] = value_get_string(value_get(data, "media"), text_or(name->printer->maker, "")),
        [TOPIC_FINISH] = product_finish(name->arena, name->vocabulary, paper->product),
        [TOPIC_WEIGHT] = weight > 0 ? arena_printf(name->arena, "%jd", (intmax_t)weight) : NULL,
        [TOPIC_INK] = value_get_string(data, "ink"),
    };
    for (NameTopic topic = 0; topic < N_TOPICS; topic++)
        if (values[topic] && !found[topic].value)
            found[topic] = (InferredValue){values[topic], source_of(name, paper->range), /* looked_up= */ true};
}

void infer_media(TokenizedName *name, InferredValue ret[static N_TOPICS]) {
    InferredPaper paper = infer_paper(name);
    const Product *second = paper.second.product;
    memset(ret, 0, N_TOPICS * sizeof *ret);
    ret[TOPIC_WEIGHT] = read_weight(name, &paper);
    ret[TOPIC_PAPER] = write_paper(name, &paper, ret[TOPIC_WEIGHT].value);
    if (paper.setting.product)
        ret[TOPIC_MEDIA_TYPE] = (InferredValue){.value = paper.setting.product->name,
                                                .words = source_of(name, paper.setting.range)};
    /* Past the printer or a code, a finish belongs to the driver setting. */
    TokenRange finish =
        paper.text && name->printer->models.count > 0 ? paper.range : (TokenRange){0, name->tokens->count};
    ret[TOPIC_FINISH] = finish_of_tokens(name->arena, name->tokens, finish.first, finish.end);
    ret[TOPIC_INK] = read_setting(name, WORD_INK);
    ret[TOPIC_RESOLUTION] = read_resolution(name);
    ret[TOPIC_QUALITY] = read_setting(name, WORD_QUALITY);
    if (second)
        ret[TOPIC_SECOND_PAPER] =
            (InferredValue){.value = arena_printf(name->arena, "%s %s", second->brand, second->name),
                            .words = source_of(name, paper.second.range)};
    else if (paper.product)
        add_from_product(name, &paper, ret);
}
