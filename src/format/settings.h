/* The choices that a user has in reading and in writing a file. */
#ifndef SIGTAU_FORMAT_SETTINGS_H
#define SIGTAU_FORMAT_SETTINGS_H

#include <stdbool.h>

/* How LP and MPS files' decimals are taken. */
typedef enum Decimals {
  DECIMALS_AS_MEANT,     /* The 17-digit print of a double is that double's shortest decimal. */
  DECIMALS_LITERAL,      /* Each is what its digits say. */
  DECIMALS_AS_FRACTIONS, /* As meant, and one that looks like a rounded fraction is that. */
} Decimals;

typedef struct ReadSettings {
  const char *format; /* As `--format` names it; NULL goes by the extension, then the content. */
  bool maximize;      /* Maximize the objective as written, whatever sense the format has. */
  Decimals decimals;
} ReadSettings;

typedef struct WriteSettings {
  const char *format; /* As `--to` names it. */
  bool linear;        /* Replace products by variables. */
  bool header_2024;   /* Give OPB and WBO the header of the competition of 2024. */
} WriteSettings;

#endif
