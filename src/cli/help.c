#include "cli/help.h"

#include <inttypes.h>

#include "base/options.h"
#include "cli/commands.h"
#include "cli/flags.h"

enum { COLUMNS = 80, NAME_COLUMNS = 30 };

/* Writes the words from a line that is `column` long, and ends the last line. Further lines are
 * indented as far. */
static void put_wrapped(Output *output, const char *text, size_t length, size_t column) {
  const char *end = text + length;
  for (size_t at = column; text < end;) {
    const size_t word = MIN(strcspn(text, " \n"), (size_t)(end - text));
    if (at > column && at + 1 + word > COLUMNS) {
      put_format(output, "\n%*s", (int)column, "");
      at = column;
    } else if (at > column) {
      put_char(output, ' ');
      at++;
    }
    put_bytes(output, text, word);
    at += word;
    text += word + (text + word < end);
  }
  put_char(output, '\n');
}

/* A row of a table, whose name is written already. */
static void put_explanation(Output *output, size_t name_length, const char *text) {
  if (name_length + 2 > NAME_COLUMNS) {
    put_char(output, '\n');
    name_length = 0;
  }
  put_format(output, "%*s", (int)(NAME_COLUMNS - name_length), "");
  put_wrapped(output, text, strlen(text), NAME_COLUMNS);
}

void put_overview(Output *output) {
  put_text(output, "Usage: sigtau COMMAND [OPTION]... [ARGUMENT]...\n"
                   "Minimize, simplify and count over 0-1 variables and integers, exactly.\n"
                   "\nCommands:\n");
  for (const Command *const *command = commands; *command; command++)
    put_format(output, "  %-10s%s\n", (*command)->name, (*command)->summary);
  put_text(output, "\n'sigtau COMMAND --help' describes a command.\n"
                   "'sigtau --version' prints the version.\n"
                   "\nExample:\n"
                   "  sigtau solve -e 'minimize a + b - 3 a*b'\n");
}

static void put_flag(Output *output, const Flag *flag) {
  const char letter[] = {'-', flag->letter, ',', '\0'};
  const char *name =
      format_text(output->ctx, "  %3s --%s%s%s", flag->letter ? letter : "", flag->name,
                  flag->argument ? " " : "", flag->argument ? flag->argument : "");
  put_text(output, name);
  put_explanation(output, strlen(name), flag->help);
}

/* Runs of lines that start at the margin are prose. */
static void put_description(Output *output, const char *text) {
  while (*text) {
    size_t length = strcspn(text, "\n");
    const bool prose = length && *text != ' ';
    while (prose && !strchr(" \n", text[length + 1]))
      length += 1 + strcspn(text + length + 1, "\n");
    if (prose)
      put_wrapped(output, text, length, 0);
    else
      put_bytes(output, text, length + 1);
    text += length + 1;
  }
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
  put_format(output, "Usage: sigtau %s [OPTION]...%s%s\n%s.\n\n", command->name,
             *operands ? " " : "", operands, command->summary);
  put_description(output, command->description);
  put_text(output, "\nOptions:\n");
  const Flag *flag = NULL;
  for (size_t i = 0; (flag = command_flag(command, i)); i++)
    put_flag(output, flag);
  put_text(output, "\nExample:\n");
  put_indented(output, command->example);
}

void put_tuning_help(Output *output) {
  put_text(output, "Tuning options for --set NAME=VALUE, with their defaults and ranges.\n"
                   "Their names may change.\n\n");
  for (size_t i = 0; i < OPTION_COUNT; i++) {
    Context *ctx = output->ctx;
    const OptionRow *row = &option_rows[i];
    const char *name = format_text(ctx, "  %s=%" PRId64, row->name, row->initial);
    const char *high = row->high == INT64_MAX ? "" : format_text(ctx, "%" PRId64, row->high);
    put_text(output, name);
    put_explanation(output, strlen(name),
                    format_text(ctx, "%s (%" PRId64 "..%s)", row->help, row->low, high));
  }
}
