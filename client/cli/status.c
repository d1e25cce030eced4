/* The commands status and rescan. */
#include "client/cli/output.h"
#include "client/cli/session.h"

static void print_status(Arena *arena, const ServiceStatus *status) {
    const char *profiles = NULL;
    if (status->state == SERVICE_READY)
        profiles = arena_printf(arena, "%jd", (intmax_t)status->profiles);

    TextTable table = {0};
    TABLE_ROW(&table, "Service", arena_printf(arena, "%s, version %s", status->kind, status->version));
    TABLE_ROW(&table, "State", service_state_name(status->state));
    TABLE_ROW(&table, "Profiles", profiles);
    TABLE_ROW(&table, "Index", text_or(status->index_path, "in memory"));
    TABLE_ROW(&table, "Assignments", status->assignments_path);
    for (size_t i = 0; i < status->directories.count; i++)
        TABLE_ROW(&table, i == 0 ? "Folders" : "", status->directories.items[i]);
    table_flush(&table, stdout);

    print_problems(stdout, "", &status->problems, SEVERITY_INFO);
    FOREACH (file, &status->unusable)
        print_problems(stdout, arena_printf(arena, "%s: ", file->path), &file->problems, SEVERITY_WARNING);
}

int command_status(Cli *cli, Error *err) {
    ServiceStatus status;
    int r = cli_await(cli, &status, err);
    if (r < 0)
        return r;

    if (cli_has(cli, OPTION_JSON))
        print_json(status.value);
    else
        print_status(&cli->arena, &status);
    return EXIT_ANSWER;
}

int command_rescan(Cli *cli, Error *err) {
    int r = cli_connect(cli, err);
    if (r < 0)
        return r;

    r = service_send(&cli->service, &cli->arena, cli_request(cli, ICCMATCH_RESCAN, NULL), NULL, err);
    if (r < 0)
        return r;

    return command_status(cli, err);
}
