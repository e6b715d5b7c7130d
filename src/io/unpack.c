/* gzip, xz, its forerunner lzma, and bzip2, through their libraries. Each allows several members,
 * end to end. */
#include <string.h>

#ifndef SIGTAU_WITHOUT_COMPRESSION
#define ZLIB_CONST
#include <bzlib.h>
#include <lzma.h>
#include <zlib.h>
#endif

#include "io/source.h"

typedef enum Progress { GOING, MEMBER_ENDED, DAMAGED, NO_MEMORY } Progress;

enum {
  TICKS_PER_BYTE = 8,
  GZIP_WINDOW_BITS = 15 + 16, /* The largest window, under a gzip header. */
  LONGEST_SIGNATURE = 10,
};

#define XZ_MEMORY_LIMIT ((size_t)1 << 30)

typedef struct Unpacker {
  const struct Codec *codec;
  Source *packed;
  bool in_member;
  unsigned char *out;
  size_t room;
#ifndef SIGTAU_WITHOUT_COMPRESSION
  union {
    z_stream gzip;
    lzma_stream xz;
    bz_stream bzip2;
  };
#endif
} Unpacker;

typedef struct Codec {
  const char *name;
  bool (*begin)(Unpacker *unpacker);
  /* Consumes some of `packed` and fills some of `out`. */
  Progress (*step)(Unpacker *unpacker);
  void (*end)(Unpacker *unpacker);
} Codec;

#ifdef SIGTAU_WITHOUT_COMPRESSION

static const Codec gzip_codec = {.name = "gzip"};
static const Codec xz_codec = {.name = "xz"};
static const Codec lzma_codec = {.name = "lzma"};
static const Codec bzip2_codec = {.name = "bzip2"};

#else

static unsigned input_size(const Unpacker *unpacker) {
  return (unsigned)MIN(source_size(unpacker->packed), (size_t)SOURCE_BLOCK);
}

static bool gzip_begin(Unpacker *unpacker) {
  unpacker->gzip = (z_stream){0};
  return inflateInit2(&unpacker->gzip, GZIP_WINDOW_BITS) == Z_OK;
}

static Progress gzip_step(Unpacker *unpacker) {
  z_stream *gzip = &unpacker->gzip;
  gzip->next_in = unpacker->packed->at;
  gzip->avail_in = input_size(unpacker);
  gzip->next_out = unpacker->out;
  gzip->avail_out = (unsigned)unpacker->room;
  const int result = inflate(gzip, Z_NO_FLUSH);
  unpacker->packed->at = gzip->next_in;
  unpacker->room = gzip->avail_out;
  if (result == Z_OK || result == Z_BUF_ERROR)
    return GOING;
  if (result == Z_STREAM_END)
    return MEMBER_ENDED;
  return result == Z_MEM_ERROR ? NO_MEMORY : DAMAGED;
}

static void gzip_end(Unpacker *unpacker) {
  inflateEnd(&unpacker->gzip);
}

static bool xz_begin(Unpacker *unpacker) {
  unpacker->xz = (lzma_stream)LZMA_STREAM_INIT;
  const size_t limit = MIN(memory_available(unpacker->packed->ctx), XZ_MEMORY_LIMIT);
  return lzma_auto_decoder(&unpacker->xz, limit, 0) == LZMA_OK;
}

static Progress xz_step(Unpacker *unpacker) {
  lzma_stream *xz = &unpacker->xz;
  xz->next_in = unpacker->packed->at;
  xz->avail_in = input_size(unpacker);
  xz->next_out = unpacker->out;
  xz->avail_out = unpacker->room;
  const lzma_ret result = lzma_code(xz, LZMA_RUN);
  unpacker->packed->at = xz->next_in;
  unpacker->room = xz->avail_out;
  if (result == LZMA_OK || result == LZMA_BUF_ERROR)
    return GOING;
  if (result == LZMA_STREAM_END)
    return MEMBER_ENDED;
  return result == LZMA_MEM_ERROR || result == LZMA_MEMLIMIT_ERROR ? NO_MEMORY : DAMAGED;
}

static void xz_end(Unpacker *unpacker) {
  lzma_end(&unpacker->xz);
}

static bool bzip2_begin(Unpacker *unpacker) {
  unpacker->bzip2 = (bz_stream){0};
  return BZ2_bzDecompressInit(&unpacker->bzip2, 0, 0) == BZ_OK;
}

static Progress bzip2_step(Unpacker *unpacker) {
  bz_stream *bzip2 = &unpacker->bzip2;
  bzip2->next_in = (char *)unpacker->packed->at;
  bzip2->avail_in = input_size(unpacker);
  bzip2->next_out = (char *)unpacker->out;
  bzip2->avail_out = (unsigned)unpacker->room;
  const int result = BZ2_bzDecompress(bzip2);
  unpacker->packed->at = (const unsigned char *)bzip2->next_in;
  unpacker->room = bzip2->avail_out;
  if (result == BZ_OK)
    return GOING;
  if (result == BZ_STREAM_END)
    return MEMBER_ENDED;
  return result == BZ_MEM_ERROR ? NO_MEMORY : DAMAGED;
}

static void bzip2_end(Unpacker *unpacker) {
  BZ2_bzDecompressEnd(&unpacker->bzip2);
}

static const Codec gzip_codec = {"gzip", gzip_begin, gzip_step, gzip_end};
static const Codec xz_codec = {"xz", xz_begin, xz_step, xz_end};
static const Codec lzma_codec = {"lzma", xz_begin, xz_step, xz_end};
static const Codec bzip2_codec = {"bzip2", bzip2_begin, bzip2_step, bzip2_end};

#endif

static void end_member(void *data) {
  Unpacker *unpacker = data;
  if (unpacker->in_member)
    unpacker->codec->end(unpacker);
  unpacker->in_member = false;
}

/* Zeros may pad a member. Returns whether anything else follows. */
static bool skip_padding(Source *packed) {
  while (source_fill(packed, 1) && *packed->at == 0) {
    packed->at++;
    spend(packed->ctx, TICKS_PER_BYTE);
  }
  return source_size(packed) > 0;
}

static size_t read_unpacked(Source *source, unsigned char *into, size_t room) {
  Unpacker *unpacker = source->data;
  const Codec *codec = unpacker->codec;
  unpacker->out = into;
  unpacker->room = room;
  while (unpacker->room == room) {
    if (!unpacker->in_member) {
      if (!skip_padding(unpacker->packed))
        break;
      unpacker->in_member = codec->begin(unpacker);
    }
    const bool fed = source_fill(unpacker->packed, 1);
    const Progress progress = unpacker->in_member ? codec->step(unpacker) : NO_MEMORY;
    if (progress == NO_MEMORY)
      fail(source->ctx, STATUS_MEMORY, "%s: not enough memory to unpack it", source->name);
    if (progress == DAMAGED)
      fail(source->ctx, STATUS_INPUT, "%s: the %s data is damaged", source->name, codec->name);
    if (progress == MEMBER_ENDED)
      end_member(unpacker);
    else if (!fed && unpacker->room == room)
      fail(source->ctx, STATUS_INPUT, "%s: the %s data is cut short", source->name, codec->name);
    spend(source->ctx, 10 * MICROSECOND + TICKS_PER_BYTE * (Work)(room - unpacker->room));
  }
  return room - unpacker->room;
}

static bool starts_with(const Source *source, const char *signature) {
  const size_t length = strlen(signature);
  return source_size(source) >= length && memcmp(source->at, signature, length) == 0;
}

static void refuse_binary(const Source *source) {
  static const char *const kinds[][2] = {
      {"PK\3\4", "zip"},      {"\x28\xb5\x2f\xfd", "zstd"},   {"7z\xbc\xaf", "7z"},
      {"\x93NUMPY", "NumPy"}, {"DIMODBQM", "dimod's binary"}, {"DIMODCQM", "dimod's binary"},
      {"\x89HDF", "HDF5"},    {"\x80\4\x95", "pickled"},      {"\x80\5\x95", "pickled"},
      {"%PDF-", "PDF"},
  };
  for (size_t i = 0; i < LENGTH(kinds); i++)
    if (starts_with(source, kinds[i][0]))
      fail(source->ctx, STATUS_INPUT, "%s: found %s data; expected text, gzip, xz, lzma or bzip2",
           source->name, kinds[i][1]);
}

static const Codec *recognize_codec(Source *packed) {
  source_fill(packed, LONGEST_SIGNATURE);
  if (starts_with(packed, "\x1f\x8b"))
    return &gzip_codec;
  if (starts_with(packed, "\3757zXZ"))
    return &xz_codec;
  /* `BZh` could start a text, but not with a block's or the trailer's mark after the size digit. */
  if (starts_with(packed, "BZh") &&
      (source_size(packed) < LONGEST_SIGNATURE || packed->at[4] == '1' || packed->at[4] == 0x17))
    return &bzip2_codec;
  /* lzma has no signature, but its usual settings and the low byte of a dictionary's size do. */
  if (source_size(packed) >= LONGEST_SIGNATURE && packed->at[0] == 0x5d && packed->at[1] == 0)
    return &lzma_codec;
  refuse_binary(packed);
  return NULL;
}

Source *source_unpack(Source *packed) {
  const Codec *codec = recognize_codec(packed);
  if (!codec)
    return packed;
  if (!codec->begin)
    fail(packed->ctx, STATUS_INPUT,
         "%s: found %s data, but this build has no zlib, liblzma and libbz2", packed->name,
         codec->name);
  Unpacker *unpacker = NEW(packed->ctx, Unpacker);
  unpacker->codec = codec;
  unpacker->packed = packed;
  context_defer(packed->ctx, end_member, unpacker);
  return source_new(packed->ctx, packed->name, read_unpacked, unpacker);
}
