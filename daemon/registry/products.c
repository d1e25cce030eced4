#include "daemon/registry/products.h"

#include "base/text.h"
#include "daemon/registry/finish.h"
#include "daemon/registry/paper-word.h"

/* A shorter code means something only beside its brand. */
#define LONE_CODE_MIN 4

struct Products {
    Arena arena;
    const Value *data;
    LIST(Product) list;
    Map keys; /* from "brand|key" and "|key" to the result of pack_match() */
    bool indexed;
};

static bool is_list_of_texts(const Value *list) {
    VALUE_FOREACH (item, list)
        if (item->key || isempty(value_as_string(item->value)))
            return false;
    return !value_as_string(list);
}

static bool is_valid_product(const Value *product) {
    if (isempty(value_get_string(product, "name")))
        return false;

    VALUE_FOREACH (member, product)
        if (!text_in_list(member->key, "name aliases codes finish weight ink media"))
            return false;

    if (value_get(product, "weight") && value_get_integer(product, "weight") <= 0)
        return false;
    return is_list_of_texts(value_get(product, "aliases")) && is_list_of_texts(value_get(product, "codes"));
}

static int check_products(const Value *products, Error *err) {
    VALUE_FOREACH (brand, products) {
        if (!brand->key || value_as_string(brand->value))
            return error_set(err, -EINVAL, "\"products\" must map each brand to a list of its papers");

        VALUE_FOREACH (product, brand->value)
            if (!is_valid_product(product->value))
                return error_set(err, -EINVAL,
                                 "a product of %s needs a \"name\"; it may have lists of \"aliases\" and "
                                 "\"codes\", and \"finish\", \"weight\", \"ink\" and \"media\"",
                                 brand->key);
    }
    return 0;
}

int products_new(const Value *products, Products **ret, Error *err) {
    int r = check_products(products, err);
    if (r < 0)
        return r;

    Products *created = calloc(1, sizeof *created);
    if (!created)
        return error_memory(err);

    created->data = products;
    *ret = created;
    return 0;
}

void products_free(Products *products) {
    if (!products)
        return;

    arena_done(&products->arena);
    free(products);
}

/* A Map holds one number for each key, so the lowest bit tells whether the key is a code. */
static size_t pack_match(size_t position, bool is_code) {
    return position << 1 | is_code;
}

static ProductMatch unpack_match(const Products *products, size_t packed) {
    return (ProductMatch){.product = &products->list.items[packed >> 1], .by_code = packed & 1};
}

/* A printer maker's code with a dash is on the box ("PT-101"). One without names a driver setting ("PGPP"),
 * which also follows other brands' papers in profiles' names. */
static bool is_code_clear_without_brand(const Product *product, const char *code, const char *key) {
    bool is_driver_setting = product->of_printer_maker && !strchr(code, '-');
    return !is_driver_setting && strlen(key) >= LONE_CODE_MIN;
}

static void index_spelling(Products *products, const Vocabulary *vocabulary, size_t position,
                           const char *spelling, bool is_code) {
    _cleanup_(arena_done) Arena scratch = {0};
    const Product *product = &products->list.items[position];

    Tokens tokens = tokenize(&scratch, vocabulary, spelling);
    const char *key = paper_words_key(&scratch, &tokens, 0, tokens.count);
    const char *key_with_brand = arena_printf(&products->arena, "%s|%s", product->brand, key);
    products->arena.failed |= scratch.failed;
    if (!*key || products->arena.failed)
        return;

    size_t match = pack_match(position, is_code);
    map_add(&products->arena, &products->keys, key_with_brand, match);

    bool is_clear_without_brand = tokens.count > 1;
    if (is_code)
        is_clear_without_brand = is_code_clear_without_brand(product, spelling, key);
    if (is_clear_without_brand)
        map_add(&products->arena, &products->keys, key_with_brand + strlen(product->brand), match);
}

static void list_products(Products *products, const Vocabulary *vocabulary) {
    VALUE_FOREACH (brand, products->data) {
        Tokens brand_tokens = tokenize(&products->arena, vocabulary, brand->key);
        const Token *brand_token = token_at(&brand_tokens, 0);

        VALUE_FOREACH (row, brand->value) {
            Product product = {
                .brand = text_or(token_as(brand_token, WORD_BRAND), brand->key),
                .name = value_get_string(row->value, "name"),
                .data = row->value,
                .of_printer_maker = token_as(brand_token, WORD_MAKER) != NULL,
            };
            LIST_PUSH(&products->arena, &products->list, product);
        }
    }
}

/* The first product to claim a spelling keeps it. So names go before aliases and codes, and the registry lists
 * printer makers before other brands. */
static void index_products(Products *products, const Vocabulary *vocabulary) {
    list_products(products, vocabulary);

    for (size_t i = 0; i < products->list.count; i++)
        index_spelling(products, vocabulary, i, products->list.items[i].name, /* is_code= */ false);

    for (size_t i = 0; i < products->list.count; i++) {
        const Value *data = products->list.items[i].data;
        VALUE_FOREACH (alias, value_get(data, "aliases"))
            index_spelling(products, vocabulary, i, value_as_string(alias->value), /* is_code= */ false);
        VALUE_FOREACH (code, value_get(data, "codes"))
            index_spelling(products, vocabulary, i, value_as_string(code->value), /* is_code= */ true);
    }

    /* If memory has run out, the next search starts afresh. */
    if (products->arena.failed) {
        arena_done(&products->arena);
        *products = (Products){.data = products->data};
        return;
    }
    products->indexed = true;
}

ProductMatch products_find(Arena *arena, const Vocabulary *vocabulary, const char *brand, const char *key) {
    Products *products = vocabulary->products;
    if (!products->indexed)
        index_products(products, vocabulary);
    arena->failed |= !products->indexed;

    const char *key_with_brand = arena_printf(arena, "%s|%s", text_or(brand, ""), key);
    size_t match;
    if (!map_find(&products->keys, key_with_brand, &match))
        return (ProductMatch){0};
    return unpack_match(products, match);
}

const char *product_finish(Arena *arena, const Vocabulary *vocabulary, const Product *product) {
    const char *stated = value_get_string(product->data, "finish");
    if (stated)
        return stated;
    return finish_of_text(arena, vocabulary, product->name);
}
