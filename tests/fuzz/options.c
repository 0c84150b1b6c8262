/* A libFuzzer target for the command line, a word to a line, and so for every option's value. */
#include <string.h>

#include "frontend/cli/options.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = memcpy(vp_alloc(size + 1, 1), data, size);
    char program[] = "vpanel";
    char *argv[32] = {program};
    int argc = 1;
    for (char *rest = text; rest && argc + 1 < (int)VP_COUNT(argv);)
        argv[argc++] = strsep(&rest, "\n");

    vp_options options;
    vp_error error = {""};
    if (vp_options_parse(&options, argc, argv, &error) == vp_failed(&error))
        abort();
    vp_options_free(&options);
    free(text);
    return 0;
}
