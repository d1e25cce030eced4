/* test-replay TARGET STRIDE FILE...
 * Runs a fuzz target on each file, and again with every STRIDE-th of its allocations failing in turn. Exits
 * with an error if a run leaks. Prints each file's result and the number of allocations that were failed. */
#include "base/file.h"
#include "base/text.h"
#include "tests/fuzz/targets.h"

#define LIVE_MAX 200000

static void *live[LIVE_MAX];
static size_t live_count, allocations, failing;
static bool tracking;

void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *memory, size_t size);
void __real_free(void *memory);
void *__wrap_malloc(size_t size);
void *__wrap_calloc(size_t count, size_t size);
void *__wrap_realloc(void *memory, size_t size);
void __wrap_free(void *memory);

static bool must_fail(void) {
    return tracking && ++allocations == failing;
}

static void *remember(void *memory) {
    if (tracking && memory && live_count < LIVE_MAX)
        live[live_count++] = memory;
    return memory;
}

static void forget(const void *memory) {
    for (size_t i = live_count; memory && i-- > 0;)
        if (live[i] == memory) {
            live[i] = live[--live_count];
            return;
        }
}

void *__wrap_malloc(size_t size) {
    return must_fail() ? NULL : remember(__real_malloc(size));
}

void *__wrap_calloc(size_t count, size_t size) {
    return must_fail() ? NULL : remember(__real_calloc(count, size));
}

void *__wrap_realloc(void *memory, size_t size) {
    if (must_fail())
        return NULL;
    forget(memory);
    return remember(__real_realloc(memory, size));
}

void __wrap_free(void *memory) {
    forget(memory);
    __real_free(memory);
}

static int run(FuzzTarget target, const char *path, Span input, size_t fail) {
    allocations = 0;
    failing = fail;
    tracking = true;
    int r = target(input);
    tracking = false;
    if (live_count == 0)
        return r;
    fprintf(stderr, "%s: %zu blocks leak when allocation %zu fails\n", path, live_count, fail);
    exit(EXIT_FAILURE);
}

int main(int argc, char *argv[]) {
    uint32_t stride;
    if (argc < 4 || !text_to_unsigned(argv[2], &stride) || stride == 0)
        return EXIT_FAILURE;
    FuzzTarget target = fuzz_target(argv[1]);
    for (int i = 3; i < argc; i++) {
        _cleanup_(buffer_done) Buffer input = {0};
        Error err;
        if (file_read(argv[i], 64 * MIB, &input, &err) < 0)
            return EXIT_FAILURE;
        int r = run(target, argv[i], buffer_span(&input), 0);
        size_t failed = 0;
        for (size_t n = 1 + (size_t)i % stride, total = allocations; n <= total; n += stride, failed++)
            run(target, argv[i], buffer_span(&input), n);
        printf("%d %zu\n", r, failed);
    }
    return EXIT_SUCCESS;
}
