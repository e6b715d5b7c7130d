#include "cli/commands.h"

#include "cli/flags.h"
#include "cli/nearest.h"

#define COMMAND(name) extern const Command name##_command;
#include "cli/commands.def"
#undef COMMAND

const Command *const commands[] = {
#define COMMAND(name) &name##_command,
#include "cli/commands.def"
#undef COMMAND
    NULL,
};

const Command *find_command(const char *name) {
  Nearest nearest = {.word = name, .length = strlen(name)};
  for (const Command *const *command = commands; *command; command++) {
    if (strcmp((*command)->name, name) == 0)
      return *command;
    nearest_consider(&nearest, (*command)->name);
  }
  if (strpbrk(name, "./"))
    usage_error(NULL, "a command comes first; did you mean 'sigtau solve %s'?", name);
  if (name[0] == '-') {
    nearest = (Nearest){.word = name, .length = strlen(name)};
    nearest_consider(&nearest, "--help");
    nearest_consider(&nearest, "--version");
    if (!nearest.best)
      usage_error(NULL, "a command comes before '%s', as in 'sigtau solve'", name);
  }
  usage_error(NULL, "unknown command '%s'%s", name, nearest_hint(&nearest, ""));
}
