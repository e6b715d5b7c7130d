#include <dirent.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include "format/reading.h"
#include "io/scan.h"

static void remove_folder(void *path) {
  DIR *folder = opendir(path);
  if (!folder)
    return;
  for (const struct dirent *entry = readdir(folder); entry; entry = readdir(folder))
    unlinkat(dirfd(folder), entry->d_name, 0);
  closedir(folder);
  rmdir(path);
}

static const char *new_folder(Context *ctx) {
  char *path = format_text(ctx, "%s/sigtau-XXXXXX", P_tmpdir);
  CHECK(mkdtemp(path));
  context_defer(ctx, remove_folder, path);
  return path;
}

static int files_in(const char *path) {
  DIR *folder = opendir(path);
  int count = -2;
  while (folder && readdir(folder))
    count++;
  if (folder)
    closedir(folder);
  return count;
}

static void save(Context *ctx, const char *path, const char *text) {
  Output *output = output_open(ctx, path);
  put_text(output, text);
  output_commit(output);
  context_free(output->ctx);
}

static const char *first_word(Context *ctx, const char *path) {
  const Word word = peek_word(stream_open(ctx, path));
  return duplicate_text(ctx, word.text, word.length);
}

TEST(output, a_file_is_replaced_whole_or_not_at_all) {
  const char *folder = new_folder(ctx);
  const char *path = format_text(ctx, "%s/file", folder);
  save(ctx, path, "old");
  Output *output = output_open(ctx, path);
  put_text(output, "new");
  output_flush(output);
  CHECK_TEXT(first_word(ctx, path), "old");
  context_free(output->ctx);
  CHECK_TEXT(first_word(ctx, path), "old");
  CHECK_EQUAL(files_in(folder), 1);
  save(ctx, path, "new");
  CHECK_TEXT(first_word(ctx, path), "new");
  CHECK_EQUAL(files_in(folder), 1);
}

TEST(output, a_link_and_the_permissions_stay) {
  const char *folder = new_folder(ctx);
  const char *path = format_text(ctx, "%s/file", folder);
  const char *link = format_text(ctx, "%s/link", folder);
  save(ctx, path, "old");
  CHECK_EQUAL(chmod(path, S_IRUSR | S_IWUSR), 0);
  CHECK_EQUAL(symlink("file", link), 0);
  save(ctx, link, "new");
  CHECK_TEXT(first_word(ctx, path), "new");
  struct stat file;
  CHECK_EQUAL(stat(path, &file), 0);
  CHECK_EQUAL(file.st_mode & (S_IRWXG | S_IRWXO), 0);
}

static void save_to(Context *ctx, void *path) {
  save(ctx, *(const char **)path, "text");
}

TEST(output, a_failure_names_the_file_and_the_cause) {
  const char *folder = new_folder(ctx);
  const char *missing = format_text(ctx, "%s/missing/file", folder);
  CHECK_EQUAL(attempt(ctx, save_to, (void *)&missing), STATUS_IO);
  CHECK_CONTAINS(ctx->task->message, "missing/file: cannot write: No such file");
  CHECK_EQUAL(attempt(ctx, save_to, (void *)&folder), STATUS_IO);
  const char *packed = format_text(ctx, "%s/file.opb.gz", folder);
  CHECK_EQUAL(attempt(ctx, save_to, (void *)&packed), STATUS_IO);
  CHECK_CONTAINS(ctx->task->message, "cannot write compressed files");
  CHECK_EQUAL(files_in(folder), 0);
}

static void commit(Context *ctx, void *output) {
  (void)ctx;
  output_commit(output);
}

TEST(output, a_file_with_a_gap_is_never_committed) {
  const char *path = format_text(ctx, "%s/file", new_folder(ctx));
  save(ctx, path, "old");
  Output *output = output_open(ctx, path);
  put_text(output, "lost");
  struct rlimit usual;
  getrlimit(RLIMIT_FSIZE, &usual);
  void (*const handler)(int) = signal(SIGXFSZ, SIG_IGN);
  setrlimit(RLIMIT_FSIZE, &(struct rlimit){1, usual.rlim_max});
  const Status when_full = attempt(ctx, commit, output);
  setrlimit(RLIMIT_FSIZE, &usual);
  (void)signal(SIGXFSZ, handler);
  CHECK_EQUAL(when_full, STATUS_IO);
  put_text(output, "rest");
  CHECK_EQUAL(attempt(ctx, commit, output), STATUS_IO);
  CHECK_TEXT(first_word(ctx, path), "old");
}

TEST(output, spells_numbers_and_grows) {
  Output *output = output_to_memory(ctx);
  put_number(output, INT64_MIN);
  put_char(output, ' ');
  put_ratio(output, (Ratio){SMALL(-1), SMALL(8)});
  CHECK_TEXT(output_contents(output, NULL), "-9223372036854775808 -0.125");
  put_format(output, "%5000d", 1);
  size_t length = 0;
  CHECK_EQUAL(strlen(output_contents(output, &length)), 5027);
  CHECK_EQUAL(length, 5027);
}
