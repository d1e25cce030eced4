/* test-print: the unit tests of the printing parts. They need no root, no cupsd and no service. */
#include "tests/unit/unit.h"

int main(void) {
    int failures = run_decision_tests() + run_guide_tests() + run_ppd_tests() + run_transform_tests();
    return failures > 0;
}
