/* Tells by its start how a solution is written. */
#include "format/solution/readers.h"

static bool starts_with(Stream *stream, size_t offset, const char *text) {
  stream_fill(stream, offset + strlen(text));
  return strncmp(stream->at + offset, text, strlen(text)) == 0;
}

Answer read_answer(Context *ctx, Stream *stream, const Problem *problem) {
  Assignment assignment = assignment_new(ctx, stream, problem);
  skip_space(stream);
  if (stream_peek(stream) == '{' && starts_with(stream, span_while(stream, 1, is_space), "\""))
    read_json_solution(&assignment);
  else if (starts_with(stream, 0, "<?xml") || starts_with(stream, 0, "<CPLEXSolution"))
    read_xml_solution(&assignment);
  else if (!accept_solution_table(&assignment))
    read_value_lines(&assignment);
  stream_finish(stream);
  return assignment_finish(&assignment);
}
