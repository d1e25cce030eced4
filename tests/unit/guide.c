/* Finding a picture's place from its guide, on pages that are drawn here. */
#include <math.h>

#include "client/render/picture-guide.h"
#include "tests/unit/unit.h"

#define SIDE 64

typedef uint8_t PagePixels[SIDE][SIDE][3];

static const PictureShape shape = {.width = 40, .height = 20};

/* Draws the guide pixel for pixel, upside down or not. */
static void draw_guide(PagePixels page, uint32_t left, uint32_t top, bool flipped) {
    for (uint32_t y = 0; y < shape.height; y++)
        guide_make_row(&shape, flipped ? shape.height - 1 - y : y, page[top + y][left]);
}

static int read_page(PagePixels pixels, PixelAnchor anchor, Placement *ret) {
    _cleanup_(fclosep) FILE *file = fmemopen(pixels, sizeof(PagePixels), "r");
    RasterReader reader = {.file = file};
    RasterPage page = {
        .format = {RASTER_RGB, .bits = 8}, .width = SIDE, .height = SIDE, .row_size = sizeof *pixels};

    return guide_read_page(&reader, &page, &shape, anchor, ret, &(Error){0});
}

static void a_picture_at_its_own_size_lies_on_whole_pixels(void **state) {
    (void)state;

    for (PixelAnchor anchor = ANCHOR_AT_CORNER; anchor <= ANCHOR_AT_CENTRE; anchor++) {
        PagePixels page;
        memset(page, UINT8_MAX, sizeof page);
        draw_guide(page, 7, 9, /* flipped= */ true);

        Placement found;
        assert_int_equal(read_page(page, anchor, &found), 0);
        assert_true(found.across.first == 7 && found.across.count == 40 && found.across.axis == AXIS_ACROSS);
        assert_true(found.down.first == 9 && found.down.count == 20 && found.down.axis == AXIS_DOWN);
        assert_true(fabs(found.across.start) < 1e-9 && fabs(found.across.step - 1) < 1e-9);
        assert_true(fabs(found.down.start - 19) < 1e-9 && fabs(found.down.step + 1) < 1e-9);
    }
}

static void a_blank_page_has_no_picture(void **state) {
    (void)state;
    PagePixels page;
    memset(page, UINT8_MAX, sizeof page);

    Placement found;
    assert_int_equal(read_page(page, ANCHOR_AT_CORNER, &found), 0);
    assert_true(found.across.count == 0 && found.down.count == 0);
}

static void a_page_with_more_than_one_piece_is_refused(void **state) {
    (void)state;
    Placement found;
    PagePixels page;

    memset(page, UINT8_MAX, sizeof page);
    draw_guide(page, 7, 9, /* flipped= */ false);
    memset(page[60][20], 0, 3);
    assert_int_equal(read_page(page, ANCHOR_AT_CORNER, &found), -ENOTSUP);

    memset(page, UINT8_MAX, sizeof page);
    draw_guide(page, 7, 9, /* flipped= */ false);
    draw_guide(page, 7, 29, /* flipped= */ false);
    assert_int_equal(read_page(page, ANCHOR_AT_CORNER, &found), -ENOTSUP);
}

int run_guide_tests(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_picture_at_its_own_size_lies_on_whole_pixels),
        cmocka_unit_test(a_blank_page_has_no_picture),
        cmocka_unit_test(a_page_with_more_than_one_piece_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
