/* Reads the tree of document parts of a PDF/VT file, with their metadata and their pages. */
#include "base/text.h"
#include "client/document/pdf.h"
#include "client/plan/cip4.h"
#include "client/plan/part-readers.h"

/* The budget is counted in values. Shared objects can make far more of those than the file's size suggests. */
#define BUDGET_BASE 1000000
#define BUDGET_PER_FILE_BYTE 8
#define TEXT_BYTES_PER_VALUE 64

#define ROOT_PART 0

/* The pages that a part claims, from its Start to its End. */
typedef struct PartPageRange {
    uint32_t part;
    uint32_t first;
    uint32_t last;
} PartPageRange;

typedef struct PdfPartReader {
    Pdf *pdf;
    PartTree *tree;
    Cip4Reader cip4;
    Map page_by_object;
    Map part_by_object;
    LIST(PartPageRange) ranges;
    uint64_t budget;                   /* the metadata values and parts that may still be read */
    int open_objects[NESTING_MAX + 1]; /* the metadata dictionaries and arrays that are being read */
} PdfPartReader;

/* Adds a problem. After the severity it takes what EXPLAIN() takes. */
#define REPORT(reader, severity, ...)                                                                          \
    PROBLEM_ADD(&(reader)->tree->document.arena, &(reader)->tree->document.problems, severity, __VA_ARGS__)

static const char *number_text(const PdfPartReader *reader, uint32_t number) {
    return arena_printf(&reader->pdf->arena, "%u", number);
}

/* Returns the number of the part's PDF object, for a message. */
static const char *object_text(const PdfPartReader *reader, uint32_t part) {
    return number_text(reader, reader->tree->parts.items[part].location);
}

static bool find_object(Pdf *pdf, const Map *map, qpdf_oh object, size_t *ret) {
    char key[16];
    snprintf(key, sizeof key, "%x", (unsigned)qpdf_oh_get_object_id(pdf->qpdf, object));
    return map_find(map, key, ret);
}

/* Returns false if the map has the object already. A direct object is left out, as it cannot be met twice. */
static bool add_object(Pdf *pdf, Map *map, qpdf_oh object, size_t position) {
    int number = qpdf_oh_get_object_id(pdf->qpdf, object);
    if (number == 0)
        return true;

    return map_add(&pdf->arena, map, arena_printf(&pdf->arena, "%x", (unsigned)number), position);
}

static bool spend_budget(PdfPartReader *reader, uint64_t cost) {
    if (reader->budget < cost)
        return false;

    reader->budget -= cost;
    return true;
}

/* Converts a metadata object to a value. It leaves *ret alone for a null, a stream or anything else that has
 * none. */
static int read_value(PdfPartReader *reader, Arena *arena, qpdf_oh object, size_t depth, const Value **ret,
                      Error *err);

/* Records that a dictionary or an array is being read at this depth. Fails if it lies inside itself. */
static int enter_container(PdfPartReader *reader, qpdf_oh object, size_t depth, Error *err) {
    if (depth > NESTING_MAX)
        return error_set(err, -E2BIG, "its metadata is nested past the limit of %d levels", NESTING_MAX);

    int number = qpdf_oh_get_object_id(reader->pdf->qpdf, object);
    for (size_t i = 0; i < depth && number != 0; i++)
        if (reader->open_objects[i] == number)
            return error_set(err, -ELOOP, "its metadata has a cycle through object %d", number);

    reader->open_objects[depth] = number;
    return 0;
}

static int read_array(PdfPartReader *reader, Arena *arena, qpdf_oh array, size_t depth, const Value **ret,
                      Error *err) {
    Pdf *pdf = reader->pdf;
    Value *list = value_list(arena);
    if (!list)
        return error_memory(err);

    int r = enter_container(reader, array, depth, err);
    if (r < 0)
        return r;

    int count = pdf_length(pdf, array);
    for (int i = 0; i < count; i++) {
        size_t mark = pdf_mark(pdf);
        const Value *item = NULL;
        r = read_value(reader, arena, pdf_item(pdf, array, i), depth + 1, &item, err);
        if (r < 0)
            return r;

        value_append(list, item);
        pdf_release(pdf, mark);
    }

    *ret = list;
    return 0;
}

static int read_dictionary(PdfPartReader *reader, Arena *arena, qpdf_oh dictionary, size_t depth,
                           const Value **ret, Error *err) {
    Pdf *pdf = reader->pdf;
    Value *object = value_object(arena);
    if (!object)
        return error_memory(err);

    int r = enter_container(reader, dictionary, depth, err);
    if (r < 0)
        return r;

    Strings keys = pdf_keys(pdf, arena, dictionary);
    FOREACH (key, &keys) {
        size_t mark = pdf_mark(pdf);
        qpdf_oh entry = pdf_hold(pdf, qpdf_oh_get_key(pdf->qpdf, dictionary, *key));
        const Value *member = NULL;
        r = read_value(reader, arena, entry, depth + 1, &member, err);
        if (r < 0)
            return r;

        value_set(object, text_or(startswith(*key, "/"), ""), member);
        pdf_release(pdf, mark);
    }

    *ret = object;
    return 0;
}

static int read_value(PdfPartReader *reader, Arena *arena, qpdf_oh object, size_t depth, const Value **ret,
                      Error *err) {
    Pdf *pdf = reader->pdf;
    enum qpdf_object_type_e type = qpdf_oh_get_type_code(pdf->qpdf, object);

    const char *text = "";
    if (type == ot_string || type == ot_name)
        text = pdf_text(pdf, arena, object);
    if (!spend_budget(reader, 1 + strlen(text) / TEXT_BYTES_PER_VALUE))
        return error_set(err, -E2BIG, "the metadata is over the limit for a file of this size");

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
        return read_array(reader, arena, object, depth, ret, err);
    case ot_dictionary:
        return read_dictionary(reader, arena, object, depth, ret, err);

    default:
        return 0;
    }
}

static int read_metadata(PdfPartReader *reader, qpdf_oh node, uint32_t part, Error *err) {
    _cleanup_(arena_done) Arena scratch = {0};
    Pdf *pdf = reader->pdf;

    const Value *metadata = NULL;
    int r = read_value(reader, &scratch, pdf_key(pdf, node, "/DPM"), 0, &metadata, err);
    if (r < 0)
        return error_set(err, r, "the part in object %u: %s", reader->tree->parts.items[part].location,
                         err->message);
    if (scratch.failed)
        return error_memory(err);

    cip4_add_metadata(&reader->cip4, part, metadata);

    /* libqpdf keeps all that it has parsed, and the metadata is most of that. Removing it does no harm, since
     * the file is not written. */
    qpdf_oh_remove_key(pdf->qpdf, node, "/DPM");
    return 0;
}

static void read_page_range(PdfPartReader *reader, qpdf_oh node, uint32_t part) {
    Pdf *pdf = reader->pdf;
    qpdf_oh start = pdf_key(pdf, node, "/Start");
    qpdf_oh end = pdf_key(pdf, node, "/End");
    if (qpdf_oh_is_null(pdf->qpdf, start)) {
        REPORT(reader, SEVERITY_WARNING, "part-empty",
               "the part in object {object} has neither parts nor pages" WRITER_MUST_CORRECT,
               object_text(reader, part));
        return;
    }
    if (qpdf_oh_is_null(pdf->qpdf, end))
        end = start;

    size_t first = 0;
    size_t last = 0;
    bool are_pages = find_object(pdf, &reader->page_by_object, start, &first) &&
                     find_object(pdf, &reader->page_by_object, end, &last);
    if (!are_pages || last < first) {
        REPORT(reader, SEVERITY_ERROR, "part-range-invalid",
               "the part in object {object} has a range that does not run from one page to a later "
               "one" WRITER_MUST_CORRECT,
               object_text(reader, part));
        return;
    }

    LIST_PUSH(&pdf->arena, &reader->ranges, (PartPageRange){part, (uint32_t)first, (uint32_t)last});
}

static int read_part(PdfPartReader *reader, qpdf_oh node, uint32_t parent, size_t level, Error *err);

/* DParts is an array of arrays of parts. The inner arrays only cut a long list into chunks, and some writers
 * leave them out. */
static int read_children(PdfPartReader *reader, qpdf_oh list, uint32_t part, size_t level, bool is_chunk,
                         Error *err) {
    Pdf *pdf = reader->pdf;
    int count = pdf_length(pdf, list);

    for (int i = 0; i < count; i++) {
        if (!spend_budget(reader, 1))
            return error_set(err, -E2BIG, "the part tree is over the limit for a file of this size");

        size_t mark = pdf_mark(pdf);
        qpdf_oh item = pdf_item(pdf, list, i);
        int r = 0;
        if (qpdf_oh_is_dictionary(pdf->qpdf, item))
            r = read_part(reader, item, part, level + 1, err);
        else if (!is_chunk && qpdf_oh_is_array(pdf->qpdf, item))
            r = read_children(reader, item, part, level, /* is_chunk= */ true, err);
        else
            REPORT(reader, SEVERITY_ERROR, "part-child-invalid",
                   "the part in object {object} lists something that is not a part" WRITER_MUST_CORRECT,
                   object_text(reader, part));
        if (r < 0)
            return r;

        pdf_release(pdf, mark);
    }
    return 0;
}

static int append_part(PdfPartReader *reader, qpdf_oh node, uint32_t parent, size_t level, Error *err) {
    Pdf *pdf = reader->pdf;
    PartTree *tree = reader->tree;

    uint32_t object = (uint32_t)qpdf_oh_get_object_id(pdf->qpdf, node);
    if (level > NESTING_MAX)
        return error_set(err, -E2BIG, "the part in object %u is nested past the limit of %d levels", object,
                         NESTING_MAX);

    bool is_new = add_object(pdf, &reader->part_by_object, node, tree->parts.count);
    if (pdf->arena.failed)
        return error_memory(err);
    if (!is_new)
        return error_set(err, -ELOOP, "the part tree has a cycle: the part in object %u is reached twice",
                         object);

    LIST_PUSH(&tree->document.arena, &tree->parts, (Part){.parent = parent, .location = object});
    if (tree->document.arena.failed)
        return error_memory(err);

    if (parent != NO_PART)
        tree->parts.items[parent].children++;
    return 0;
}

static int read_part(PdfPartReader *reader, qpdf_oh node, uint32_t parent, size_t level, Error *err) {
    uint32_t part = (uint32_t)reader->tree->parts.count;
    int r = append_part(reader, node, parent, level, err);
    if (r < 0)
        return r;

    r = read_metadata(reader, node, part, err);
    if (r < 0)
        return r;

    qpdf_oh children = pdf_key(reader->pdf, node, "/DParts");
    if (pdf_length(reader->pdf, children) > 0)
        return read_children(reader, children, part, level, /* is_chunk= */ false, err);

    read_page_range(reader, node, part);
    return 0;
}

static int compare_ranges(const void *left, const void *right) {
    const PartPageRange *a = left;
    const PartPageRange *b = right;

    if (a->first != b->first)
        return CMP(a->first, b->first);
    return CMP(a->part, b->part);
}

static void report_overlap(const PdfPartReader *reader, const PartPageRange *range,
                           const PartPageRange *outer) {
    REPORT(reader, SEVERITY_ERROR, "part-ranges-overlap",
           ("the part in object {object} has pages {first}-{last}, which overlap pages "
            "{other_first}-{other_last} of object {other_object}" WRITER_MUST_CORRECT),
           object_text(reader, range->part), number_text(reader, range->first),
           number_text(reader, range->last), number_text(reader, outer->first),
           number_text(reader, outer->last), object_text(reader, outer->part));
}

/* Sets each page's entry to the part of the innermost range around it, or to NO_PART. It takes one pass, with a
 * stack of the ranges that have started. */
static void find_owners_by_range(PdfPartReader *reader, uint32_t owner_by_page[]) {
    _cleanup_(arena_done) Arena scratch = {0};
    LIST(PartPageRange) started = {0};
    size_t next = 0;
    LIST_SORT(&reader->ranges, compare_ranges);

    for (uint32_t page = 1; page <= reader->tree->document.page_count; page++) {
        while (started.count > 0 && started.items[started.count - 1].last < page)
            started.count--;

        for (; next < reader->ranges.count && reader->ranges.items[next].first == page; next++) {
            const PartPageRange *range = &reader->ranges.items[next];
            if (started.count > 0)
                report_overlap(reader, range, &started.items[started.count - 1]);
            LIST_PUSH(&scratch, &started, *range);
        }

        owner_by_page[page] = started.count > 0 ? started.items[started.count - 1].part : NO_PART;
    }

    reader->pdf->arena.failed |= scratch.failed;
}

/* Returns the leaf that the page's own DPart entry names, or NO_PART. */
static uint32_t part_named_by_page(const PdfPartReader *reader, uint32_t page) {
    Pdf *pdf = reader->pdf;
    size_t mark = pdf_mark(pdf);
    size_t part;
    bool is_part =
        find_object(pdf, &reader->part_by_object, pdf_key(pdf, pdf_page(pdf, page), "/DPart"), &part);
    pdf_release(pdf, mark);

    if (!is_part || reader->tree->parts.items[part].children > 0)
        return NO_PART;
    return (uint32_t)part;
}

/* A page's own DPart entry is believed before the ranges, which some writers get wrong. Each kind of fault is
 * reported only for the first page that has it. */
static void assign_pages(PdfPartReader *reader) {
    PartTree *tree = reader->tree;
    uint32_t page_count = tree->document.page_count;
    uint32_t *owner_by_page = arena_alloc(&reader->pdf->arena, (size_t)page_count + 1, sizeof *owner_by_page);
    if (!owner_by_page)
        return;
    find_owners_by_range(reader, owner_by_page);

    bool reported_conflict = false;
    bool reported_no_part = false;
    for (uint32_t page = 1; page <= page_count; page++) {
        uint32_t owner = owner_by_page[page];

        uint32_t named = part_named_by_page(reader, page);
        if (named != NO_PART && named != owner) {
            if (!reported_conflict)
                REPORT(reader, SEVERITY_WARNING, "page-part-conflict",
                       "page {page} names a different part than the page ranges give; the page's own entry is "
                       "used" WRITER_MUST_CORRECT,
                       number_text(reader, page));
            reported_conflict = true;
            owner = named;
        }

        if (owner == NO_PART) {
            if (!reported_no_part)
                REPORT(reader, SEVERITY_ERROR, "page-without-part",
                       "page {page} belongs to no part, and is given to the root" WRITER_MUST_CORRECT,
                       number_text(reader, page));
            reported_no_part = true;
            owner = ROOT_PART;
        }

        LIST_PUSH(&tree->document.arena, &tree->parts.items[owner].pages, page);
    }
}

static void index_pages(PdfPartReader *reader) {
    Pdf *pdf = reader->pdf;

    for (uint32_t page = 1; page <= reader->tree->document.page_count; page++) {
        size_t mark = pdf_mark(pdf);
        add_object(pdf, &reader->page_by_object, pdf_page(pdf, page), page);
        pdf_release(pdf, mark);
    }
}

static int read_tree(Pdf *pdf, uint64_t file_size, PartTree *tree, Error *err) {
    PdfPartReader reader = {
        .pdf = pdf,
        .tree = tree,
        .cip4 = {.tree = tree},
        .budget = BUDGET_BASE + BUDGET_PER_FILE_BYTE * file_size,
    };

    qpdf_oh part_root = pdf_key(pdf, pdf->catalog, "/DPartRoot");
    qpdf_oh root_node = pdf_key(pdf, part_root, "/DPartRootNode");
    tree->stated = qpdf_oh_is_dictionary(pdf->qpdf, root_node);
    if (!tree->stated) {
        if (!qpdf_oh_is_null(pdf->qpdf, part_root))
            REPORT(&reader, SEVERITY_ERROR, "part-root-missing",
                   "DPartRoot has no DPartRootNode" WRITER_MUST_CORRECT);
        return 0;
    }

    index_pages(&reader);
    int r = read_part(&reader, root_node, NO_PART, 1, err);
    if (r < 0)
        return r;

    assign_pages(&reader);
    return 0;
}

int read_pdf_parts(const DocumentFile *input, PartTree *tree, Error *err) {
    _cleanup_(pdf_close) Pdf pdf;
    int r = pdf_open(input, &tree->document, &pdf, err);
    if (r < 0)
        return r;

    r = pdf_read_colour_spaces(&pdf, input, err);
    if (r < 0)
        return r;

    r = read_tree(&pdf, input->size, tree, err);
    if (r < 0)
        return r;

    return pdf_check(&pdf, err);
}
