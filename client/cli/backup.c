/* The command `export --with-profiles`, which writes what `install` restores. */
#include "client/cli/install-session.h"
#include "client/cli/output.h"
#include "client/install/backup-write.h"

int export_with_profiles(Cli *cli, Error *err) {
    const char *path = cli->words.count > 0 ? cli->words.items[0] : cli_option(cli, OPTION_OUTPUT);
    if (!path || streq(path, "-"))
        return error_set(err, -EINVAL, "--with-profiles needs a file to write, such as backup.zip");

    InstallTarget target;
    BackupContents contents;
    cli->prefer_system = true;
    int r = cli_connect_to_target(cli, &target, err);
    if (r >= 0)
        r = backup_write(&target, path, &contents, err);
    if (r < 0)
        return r;

    if (cli_has(cli, OPTION_JSON)) {
        Value *result = value_object(&cli->arena);
        value_set_integer(result, "profiles", (int64_t)contents.profiles);
        value_set_integer(result, "papers", (int64_t)contents.papers);
        value_set_integer(result, "queues", (int64_t)contents.queues);
        value_set(result, "notes", value_strings(&cli->arena, &target.notes));
        print_json(result);
    } else {
        say(stdout, "Profiles: %zu, papers: %zu, queues: %zu. To restore them: iccmatch install %s",
            contents.profiles, contents.papers, contents.queues, shell_quote(&cli->arena, path));
    }
    print_target_notes(cli, &target);
    return EXIT_ANSWER;
}
