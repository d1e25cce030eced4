#include "client/document/pdf-interpreter.h"

#include "base/inflate.h"
#include "client/document/pdf-interplay.h"
#include "client/document/pdf-tokens.h"

/* Work is counted in bytes of content. Looking at an object counts as WORK_PER_OBJECT bytes. */
#define WORK_BASE (256 * MIB)
#define WORK_PER_FILE_BYTE 256
#define WORK_PER_OBJECT 256

#define SAVED_STATES_MAX 256
#define PAINT_TYPE_UNCOLOURED 2

/* Here a set of device spaces has these two bits beside the ColourModel bits. They stand for the colours that
 * content starts with, which are those of whoever draws it. So one reading of a form serves all its callers. */
enum {
    INHERITED_FILL = 256,
    INHERITED_STROKE = 512,
};

/* The sets of device spaces that painting would use. */
typedef struct GraphicsState {
    unsigned fill;
    unsigned stroke;
    unsigned text_mode;
    bool has_type3_font;
    unsigned type3_glyphs;
} GraphicsState;

/* A content stream that is being run. */
typedef struct ContentStream {
    PdfInterpreter *interpreter;
    PdfResourceScope scope;
    PdfUsage usage;

    GraphicsState state;
    GraphicsState saved_states[SAVED_STATES_MAX];
    size_t save_depth; /* the number of open saves, including those for which there was no room */

    /* These are the last operands of their types since the previous operator. */
    PdfToken name_operand;
    PdfToken number_operand;
} ContentStream;

/* The ways in which an object can be drawn. */
typedef enum PdfDrawableKind {
    DRAWABLE_PAGE_CONTENTS,
    DRAWABLE_FORM,
    DRAWABLE_IMAGE,
    DRAWABLE_PATTERN,
    DRAWABLE_TYPE3_FONT,
} PdfDrawableKind;

static const GraphicsState initial_page_state = {.fill = MODEL_GREY, .stroke = MODEL_GREY};

/* Content draws objects, and objects have content, so the functions of this file call each other through these
 * two. */
static PdfUsage usage_of_object(PdfInterpreter *interpreter, PdfDrawableKind kind, qpdf_oh object,
                                PdfResourceScope scope);
static PdfUsage run_contents(PdfInterpreter *interpreter, qpdf_oh contents, PdfResourceScope scope);

PdfInterpreter pdf_interpreter_new(Pdf *pdf, uint64_t file_size) {
    return (PdfInterpreter){
        .pdf = pdf, .spaces = {.pdf = pdf}, .work_left = WORK_BASE + WORK_PER_FILE_BYTE * file_size};
}

static bool count_work(PdfInterpreter *interpreter, uint64_t work) {
    interpreter->work_left -= MIN(work, interpreter->work_left);
    if (interpreter->work_left == 0) {
        pdf_spaces_mark_incomplete(&interpreter->spaces, "they are over the limit for a file of this size");
        return false;
    }
    return !interpreter->pdf->arena.failed;
}

bool pdf_interpreter_count_object(PdfInterpreter *interpreter) {
    return count_work(interpreter, WORK_PER_OBJECT);
}

/* Replaces the inherited colours in a set of device spaces by those of the state. */
static unsigned resolve_inherited(unsigned spaces, const GraphicsState *state) {
    unsigned resolved = spaces & ~(unsigned)(INHERITED_FILL | INHERITED_STROKE);
    if (spaces & INHERITED_FILL)
        resolved |= state->fill;
    if (spaces & INHERITED_STROKE)
        resolved |= state->stroke;
    return resolved;
}

/* Adds the usage of an object that is drawn in the given state. */
static void add_drawn_usage(PdfUsage *usage, PdfUsage drawn, const GraphicsState *state) {
    drawn.colours.untagged = resolve_inherited(drawn.colours.untagged, state);
    pdf_usage_merge(usage, &drawn);
}

/* Adds the usage of an object that is only selected. Its device spaces are returned instead, because they count
 * only once something is painted with it. */
static unsigned add_selected_usage(PdfUsage *usage, PdfUsage selected) {
    unsigned device_spaces = selected.colours.untagged;
    selected.colours.untagged = 0;
    pdf_usage_merge(usage, &selected);
    return device_spaces;
}

/* A transparency group's space is for blending. No colour is given in it, so a device space does not count. */
static void add_blending_space(PdfInterpreter *interpreter, qpdf_oh owner, PdfResourceScope scope,
                               PdfUsage *usage) {
    Pdf *pdf = interpreter->pdf;
    qpdf_oh space = pdf_key(pdf, pdf_key(pdf, owner, "/Group"), "/CS");

    usage->colours.blended |= qpdf_oh_is_name(pdf->qpdf, space) || qpdf_oh_is_array(pdf->qpdf, space);
    pdf_space_use(&interpreter->spaces, space, scope.resources, usage);
}

static PdfUsage read_form(PdfInterpreter *interpreter, qpdf_oh form, PdfResourceScope scope) {
    PdfUsage usage = run_contents(interpreter, form, scope);
    add_blending_space(interpreter, form, scope, &usage);
    pdf_space_apply_defaults(&interpreter->spaces, scope.resources, &usage);
    return usage;
}

static PdfUsage read_dictionary_of_forms(PdfInterpreter *interpreter, qpdf_oh forms, PdfResourceScope scope) {
    _cleanup_(arena_done) Arena scratch = {0};
    Pdf *pdf = interpreter->pdf;
    Strings keys = pdf_keys(pdf, &scratch, forms);
    pdf->arena.failed |= scratch.failed;

    PdfUsage usage = {0};
    FOREACH (key, &keys) {
        PdfUsage of_form = usage_of_object(interpreter, DRAWABLE_FORM, pdf_key(pdf, forms, *key), scope);
        pdf_usage_merge(&usage, &of_form);
    }
    return usage;
}

static PdfUsage read_image_or_shading(PdfInterpreter *interpreter, qpdf_oh object, PdfResourceScope scope) {
    Pdf *pdf = interpreter->pdf;
    if (pdf_key_is_true(pdf, object, "/ImageMask"))
        return (PdfUsage){.colours.untagged = INHERITED_FILL};

    /* Only a JPEG 2000 image may leave out its colour space. */
    PdfUsage usage = {.colours.interplay = pdf_interplay_of_image(pdf, object)};
    qpdf_oh space = pdf_key(pdf, object, "/ColorSpace");
    if (qpdf_oh_is_null(pdf->qpdf, space) && pdf_key_is_name(pdf, object, "/Subtype", "/Image"))
        usage.colours.others = OTHER_JPX;

    ColourModel device_space = pdf_space_use(&interpreter->spaces, space, scope.resources, &usage);
    usage.colours.untagged |= device_space;
    return usage;
}

static PdfUsage read_pattern(PdfInterpreter *interpreter, qpdf_oh pattern, PdfResourceScope scope) {
    Pdf *pdf = interpreter->pdf;
    bool is_tiling = qpdf_oh_is_stream(pdf->qpdf, pattern);
    if (!is_tiling)
        return read_image_or_shading(interpreter, pdf_key(pdf, pattern, "/Shading"), scope);

    /* An uncoloured tile takes the colour that it is selected with. Any other tile starts as a page does. */
    PdfUsage usage = read_form(interpreter, pattern, scope);
    if (pdf_key_integer(pdf, pattern, "/PaintType") == PAINT_TYPE_UNCOLOURED)
        usage.colours.untagged = INHERITED_FILL;
    else
        usage.colours.untagged = resolve_inherited(usage.colours.untagged, &initial_page_state);
    return usage;
}

static PdfUsage read_object(PdfInterpreter *interpreter, PdfDrawableKind kind, qpdf_oh object,
                            PdfResourceScope scope) {
    switch (kind) {
    case DRAWABLE_PAGE_CONTENTS:
        return run_contents(interpreter, object, scope);
    case DRAWABLE_FORM:
        return read_form(interpreter, object, scope);
    case DRAWABLE_IMAGE:
        pdf_spaces_note_image(&interpreter->spaces, object);
        return read_image_or_shading(interpreter, object, scope);
    case DRAWABLE_PATTERN:
        return read_pattern(interpreter, object, scope);
    case DRAWABLE_TYPE3_FONT:
        return read_dictionary_of_forms(interpreter, pdf_key(interpreter->pdf, object, "/CharProcs"), scope);
    }
    return (PdfUsage){0};
}

/* An object with resources of its own opens a new scope, whose ID is the object's number. A direct object has
 * no number, so it gets a negative ID from the cache entry that it is about to take. */
static PdfResourceScope scope_of_object(const PdfInterpreter *interpreter, qpdf_oh object, int number,
                                        PdfResourceScope outer) {
    Pdf *pdf = interpreter->pdf;
    PdfResourceScope scope = outer;
    scope.depth++;

    qpdf_oh resources = pdf_key(pdf, object, "/Resources");
    if (!qpdf_oh_is_dictionary(pdf->qpdf, resources))
        return scope;

    int made_up_id = -1 - (int)(interpreter->usages.count % INT32_MAX);
    scope.resources = resources;
    scope.id = number != 0 ? number : made_up_id;
    return scope;
}

/* Returns the object's usage from the cache, or reads it. */
static PdfUsage usage_of_object(PdfInterpreter *interpreter, PdfDrawableKind kind, qpdf_oh object,
                                PdfResourceScope scope) {
    if (scope.depth >= NESTING_MAX) {
        pdf_spaces_mark_incomplete(&interpreter->spaces, "they are nested past the limit of 64 levels");
        return (PdfUsage){0};
    }
    if (!pdf_interpreter_count_object(interpreter))
        return (PdfUsage){0};

    Pdf *pdf = interpreter->pdf;
    size_t mark = pdf_mark(pdf);
    int number = qpdf_oh_get_object_id(pdf->qpdf, object);
    bool is_indirect = number != 0;
    scope = scope_of_object(interpreter, object, number, scope);

    /* An image looks up no names, so it is the same in every scope. */
    int scope_id = kind == DRAWABLE_IMAGE ? 0 : scope.id;
    char key[32];
    snprintf(key, sizeof key, "%c%x %x", '0' + (int)kind, (unsigned)number, (unsigned)scope_id);

    size_t position = interpreter->usages.count;
    if (is_indirect && map_find(&interpreter->usage_by_object, key, &position))
        return interpreter->usages.items[position];

    /* The entry is made before the object is read, so that a cycle finds it, still empty. */
    bool has_entry = is_indirect || scope.id < 0;
    if (has_entry)
        LIST_PUSH(&pdf->arena, &interpreter->usages, (PdfUsage){0});
    if (pdf->arena.failed)
        return (PdfUsage){0};
    if (is_indirect)
        map_add(&pdf->arena, &interpreter->usage_by_object, arena_strdup(&pdf->arena, key), position);

    PdfUsage usage = read_object(interpreter, kind, object, scope);
    if (has_entry)
        interpreter->usages.items[position] = usage;

    pdf_release(pdf, mark);
    return usage;
}

/* Returns the resource of this category that the current operator's operand names. */
static qpdf_oh find_resource(const ContentStream *stream, const char *category) {
    char name[PDF_NAME_SIZE];
    pdf_token_name(stream->name_operand, name);
    pdf_interpreter_count_object(stream->interpreter);

    Pdf *pdf = stream->interpreter->pdf;
    return pdf_key(pdf, pdf_key(pdf, stream->scope.resources, category), name);
}

/* Returns the device space that the named colour space ends in, if any. */
static unsigned select_space(ContentStream *stream, PdfToken name_token) {
    char name[PDF_NAME_SIZE];
    pdf_token_name(name_token, name);
    pdf_interpreter_count_object(stream->interpreter);

    return pdf_space_use_name(&stream->interpreter->spaces, name, stream->scope.resources, &stream->usage);
}

/* Returns the device spaces that the pattern paints with. underlying is the device space of the selected
 * pattern space, in which an uncoloured tile paints. */
static unsigned select_pattern(ContentStream *stream, unsigned underlying) {
    qpdf_oh pattern = find_resource(stream, "/Pattern");
    PdfUsage usage = usage_of_object(stream->interpreter, DRAWABLE_PATTERN, pattern, stream->scope);

    unsigned device_spaces = add_selected_usage(&stream->usage, usage);
    return resolve_inherited(device_spaces, &(GraphicsState){.fill = underlying});
}

static void select_font(ContentStream *stream, qpdf_oh font) {
    stream->state.has_type3_font = pdf_key_is_name(stream->interpreter->pdf, font, "/Subtype", "/Type3");
    if (!stream->state.has_type3_font)
        return;

    PdfUsage glyphs = usage_of_object(stream->interpreter, DRAWABLE_TYPE3_FONT, font, stream->scope);
    stream->state.type3_glyphs = add_selected_usage(&stream->usage, glyphs);
}

static void set_parameters(ContentStream *stream) {
    Pdf *pdf = stream->interpreter->pdf;
    qpdf_oh parameters = find_resource(stream, "/ExtGState");
    stream->usage.colours.interplay |= pdf_interplay_of_parameters(pdf, parameters);

    qpdf_oh font_and_size = pdf_key(pdf, parameters, "/Font");
    if (pdf_length(pdf, font_and_size) > 0)
        select_font(stream, pdf_item(pdf, font_and_size, 0));

    /* A soft mask's colours become opacity and are never printed, so its device spaces do not count. */
    qpdf_oh mask = pdf_key(pdf, pdf_key(pdf, parameters, "/SMask"), "/G");
    if (qpdf_oh_is_stream(pdf->qpdf, mask))
        add_selected_usage(&stream->usage,
                           usage_of_object(stream->interpreter, DRAWABLE_FORM, mask, stream->scope));
}

static void save_state(ContentStream *stream) {
    if (stream->save_depth < SAVED_STATES_MAX)
        stream->saved_states[stream->save_depth] = stream->state;
    stream->save_depth++;
}

static void restore_state(ContentStream *stream) {
    if (stream->save_depth == 0)
        return;

    stream->save_depth--;
    if (stream->save_depth < SAVED_STATES_MAX)
        stream->state = stream->saved_states[stream->save_depth];
}

static void paint_with(ContentStream *stream, unsigned device_spaces) {
    stream->usage.colours.untagged |= device_spaces;
}

static void show_text(ContentStream *stream) {
    /* The modes are fill, stroke, both and invisible. The next four do the same, and also clip. */
    static const unsigned spaces_by_mode[] = {INHERITED_FILL, INHERITED_STROKE,
                                              INHERITED_FILL | INHERITED_STROKE, 0};
    const GraphicsState *state = &stream->state;

    unsigned spaces = spaces_by_mode[state->text_mode % ELEMENTSOF(spaces_by_mode)];
    bool is_visible = spaces != 0;
    if (is_visible && state->has_type3_font)
        spaces = state->type3_glyphs;

    paint_with(stream, resolve_inherited(spaces, state));
}

static void draw_shading(ContentStream *stream) {
    qpdf_oh shading = find_resource(stream, "/Shading");
    PdfUsage usage = read_image_or_shading(stream->interpreter, shading, stream->scope);
    add_drawn_usage(&stream->usage, usage, &stream->state);
}

static void draw_xobject(ContentStream *stream) {
    qpdf_oh object = find_resource(stream, "/XObject");
    bool is_image = pdf_key_is_name(stream->interpreter->pdf, object, "/Subtype", "/Image");
    PdfDrawableKind kind = is_image ? DRAWABLE_IMAGE : DRAWABLE_FORM;

    PdfUsage usage = usage_of_object(stream->interpreter, kind, object, stream->scope);
    add_drawn_usage(&stream->usage, usage, &stream->state);
}

static void draw_inline_image(ContentStream *stream, Span *rest) {
    PdfInlineImage image = pdf_next_inline_image(rest);

    if (image.is_mask)
        paint_with(stream, stream->state.fill);
    else if (image.space.type != PDF_TOKEN_END)
        paint_with(stream, select_space(stream, image.space));
}

/* Returns the fill or the stroke, whichever the colour operator sets. */
static unsigned *colour_set_by(ContentStream *stream, Span word) {
    return pdf_operator_sets_stroke(word) ? &stream->state.stroke : &stream->state.fill;
}

static void set_colour_or_pattern(ContentStream *stream, unsigned *colour) {
    if (stream->name_operand.type == PDF_TOKEN_NAME)
        *colour = select_pattern(stream, *colour);
}

/* rest is the content after the operator, from which an inline image takes its data. */
static void run_operator(ContentStream *stream, Span word, Span *rest) {
    switch (pdf_operator_of(word)) {
    case PDF_OP_SAVE_STATE:
        save_state(stream);
        break;
    case PDF_OP_RESTORE_STATE:
        restore_state(stream);
        break;
    case PDF_OP_SET_PARAMETERS:
        set_parameters(stream);
        break;
    case PDF_OP_SET_FONT:
        select_font(stream, find_resource(stream, "/Font"));
        break;
    case PDF_OP_SET_TEXT_MODE:
        /* The mode is one digit, whose value is in its lowest three bits. */
        stream->state.text_mode = span_u8(stream->number_operand.text, 0) & 7U;
        break;

    case PDF_OP_SET_GREY:
        *colour_set_by(stream, word) = MODEL_GREY;
        break;
    case PDF_OP_SET_RGB:
        *colour_set_by(stream, word) = MODEL_RGB;
        break;
    case PDF_OP_SET_CMYK:
        *colour_set_by(stream, word) = MODEL_CMYK;
        break;
    case PDF_OP_SET_SPACE:
        *colour_set_by(stream, word) = select_space(stream, stream->name_operand);
        break;
    case PDF_OP_SET_COLOUR_OR_PATTERN:
        set_colour_or_pattern(stream, colour_set_by(stream, word));
        break;

    case PDF_OP_FILL:
        paint_with(stream, stream->state.fill);
        break;
    case PDF_OP_STROKE:
        paint_with(stream, stream->state.stroke);
        break;
    case PDF_OP_FILL_AND_STROKE:
        paint_with(stream, stream->state.fill | stream->state.stroke);
        break;
    case PDF_OP_SHOW_TEXT:
        show_text(stream);
        break;

    case PDF_OP_DRAW_SHADING:
        draw_shading(stream);
        break;
    case PDF_OP_DRAW_XOBJECT:
        draw_xobject(stream);
        break;
    case PDF_OP_BEGIN_INLINE_IMAGE:
        draw_inline_image(stream, rest);
        break;

    case PDF_OP_MARK_POINT:
        if (span_matches(stream->name_operand.text, 0, PAGE_MARK, strlen(PAGE_MARK)))
            stream->usage.colours.marks |= 1U << (span_u8(stream->name_operand.text, strlen(PAGE_MARK)) & 15);
        break;

    default:
        break;
    }
}

static void run_tokens(ContentStream *stream, Span rest) {
    Pdf *pdf = stream->interpreter->pdf;
    size_t mark = pdf_mark(pdf);

    while (stream->interpreter->work_left > 0) {
        PdfToken token = pdf_next_token(&rest);
        if (token.type == PDF_TOKEN_END)
            return;

        if (token.type == PDF_TOKEN_NAME) {
            stream->name_operand = token;
        } else if (token.type == PDF_TOKEN_NUMBER) {
            stream->number_operand = token;
        } else if (token.type == PDF_TOKEN_OPERATOR) {
            run_operator(stream, token.text, &rest);
            stream->name_operand = (PdfToken){0};
            stream->number_operand = (PdfToken){0};
            pdf_release(pdf, mark);
        }
    }
}

/* Whatever precedes damage in the stream is kept, since renderers draw it too. */
static void append_stream_data(PdfInterpreter *interpreter, qpdf_oh stream, Buffer *content) {
    Pdf *pdf = interpreter->pdf;
    if (!qpdf_oh_is_stream(pdf->qpdf, stream))
        return;

    size_t size_before = content->size;
    Error err;
    int r;
    if (size_before > INFLATE_MAX)
        r = error_set(&err, -E2BIG, "a page is over the limit of %zu MiB", INFLATE_MAX / MIB);
    else
        r = pdf_read_stream(pdf, stream, content, &err);
    if (r < 0)
        pdf_spaces_mark_incomplete(&interpreter->spaces, err.message);

    buffer_add_char(content, '\n');
    count_work(interpreter, r == -E2BIG ? INFLATE_MAX : content->size - size_before);
    pdf->arena.failed |= content->failed || r == -ENOMEM;
}

/* contents is a stream, or an array of streams that are read as one. */
static PdfUsage run_contents(PdfInterpreter *interpreter, qpdf_oh contents, PdfResourceScope scope) {
    _cleanup_(buffer_done) Buffer content = {0};
    Pdf *pdf = interpreter->pdf;

    append_stream_data(interpreter, contents, &content);
    int count = pdf_length(pdf, contents);
    for (int i = 0; i < count && pdf_interpreter_count_object(interpreter); i++)
        append_stream_data(interpreter, pdf_item(pdf, contents, i), &content);

    ContentStream stream = {
        .interpreter = interpreter,
        .scope = scope,
        .state = {.fill = INHERITED_FILL, .stroke = INHERITED_STROKE},
    };
    run_tokens(&stream, buffer_span(&content));
    return stream.usage;
}

void pdf_interpret_page(PdfInterpreter *interpreter, qpdf_oh page, PdfResourceScope scope, PdfUsage *usage) {
    qpdf_oh contents = pdf_key(interpreter->pdf, page, "/Contents");
    PdfUsage drawn = usage_of_object(interpreter, DRAWABLE_PAGE_CONTENTS, contents, scope);

    add_drawn_usage(usage, drawn, &initial_page_state);
    add_blending_space(interpreter, page, scope, usage);
}

void pdf_interpret_appearance(PdfInterpreter *interpreter, qpdf_oh appearance, PdfResourceScope scope,
                              PdfUsage *usage) {
    PdfUsage drawn;
    if (qpdf_oh_is_stream(interpreter->pdf->qpdf, appearance))
        drawn = usage_of_object(interpreter, DRAWABLE_FORM, appearance, scope);
    else
        drawn = read_dictionary_of_forms(interpreter, appearance, scope);

    add_drawn_usage(usage, drawn, &initial_page_state);
}
