/* The readers behind `read_answer`, one for each way in which solvers write a solution. */
#ifndef SIGTAU_FORMAT_SOLUTION_READERS_H
#define SIGTAU_FORMAT_SOLUTION_READERS_H

#include "format/solution/collector.h"

/* The `v` and `o` lines of the competitions, among any others. */
void read_value_lines(Assignment *assignment);
/* Our own JSON. */
void read_json_solution(Assignment *assignment);
/* CPLEX's XML. */
void read_xml_solution(Assignment *assignment);
/* A name and a value on each line, as Gurobi, SCIP, HiGHS and CBC write them. If the input is no
 * such table, this consumes nothing and returns false. */
bool accept_solution_table(Assignment *assignment);

#endif
