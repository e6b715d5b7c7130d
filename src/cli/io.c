/* The input and output that the common flags name, and pieces of output that commands share. */
#include <inttypes.h>

#include "cli/cli.h"

Stream *cli_open_input(Context *ctx, const Invocation *call, ReadSettings *settings) {
  *settings =
      (ReadSettings){.format = cli_input_format(call), .maximize = flag_given(call, "maximize")};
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
