/* The command show, which prints one profile. */
#include "client/cli/colours.h"
#include "client/cli/output.h"
#include "client/cli/profile-argument.h"
#include "client/cli/profile-text.h"

static int show_with_colours(Cli *cli, const ProfileInfo *profile, Error *err) {
    GamutFigures figures;
    int r = colours_measure(profile->summary.exact_path, &figures, err);
    if (r < 0)
        return r;

    if (!cli_has(cli, OPTION_JSON)) {
        print_profile(profile);
        print_colours(&figures);
        return EXIT_ANSWER;
    }

    Value *object = value_object(&cli->arena);
    VALUE_FOREACH (member, profile->value)
        value_set(object, member->key, member->value);
    value_set(object, "colors", colours_to_value(&cli->arena, &figures));

    r = arena_check(&cli->arena, err);
    if (r < 0)
        return r;

    print_json(object);
    return EXIT_ANSWER;
}

int command_show(Cli *cli, Error *err) {
    ProfileInfo profile;
    int r = cli_find_any(cli, cli->words.items[0], &profile, err);
    if (r < 0)
        return r;

    if (cli_has(cli, OPTION_COLORS))
        return show_with_colours(cli, &profile, err);

    if (cli_has(cli, OPTION_JSON))
        print_json(profile.value);
    else
        print_profile(&profile);
    return EXIT_ANSWER;
}
