#include <dirent.h>
#include <fcntl.h>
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

TEST(output, a_dangling_link_gets_its_file) {
  const char *folder = new_folder(ctx);
  const char *link = format_text(ctx, "%s/link", folder);
  CHECK_EQUAL(symlink("middle", link), 0);
  CHECK_EQUAL(symlink("file", format_text(ctx, "%s/middle", folder)), 0);
  save(ctx, link, "new");
  CHECK_TEXT(first_word(ctx, format_text(ctx, "%s/file", folder)), "new");
  struct stat file;
  CHECK(lstat(link, &file) == 0 && S_ISLNK(file.st_mode));
}

/* Only a privileged user can make a file another's, so for others this shows less. */
TEST(output, the_owner_stays) {
  const char *path = format_text(ctx, "%s/file", new_folder(ctx));
  save(ctx, path, "old");
  const uid_t owner = chown(path, 1, 2) == 0 ? 1 : geteuid();
  struct stat before;
  struct stat after;
  CHECK_EQUAL(stat(path, &before), 0);
  save(ctx, path, "new");
  CHECK_EQUAL(stat(path, &after), 0);
  CHECK_EQUAL(after.st_uid, owner);
  CHECK_EQUAL(after.st_gid, before.st_gid);
}

TEST(output, a_file_named_by_its_descriptor_is_appended_to) {
  const char *path = format_text(ctx, "%s/log", new_folder(ctx));
  save(ctx, path, "old");
  const int log = open(path, O_WRONLY | O_APPEND);
  save(ctx, format_text(ctx, "/dev/fd/%d", log), "new");
  close(log);
  CHECK_TEXT(first_word(ctx, path), "oldnew");
}

TEST(output, a_named_pipe_may_get_its_reader_late) {
  const char *path = format_text(ctx, "%s/pipe", new_folder(ctx));
  CHECK_EQUAL(mkfifo(path, S_IRUSR | S_IWUSR), 0);
  Output *output = output_open(ctx, path);
  put_text(output, "late");
  CHECK(output_is_stream(output) && !output_has_reader(output));
  const int reader = open(path, O_RDONLY | O_NONBLOCK);
  output_commit(output);
  char text[sizeof "late"] = "";
  CHECK_EQUAL(read(reader, text, sizeof text), strlen("late"));
  close(reader);
  CHECK_TEXT(text, "late");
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
