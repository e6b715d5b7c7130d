/* Reading and writing problems. */
#include "api/files.h"

Stream *open_source(Context *ctx, sigtau_problem *handle, const Transfer *transfer) {
  expect_pointer(handle, transfer->source, transfer->in_memory ? "the text" : "the path");
  if (transfer->in_memory)
    return stream_of_bytes(ctx, "<text>", transfer->source, strlen(transfer->source));
  return stream_open(ctx, transfer->source);
}

Output *open_target(Context *ctx, sigtau_problem *handle, const Transfer *transfer) {
  if (transfer->in_memory)
    return output_to_memory(ctx);
  expect_pointer(handle, transfer->target, "the path");
  return output_open(ctx, transfer->target);
}

ReadSettings reading_settings(const char *format, unsigned flags) {
  ReadSettings settings = {.format = format, .maximize = flags & SIGTAU_MAXIMIZE};
  if (flags & SIGTAU_LITERAL)
    settings.decimals = DECIMALS_LITERAL;
  if (flags & SIGTAU_FRACTIONS)
    settings.decimals = DECIMALS_AS_FRACTIONS;
  return settings;
}

ReadSettings source_settings(sigtau_problem *handle, const Transfer *transfer) {
  if ((transfer->flags & SIGTAU_LITERAL) && (transfer->flags & SIGTAU_FRACTIONS))
    misuse(handle, "SIGTAU_LITERAL and SIGTAU_FRACTIONS exclude each other");
  return reading_settings(transfer->source_format, transfer->flags);
}

static const char *target_format(const Transfer *transfer) {
  if (transfer->target_format)
    return transfer->target_format;
  const char *by_extension = transfer->target ? format_of_path(transfer->target) : NULL;
  return by_extension ? by_extension : "formula";
}

WriteSettings target_settings(const Transfer *transfer) {
  return (WriteSettings){.format = target_format(transfer),
                         .linear = transfer->flags & SIGTAU_LINEAR,
                         .header_2024 = transfer->flags & SIGTAU_HEADER_2024};
}

void close_target(Output *output, const Transfer *transfer) {
  if (transfer->in_memory) {
    size_t length = 0;
    GIVE(transfer->text, output_contents(output, &length));
  } else {
    output_commit(output);
    context_free(output->ctx);
  }
}

static void read_source(Context *ctx, sigtau_problem *handle, void *arguments) {
  const Transfer *transfer = arguments;
  expect_flags(handle, transfer->flags, READING_FLAGS);
  expect_empty(handle);
  const ReadSettings settings = source_settings(handle, transfer);
  Stream *stream = open_source(ctx, handle, transfer);
  Problem *problem = read_problem(open_draft(handle), stream, &settings);
  context_free(stream->ctx);
  replace_problem(handle, problem);
}

sigtau_status sigtau_read_file(sigtau_problem *problem, const char *path, const char *format,
                               unsigned flags) {
  Transfer transfer = {.source = path, .source_format = format, .flags = flags};
  return api_call(problem, __func__, LONG_CALL, read_source, &transfer);
}

sigtau_status sigtau_read_text(sigtau_problem *problem, const char *text, const char *format,
                               unsigned flags) {
  Transfer transfer = {.in_memory = true, .source = text, .source_format = format, .flags = flags};
  return api_call(problem, __func__, LONG_CALL, read_source, &transfer);
}

static void write_target(Context *ctx, sigtau_problem *handle, void *arguments) {
  const Transfer *transfer = arguments;
  expect_flags(handle, transfer->flags, WRITING_FLAGS);
  const WriteSettings settings = target_settings(transfer);
  Output *output = open_target(ctx, handle, transfer);
  Context *work = context_child(ctx);
  write_problem(work, handle->problem, output, &settings);
  context_free(work);
  close_target(output, transfer);
}

sigtau_status sigtau_write_file(sigtau_problem *problem, const char *path, const char *format,
                                unsigned flags) {
  Transfer transfer = {.target = path, .target_format = format, .flags = flags};
  return api_call(problem, __func__, LONG_CALL, write_target, &transfer);
}

sigtau_status sigtau_write_text(sigtau_problem *problem, const char *format, unsigned flags,
                                const char **text) {
  Transfer transfer = {.in_memory = true, .target_format = format, .flags = flags, .text = text};
  return api_call(problem, __func__, LONG_CALL, write_target, &transfer);
}
