/* The texts of `--help`, made from the tables of commands, flags and options. */
#include <inttypes.h>

#include "cli/commands.h"
#include "cli/flags.h"

void put_overview(Output *output) {
  put_text(output, "Usage: sigtau COMMAND [OPTION]... [ARGUMENT]...\n"
                   "Minimize, simplify and count over 0-1 variables, exactly.\n"
                   "\nCommands:\n");
  for (const Command *const *command = commands; *command; command++)
    put_format(output, "  %-10s%s\n", (*command)->name, (*command)->summary);
  put_text(output, "\n'sigtau COMMAND --help' describes a command, and 'sigtau --version' prints "
                   "the version.\n"
                   "\nExample:\n"
                   "  sigtau solve -e 'minimize a + b - 3 a*b'\n");
}

static void put_flag(Output *output, const Flag *flag) {
  enum { NAME_WIDTH = 22 };
  if (flag->letter)
    put_format(output, "  -%c, ", flag->letter);
  else
    put_text(output, "      ");
  const int room = NAME_WIDTH - (int)strlen(flag->name);
  put_format(output, "--%s %-*s %s\n", flag->name, MAX(room, 0),
             flag->argument ? flag->argument : "", flag->help);
}

static void put_indented(Output *output, const char *lines) {
  while (*lines) {
    const size_t length = strcspn(lines, "\n");
    put_format(output, "  %.*s\n", (int)length, lines);
    lines += length + (lines[length] == '\n');
  }
}

void put_command_help(Output *output, const Command *command) {
  const char *operands = command->operands;
  put_format(output, "Usage: sigtau %s [OPTION]...%s%s\n%s.\n", command->name, *operands ? " " : "",
             operands, command->summary);
  put_format(output, "\n%s\nOptions:\n", command->description);
  const Flag *flag = NULL;
  for (size_t i = 0; (flag = command_flag(command, i)); i++)
    put_flag(output, flag);
  put_text(output, "\nExample:\n");
  put_indented(output, command->example);
}

void put_tuning_help(Output *output) {
  put_text(output, "Tuning options for --set NAME=VALUE. Their names may change.\n"
                   "\n  NAME=DEFAULT                   RANGE\n");
  for (size_t i = 0; i < OPTION_COUNT; i++) {
    enum { NAME_WIDTH = 29 };
    const OptionRow *row = &option_rows[i];
    const int room = NAME_WIDTH - (int)strlen(row->name);
    put_format(output, "  %s=%-*" PRId64 " %" PRId64 "..", row->name, MAX(room, 0), row->initial,
               row->low);
    if (row->high != INT64_MAX)
      put_number(output, row->high);
    put_format(output, "  %s\n", row->help);
  }
}
