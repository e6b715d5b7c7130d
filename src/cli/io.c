#include "cli/io.h"

#include <inttypes.h>
#include <stdio.h>

#include "api/files.h"

/* Whether the message starts with `FILE:LINE:COLUMN: `, and if so, where that ends. */
static const char *after_position(const char *message) {
  const char *line_end = message + strcspn(message, "\n");
  for (const char *at = strchr(message, ':'); at && at < line_end; at = strchr(at + 1, ':')) {
    const size_t line = strspn(at + 1, "0123456789");
    if (!line || at[1 + line] != ':')
      continue;
    const char *column = at + line + 2;
    const size_t digits = strspn(column, "0123456789");
    if (digits && strncmp(column + digits, ": ", 2) == 0)
      return column + digits + 2;
  }
  return NULL;
}

/* As GNU programs do, it names the place in a file if there is one, and otherwise the program. */
static void complain(const char *label, const char *message) {
  const char *rest = after_position(message);
  if (rest)
    (void)fprintf(stderr, "%.*s%s%s\n", (int)(rest - message), message, label, rest);
  else
    (void)fprintf(stderr, "sigtau: %s%s\n", label, message);
}

void print_error(const char *message) {
  complain("", message);
}

void print_warning(const char *message) {
  complain("warning: ", message);
}

unsigned cli_reading_flags(const Invocation *call) {
  return (flag_given(call, "maximize") ? SIGTAU_MAXIMIZE : 0) |
         (flag_given(call, "literal") ? SIGTAU_LITERAL : 0) |
         (flag_given(call, "fractions") ? SIGTAU_FRACTIONS : 0);
}

unsigned cli_writing_flags(const Invocation *call) {
  return (flag_given(call, "linear") ? SIGTAU_LINEAR : 0) |
         (flag_given(call, "header-2024") ? SIGTAU_HEADER_2024 : 0);
}

Stream *cli_open_input(Context *ctx, const Invocation *call, ReadSettings *settings) {
  *settings = reading_settings(cli_input_format(call), cli_reading_flags(call));
  if (call->formula)
    return stream_of_bytes(ctx, "<text>", call->formula, strlen(call->formula));
  return stream_open(ctx, call->path);
}

/* The value of --format or --to, or NULL. */
static const char *format_flag(const Invocation *call, const char *flag, bool writing) {
  enum { MOST_FORMATS = 32 };
  const char *format = flag_text(call, flag, NULL);
  const char *names[MOST_FORMATS + 1] = {0};
  for (size_t i = 0; i < MOST_FORMATS && format_name(i, writing); i++)
    names[i] = format_name(i, writing);
  if (format)
    parse_choice(call, writing ? "output format" : "format", format, names);
  return format;
}

const char *cli_input_format(const Invocation *call) {
  const char *format = format_flag(call, "format", false);
  return !format && call->formula ? "formula" : format;
}

const char *cli_output_format(const Invocation *call) {
  const char *format = format_flag(call, "to", true);
  return format ? format : format_of_path(flag_text(call, "output", "-"));
}

Problem *cli_read_problem(Context *ctx, const Invocation *call) {
  ReadSettings settings;
  Stream *stream = cli_open_input(ctx, call, &settings);
  Problem *problem = read_problem(ctx, stream, &settings);
  context_free(stream->ctx);
  return problem;
}

Output *cli_open_output(Context *ctx, const Invocation *call) {
  return output_open(ctx, flag_text(call, "output", "-"));
}

void put_json_text(Output *output, const char *text) {
  if (!text) {
    put_text(output, "null");
    return;
  }
  put_char(output, '"');
  for (; *text; text++) {
    if ((unsigned char)*text < ' ') {
      put_format(output, "\\u%04x", (unsigned)*text);
      continue;
    }
    if (*text == '"' || *text == '\\')
      put_char(output, '\\');
    put_char(output, *text);
  }
  put_char(output, '"');
}

void put_statistics(Output *output, const char *prefix, const Statistics *statistics) {
  for (size_t i = 0; i < STATISTIC_COUNT; i++) {
    const int64_t value = statistic_at(statistics, i);
    if (value)
      put_format(output, "%s %s %" PRId64 "\n", prefix, statistic_rows[i].name, value);
  }
}

void put_json_statistics(Output *output, const Statistics *statistics) {
  put_text(output, "\"statistics\": {");
  const char *separator = "";
  for (size_t i = 0; statistics && i < STATISTIC_COUNT; i++) {
    const int64_t value = statistic_at(statistics, i);
    if (value) {
      put_format(output, "%s\"%s\": %" PRId64, separator, statistic_rows[i].name, value);
      separator = ", ";
    }
  }
  put_char(output, '}');
}
