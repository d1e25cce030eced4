/* Prints a plan as a table or as JSON. If memory runs out, these functions mark cli->arena as failed. */
#pragma once

#include "client/cli/cli.h"
#include "client/plan/planner.h"

void plan_print_json(Cli *cli, const Plan *plan);
void plan_print_table(Cli *cli, const Plan *plan);
