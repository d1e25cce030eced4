#include "client/cli/progress-bar.h"

#define BAR_WIDTH 24
#define MOVING_BLOCK_WIDTH 4
#define ERASE_TO_LINE_END "\033[K"

/* A scan's total is not known until it ends, so a block only moves along the bar. */
static void draw_scanning(int64_t files, uint64_t tick) {
    char bar[BAR_WIDTH + 1] = "";
    memset(bar, '.', BAR_WIDTH);

    for (size_t i = 0; i < MOVING_BLOCK_WIDTH; i++)
        bar[(tick + i) % BAR_WIDTH] = '#';
    fprintf(stderr, "\rScanning [%s] %jd files" ERASE_TO_LINE_END, bar, (intmax_t)files);
}

void progress_bar_draw_count(const char *label, uint64_t finished, uint64_t files) {
    char bar[BAR_WIDTH + 1] = "";

    for (uint64_t i = 0; i < BAR_WIDTH; i++) {
        bool is_filled = i * files < finished * BAR_WIDTH;
        bar[i] = is_filled ? '#' : '.';
    }
    fprintf(stderr, "\r%s [%s] %ju of %ju files" ERASE_TO_LINE_END, label, bar, (uintmax_t)finished,
            (uintmax_t)files);
}

void progress_bar_erase(void) {
    fputs("\r" ERASE_TO_LINE_END, stderr);
}

void progress_bar_draw(const ServiceStatus *status, uint64_t tick) {
    if (!status) {
        progress_bar_erase();
        return;
    }

    int64_t files = MAX(status->files, 1);
    if (status->state == SERVICE_SCANNING)
        draw_scanning(files, tick);
    else
        progress_bar_draw_count("Hashing ", (uint64_t)MAX(files - status->unfinished_files, 0),
                                (uint64_t)files);
}
