/* libFuzzer's entry point. ICCMATCH_FUZZ_TARGET chooses the target. */
#include "tests/fuzz/targets.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static FuzzTarget target;
    if (!target)
        target = fuzz_target(getenv("ICCMATCH_FUZZ_TARGET"));
    target((Span){data, size});
    return 0;
}
