/* test-unit REGISTRY-FOLDER */
#include "tests/unit/unit.h"

int main(int argc, char *argv[]) {
    return argc != 2 ||
           run_base_tests() + run_store_tests() + run_paper_record_tests() + run_facts_tests(argv[1]) > 0;
}
