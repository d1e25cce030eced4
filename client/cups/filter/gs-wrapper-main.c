/* iccmatch-gs: a program of its own, since loading the filter's libraries again would delay every job. */
#include "base/file.h"
#include "client/cups/filter/gs-wrapper.h"

int main(int argc, char *argv[]) {
    if (argc > 0 && streq(path_name(argv[0]), GHOSTSCRIPT))
        return gs_wrapper_main(argv);
    fputs("iccmatch-gs is a part of the filter iccmatch-cups, which runs it.\n", stderr);
    return EXIT_FAILURE;
}
