/* The command show, which prints one profile. */
#include "client/cli/colours.h"
#include "client/cli/output.h"
#include "client/cli/session.h"

int command_show(Cli *cli, Error *err) {
    const Value *profile, *colours = NULL;
    int r = cli_find_any(cli, cli->words.items[0], &profile, err);
    if (r >= 0 && cli_has(cli, OPTION_COLORS))
        r = colours_of_file(&cli->arena, value_get_path(profile), &colours, err);
    if (r < 0)
        return r;
    if (cli_has(cli, OPTION_JSON)) {
        Value *all = value_object(&cli->arena);
        VALUE_FOREACH (member, profile)
            value_set(all, member->key, member->value);
        if (colours)
            value_set(all, "colors", colours);
        print_json(all);
        return EXIT_ANSWER;
    }
    print_profile(profile);
    if (colours)
        print_colours(colours);
    return EXIT_ANSWER;
}
