/* PDF/VT: the tree of document parts, their metadata and their pages. */
#include "base/text.h"
#include "client/document/pdf-contents.h"
#include "client/document/pdf-intents.h"
#include "client/plan/cip4.h"
#include "client/plan/part-readers.h"

typedef struct Range {
    uint32_t part, first, last;
} Range;

typedef struct PartReader {
    Pdf *pdf;
    Cip4Reader cip4;
    Map page_by_object, part_by_object;
    LIST(Range) ranges;
    uint64_t budget; /* metadata values that may still be read; shared objects multiply them */
    int open_objects[NESTING_MAX + 1]; /* the metadata dictionaries and arrays that are being read */
} PartReader;

static bool find_object(PartReader *reader, const Map *map, qpdf_oh object, size_t *ret) {
    char key[16];
    snprintf(key, sizeof key, "%x", (unsigned)qpdf_oh_get_object_id(reader->pdf->qpdf, object));
    return map_find(map, key, ret);
}

/* Returns false if the object is there already. A direct object cannot be met twice. */
static bool add_object(PartReader *reader, Map *map, qpdf_oh object, size_t position) {
    int number = qpdf_oh_get_object_id(reader->pdf->qpdf, object);
    return number == 0 || map_add(&reader->pdf->arena, map,
                                  arena_printf(&reader->pdf->arena, "%x", (unsigned)number), position);
}

static int read_value(PartReader *reader, Arena *arena, qpdf_oh object, size_t depth, const Value **ret,
                      Error *err);

static int read_members(PartReader *reader, qpdf_oh object, size_t depth, Value *container, Error *err) {
    Pdf *pdf = reader->pdf;
    Strings keys = {0};
    int number = qpdf_oh_get_object_id(pdf->qpdf, object), r = 0;
    if (!container)
        return error_memory(err);
    if (depth > NESTING_MAX)
        return error_set(err, -E2BIG, "its metadata is nested past the limit of %d levels", NESTING_MAX);
    for (size_t i = 0; i < depth && number != 0; i++)
        if (reader->open_objects[i] == number)
            return error_set(err, -ELOOP, "its metadata has a cycle through object %d", number);
    reader->open_objects[depth] = number;

    /* The library has one key iterator, so the keys are copied before going deeper. */
    if (container->type == VALUE_OBJECT)
        for (qpdf_oh_begin_dict_key_iter(pdf->qpdf, object); qpdf_oh_dict_more_keys(pdf->qpdf);)
            LIST_PUSH(container->arena, &keys,
                      arena_strdup(container->arena, qpdf_oh_dict_next_key(pdf->qpdf)));
    size_t count = container->type == VALUE_OBJECT ? keys.count : (size_t)pdf_length(pdf, object);
    for (size_t i = 0; i < count && r >= 0; i++) {
        size_t mark = pdf->held.count;
        const Value *value = NULL;
        qpdf_oh item = keys.items ? pdf_hold(pdf, qpdf_oh_get_key(pdf->qpdf, object, keys.items[i]))
                                  : pdf_item(pdf, object, (int)i);
        r = read_value(reader, container->arena, item, depth + 1, &value, err);
        value_set(container, keys.items ? text_or(startswith(keys.items[i], "/"), "") : NULL, value);
        pdf_release(pdf, mark);
    }
    return r;
}

static int read_value(PartReader *reader, Arena *arena, qpdf_oh object, size_t depth, const Value **ret,
                      Error *err) {
    Pdf *pdf = reader->pdf;
    Value *container = NULL;
    enum qpdf_object_type_e type = qpdf_oh_get_type_code(pdf->qpdf, object);
    const char *text = type == ot_string || type == ot_name ? pdf_text(pdf, arena, object) : "";
    uint64_t cost = 1 + strlen(text) / 64;
    if (reader->budget < cost)
        return error_set(err, -E2BIG, "the metadata is over the limit for a file of this size");
    reader->budget -= cost;
    switch (type) {
    case ot_boolean:
        *ret = value_boolean(arena, qpdf_oh_get_bool_value(pdf->qpdf, object));
        return 0;
    case ot_integer:
        *ret = value_integer(arena, qpdf_oh_get_int_value(pdf->qpdf, object));
        return 0;
    case ot_real:
        *ret = value_real(arena, qpdf_oh_get_numeric_value(pdf->qpdf, object));
        return 0;
    case ot_string:
        *ret = value_string(arena, text);
        return 0;
    case ot_name:
        *ret = cip4_name(arena, text);
        return 0;
    case ot_array:
        container = value_list(arena);
        break;
    case ot_dictionary:
        container = value_object(arena);
        break;
    default:
        return 0;
    }
    *ret = container;
    return read_members(reader, object, depth, container, err);
}

static void warn(PartReader *reader, Severity severity, uint32_t part, const char *what) {
    _cleanup_(arena_done) Arena scratch = {0};
    PartTree *tree = reader->cip4.tree;
    problems_add(&tree->document.arena, &tree->document.problems, severity,
                 "%s %s; the program that wrote the file must correct that",
                 part_place(tree, &scratch, &tree->parts.items[part]), what);
}

static void read_range(PartReader *reader, qpdf_oh node, uint32_t part) {
    Pdf *pdf = reader->pdf;
    qpdf_oh start = pdf_key(pdf, node, "/Start"), end = pdf_key(pdf, node, "/End");
    size_t first = 0, last = 0;
    if (qpdf_oh_is_null(pdf->qpdf, start))
        warn(reader, SEVERITY_WARNING, part, "has neither parts nor pages");
    else if (!find_object(reader, &reader->page_by_object, start, &first) ||
             !find_object(reader, &reader->page_by_object, qpdf_oh_is_null(pdf->qpdf, end) ? start : end,
                          &last) ||
             last < first)
        warn(reader, SEVERITY_ERROR, part, "has a range that does not run from one page to a later one");
    else
        LIST_PUSH(&pdf->arena, &reader->ranges, (Range){part, (uint32_t)first, (uint32_t)last});
}

static int read_node(PartReader *reader, qpdf_oh node, uint32_t parent, size_t level, Error *err);

/* The inner arrays are only chunks; some writers leave them out. */
static int read_children(PartReader *reader, qpdf_oh list, uint32_t part, size_t level, bool chunked,
                         Error *err) {
    Pdf *pdf = reader->pdf;
    int r = 0;
    for (int i = 0, count = pdf_length(pdf, list); i < count && r >= 0; i++) {
        size_t mark = pdf->held.count;
        qpdf_oh item = pdf_item(pdf, list, i);
        if (reader->budget-- == 0)
            return error_set(err, -E2BIG, "the part tree is over the limit for a file of this size");
        if (qpdf_oh_is_dictionary(pdf->qpdf, item))
            r = read_node(reader, item, part, level + 1, err);
        else if (chunked && qpdf_oh_is_array(pdf->qpdf, item))
            r = read_children(reader, item, part, level, /* chunked= */ false, err);
        else
            warn(reader, SEVERITY_ERROR, part, "lists something that is no part");
        pdf_release(pdf, mark);
    }
    return r;
}

static int read_node(PartReader *reader, qpdf_oh node, uint32_t parent, size_t level, Error *err) {
    _cleanup_(arena_done) Arena scratch = {0};
    Pdf *pdf = reader->pdf;
    PartTree *tree = reader->cip4.tree;
    uint32_t part = (uint32_t)tree->parts.count, object = (uint32_t)qpdf_oh_get_object_id(pdf->qpdf, node);
    const Value *metadata = NULL;
    if (level > NESTING_MAX)
        return error_set(err, -E2BIG, "the part in object %u is nested past the limit of %d levels", object,
                         NESTING_MAX);
    if (!add_object(reader, &reader->part_by_object, node, part))
        return pdf->arena.failed
                   ? error_memory(err)
                   : error_set(err, -ELOOP, "the part tree has a cycle: the part in object %u is reached twice",
                               object);
    LIST_PUSH(&tree->document.arena, &tree->parts, (Part){.parent = parent, .location = object});
    if (tree->document.arena.failed)
        return error_memory(err);
    if (parent != NO_PART)
        tree->parts.items[parent].children++;

    int r = read_value(reader, &scratch, pdf_key(pdf, node, "/DPM"), 0, &metadata, err);
    if (r < 0 || scratch.failed)
        return r < 0 ? error_set(err, r, "the part in object %u: %s", object, err->message) : error_memory(err);
    cip4_add_metadata(&reader->cip4, part, metadata);
    arena_done(&scratch);
    /* libqpdf keeps all that it has parsed, and the metadata is most of that. The file is not written. */
    qpdf_oh_remove_key(pdf->qpdf, node, "/DPM");
    qpdf_oh children = pdf_key(pdf, node, "/DParts");
    if (pdf_length(pdf, children) > 0)
        return read_children(reader, children, part, level, /* chunked= */ true, err);
    read_range(reader, node, part);
    return 0;
}

static int compare_ranges(const void *first, const void *second) {
    const Range *a = first, *b = second;
    return a->first != b->first ? CMP(a->first, b->first) : CMP(a->part, b->part);
}

/* Gives each page to the innermost range around it, in one pass over ranges that are sorted by their start. */
static void cover_pages(PartReader *reader, uint32_t owners[]) {
    _cleanup_(arena_done) Arena scratch = {0};
    LIST(Range) open = {0};
    const PartTree *tree = reader->cip4.tree;
    size_t next = 0;
    for (uint32_t page = 1; page <= tree->document.page_count; page++) {
        while (open.count > 0 && open.items[open.count - 1].last < page)
            open.count--;
        for (; next < reader->ranges.count && reader->ranges.items[next].first == page; next++) {
            Range range = reader->ranges.items[next];
            const Range *outer = open.count > 0 ? &open.items[open.count - 1] : NULL;
            if (outer && tree->document.problems.count < 1000)
                warn(reader, SEVERITY_ERROR, range.part,
                     arena_printf(&scratch, "has pages %u-%u, which overlap pages %u-%u of object %u",
                                  range.first, range.last, outer->first, outer->last,
                                  tree->parts.items[outer->part].location));
            LIST_PUSH(&scratch, &open, range);
        }
        owners[page] = open.count > 0 ? open.items[open.count - 1].part : NO_PART;
    }
    reader->pdf->arena.failed |= scratch.failed;
}

/* A page's own link is believed before the ranges, which some writers get wrong. */
static void assign_pages(PartReader *reader) {
    Pdf *pdf = reader->pdf;
    PartTree *tree = reader->cip4.tree;
    uint32_t *owners = arena_alloc(&pdf->arena, (size_t)tree->document.page_count + 1, sizeof *owners),
             strays = 0, disputed = 0;
    if (!owners)
        return;
    LIST_SORT(&reader->ranges, compare_ranges);
    cover_pages(reader, owners);
    for (uint32_t page = 1; page <= tree->document.page_count; page++) {
        size_t mark = pdf->held.count, owner = owners[page], linked;
        qpdf_oh link = pdf_key(pdf, pdf_hold(pdf, qpdf_get_page_n(pdf->qpdf, page - 1)), "/DPart");
        if (find_object(reader, &reader->part_by_object, link, &linked) &&
            tree->parts.items[linked].children == 0) {
            if (linked != owner && disputed++ == 0)
                problems_add(&tree->document.arena, &tree->document.problems, SEVERITY_WARNING,
                             "page %u names another part than the page ranges do, and is believed; the program "
                             "that wrote the file must correct that",
                             page);
            owner = linked;
        }
        if (owner == NO_PART && strays++ == 0)
            problems_add(&tree->document.arena, &tree->document.problems, SEVERITY_ERROR,
                         "page %u belongs to no part, and is given to the root; the program that wrote the "
                         "file must correct that",
                         page);
        LIST_PUSH(&tree->document.arena, &tree->parts.items[owner == NO_PART ? 0 : owner].pages, page);
        pdf_release(pdf, mark);
    }
}

static int read_tree(Pdf *pdf, uint64_t file_size, PartTree *tree, Error *err) {
    PartReader reader = {.pdf = pdf, .cip4 = {.tree = tree}, .budget = 1000000 + 8 * file_size};
    qpdf_oh top = pdf_key(pdf, pdf->catalog, "/DPartRoot"), root = pdf_key(pdf, top, "/DPartRootNode");
    tree->stated = qpdf_oh_is_dictionary(pdf->qpdf, root);
    if (!tree->stated) {
        if (!qpdf_oh_is_null(pdf->qpdf, top))
            problems_add(&tree->document.arena, &tree->document.problems, SEVERITY_ERROR,
                         "DPartRoot has no DPartRootNode; the program that wrote the file must correct that");
        return 0;
    }
    for (uint32_t page = 1; page <= tree->document.page_count; page++) {
        size_t mark = pdf->held.count;
        add_object(&reader, &reader.page_by_object, pdf_hold(pdf, qpdf_get_page_n(pdf->qpdf, page - 1)), page);
        pdf_release(pdf, mark);
    }
    int r = read_node(&reader, root, NO_PART, 1, err);
    if (r >= 0)
        assign_pages(&reader);
    return r;
}

int read_pdf_parts(const Input *input, PartTree *tree, Error *err) {
    _cleanup_(pdf_close) Pdf pdf;
    int r = pdf_open(input, &tree->document, &pdf, err);
    if (r >= 0)
        r = pdf_read_intents(&pdf, err);
    if (r >= 0 && (input->flags & READ_CONTENTS))
        r = pdf_read_contents(&pdf, input->size, err);
    if (r >= 0)
        r = read_tree(&pdf, input->size, tree, err);
    return r < 0 ? r : pdf_check(&pdf, err);
}
