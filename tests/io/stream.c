#include <bzlib.h>
#include <lzma.h>
#include <zlib.h>

#include "format/reading.h"
#include "format/trickle.h"
#include "io/scan.h"

#define BYTES(literal) (literal), sizeof(literal) - 1

static const char *decoded(Context *ctx, const char *bytes, size_t length) {
  Stream *stream = trickling_stream(ctx, "f", bytes, length, 1);
  Output *output = output_to_memory(ctx);
  for (; stream_peek(stream) != END_OF_INPUT; stream->at++)
    put_char(output, *stream->at);
  return output_contents(output, NULL);
}

TEST(stream, decodes_what_people_save) {
  CHECK_TEXT(decoded(ctx, BYTES("\xef\xbb\xbf"
                                "a\r\nb\rc\n\r\n\x1a")),
             "a\nb\nc\n\n");
  CHECK_TEXT(decoded(ctx, BYTES("\u22121\u00a0\u20132\u200b\u2028")), "-1 -2\n");
  CHECK_TEXT(decoded(ctx, BYTES("gr\xf6\xdf"
                                "e \x96"
                                "1\xa0\x80\xc3")),
             "größe -1 €Ã");
  CHECK_TEXT(decoded(ctx, BYTES("\xc0\x80 \xed\xa0\x80")), "À€ í €");
  CHECK_TEXT(decoded(ctx, BYTES("\xff\xfe\xf6\0\r\0\n\0\x35\xd8\x65\xdc")), "ö\n𝑥");
  CHECK_TEXT(decoded(ctx, BYTES("\xfe\xff\0a\x22\x12")), "a-");
  CHECK_TEXT(decoded(ctx, BYTES("a\0b\0")), "ab");
  CHECK_TEXT(decoded(ctx, BYTES("\0a\0b")), "ab");
  CHECK_TEXT(decoded(ctx, BYTES("\xff\xfe\0\0a\0\0\0")), "a");
  CHECK_TEXT(decoded(ctx, BYTES("\0\0\xfe\xff\0\0\0a")), "a");
}

TEST(stream, refuses_what_is_no_text) {
  CHECK_TEXT(outcome_of_bytes(ctx, "f.opb", BYTES("min: ;\n  \0 x1 >= 1;")),
             "f.opb:2:3: found a NUL byte; expected text");
  CHECK_TEXT(outcome_of_bytes(ctx, "f.opb", BYTES("\xff\xfe;\0;")),
             "f.opb:1:2: the UTF-16 or UTF-32 text is damaged or cut short");
  CHECK_CONTAINS(outcome_of_bytes(ctx, "f.opb", BYTES("PK\3\4")), "f.opb: found zip data");
}

PROPERTY(stream, positions_hold_across_windows, 20) {
  enum { LENGTH_IN_CHARACTERS = 3000 };
  Output *text = output_to_memory(ctx);
  const uint32_t line_length = 1 + random_below(random, 1500);
  for (int i = 0; i < LENGTH_IN_CHARACTERS; i++)
    put_text(text, !random_below(random, line_length) ? "\n" : random_bit(random) ? "é" : "e");
  size_t length = 0;
  const char *bytes = output_contents(text, &length);
  Stream *stream = trickling_stream(ctx, "f", bytes, length, 1 + random_below(random, 900));
  Position expected = {1, 1};
  for (int next = stream_peek(stream); next != END_OF_INPUT; next = stream_peek(stream)) {
    if (!random_below(random, 50)) {
      const Position found = stream_position(stream);
      CHECK_EQUAL(found.line, expected.line);
      CHECK_EQUAL(found.column, expected.column);
    }
    expected = next == '\n' ? (Position){expected.line + 1, 1}
                            : (Position){expected.line, expected.column + 1};
    stream->at += next < 0x80 ? 1 : 2;
  }
}

TEST(stream, an_excerpt_points_at_the_column) {
  Stream *stream = stream_of_bytes(ctx, "f", BYTES("one\né\ttwo\nthree"));
  stream_fill(stream, 1);
  CHECK_TEXT(stream_excerpt(stream, (Position){2, 3}), "é two\n  ^");
  CHECK_TEXT(stream_excerpt(stream, (Position){9, 1}), "");
}

TEST(stream, a_token_may_outgrow_the_window) {
  enum { DIGITS = 200000 };
  char *text = NEW_ARRAY(ctx, char, DIGITS + 1);
  memset(text, '7', DIGITS);
  CHECK_EQUAL(peek_word(stream_of_bytes(ctx, "f", text, DIGITS)).length, DIGITS);
}

typedef enum Packer { GZIP, XZ, BZIP2, PACKERS } Packer;

static void append_packed(Context *ctx, Text *packed, Packer packer, const char *text) {
  enum { ROOM = 256, GZIP_WINDOW_BITS = 31, MEMORY_LEVEL = 1 };
  unsigned char bytes[ROOM];
  char *input = duplicate_text(ctx, text, strlen(text));
  const unsigned length = (unsigned)strlen(text);
  size_t size = 0;
  if (packer == GZIP) {
    z_stream gzip = {
        .next_in = (Bytef *)input, .avail_in = length, .next_out = bytes, .avail_out = ROOM};
    CHECK_EQUAL(deflateInit2(&gzip, 1, Z_DEFLATED, GZIP_WINDOW_BITS, MEMORY_LEVEL, 0), Z_OK);
    CHECK_EQUAL(deflate(&gzip, Z_FINISH), Z_STREAM_END);
    size = gzip.total_out;
    deflateEnd(&gzip);
  } else if (packer == XZ) {
    CHECK_EQUAL(lzma_easy_buffer_encode(0, LZMA_CHECK_CRC32, NULL, (uint8_t *)input, length, bytes,
                                        &size, ROOM),
                LZMA_OK);
  } else {
    unsigned room = ROOM;
    CHECK_EQUAL(BZ2_bzBuffToBuffCompress((char *)bytes, &room, input, length, 1, 0, 0), BZ_OK);
    size = room;
  }
  APPEND(ctx, *packed, bytes, size);
}

TEST(stream, unpacks_members_end_to_end) {
  for (Packer packer = GZIP; packer < PACKERS; packer++) {
    Text packed = {0};
    append_packed(ctx, &packed, packer, "p cnf 3 2\r\n1 2");
    append_packed(ctx, &packed, packer, " 0\r\n3 0\r\n");
    APPEND(ctx, packed, "\0\0\0\0", 4);
    CHECK_TEXT(outcome_of_bytes(ctx, "f", packed.data, packed.size), "3 solutions");
  }
}

TEST(stream, unpacks_the_forerunner_of_xz) {
  const char text[] = "2 1\n1 2 5\n";
  unsigned char bytes[256];
  lzma_options_lzma preset;
  lzma_stream packer = LZMA_STREAM_INIT;
  CHECK(!lzma_lzma_preset(&preset, 0));
  CHECK_EQUAL(lzma_alone_encoder(&packer, &preset), LZMA_OK);
  packer.next_in = (const uint8_t *)text;
  packer.avail_in = strlen(text);
  packer.next_out = bytes;
  packer.avail_out = sizeof bytes;
  CHECK_EQUAL(lzma_code(&packer, LZMA_FINISH), LZMA_STREAM_END);
  const size_t size = packer.total_out;
  lzma_end(&packer);
  CHECK_TEXT(outcome_of_bytes(ctx, "f.mc.lzma", (char *)bytes, size), "4 solutions, best 5");
  CHECK_CONTAINS(outcome_of_bytes(ctx, "f.mc", (char *)bytes, size - 2), "lzma data is cut short");
}

/* The `%` ends the clauses early, so only reading on to the checksum shows the damage. */
TEST(stream, packed_data_that_is_cut_or_damaged_is_an_error) {
  enum { SIGNATURE = 6 };
  for (Packer packer = GZIP; packer < PACKERS; packer++) {
    Text packed = {0};
    append_packed(ctx, &packed, packer, "p cnf 3 1\n1 2 0\n%\n0\n                              ");
    for (size_t size = SIGNATURE; size < packed.size; size++)
      CHECK_CONTAINS(outcome_of_bytes(ctx, "f.cnf", packed.data, size), "data is cut short");
    packed.data[packed.size - 2] ^= 1;
    CHECK_CONTAINS(outcome_of_bytes(ctx, "f.cnf", packed.data, packed.size), "data is damaged");
  }
}

static void read_sample(Context *ctx, void *text) {
  Output *output = output_to_memory(ctx);
  const Problem *problem = problem_from(ctx, "f", *(const char **)text);
  for (size_t i = 0; format_name(i, true); i++)
    write_problem(ctx, problem, output, &(WriteSettings){.format = format_name(i, true)});
}

TEST(stream, any_allocation_may_fail) {
  const char *samples[] = {"soft: 4; [0.5] a + b c = 1; [4] a >= 1;",
                           "p cnf 2 1\nc p weight 1 .5 0\n1 0",
                           "min\n z\nst\n z - a b >= 0\nbounds\n z free\nbin\n a b\nend",
                           "ROWS\n N r\nCOLUMNS\n a r 1\nBOUNDS\n BV B a\nENDATA", "from,to\na,b"};
  for (size_t i = 0; i < LENGTH(samples); i++) {
    Status status = STATUS_MEMORY;
    for (long long failing = 1; status == STATUS_MEMORY; failing++) {
      Limits limits = {0};
      Context *root = context_root(&limits);
      limits.failing_allocation = failing;
      status = attempt(root, read_sample, (void *)&samples[i]);
      context_free(root);
    }
    CHECK_EQUAL(status, STATUS_OK);
  }
}
