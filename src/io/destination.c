#define _GNU_SOURCE /* For O_TMPFILE. */
#include "io/destination.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "io/stream.h"

enum {
  NO_FILE = -1,
  MOST_LINKS = 40,
  TEMPORARY_NAME_TRIES = 1000,
  PERMISSION_BITS = 0777,
  NEW_FILE_MODE = 0666,
  WAIT_MILLISECONDS = 20,
};

/* After a limit, a reader may take nothing for this long before it is given up. */
static const double patience_seconds = 0.5;

struct Destination {
  Context *ctx;
  const char *name;
  int descriptor; /* NO_FILE while a named pipe has no reader. */
  bool inherited; /* It is not ours to close. */
  bool committed;
  const Limits *heeded;
  const char *failure;

  /* For a file: */
  const char *target;    /* The end of the links that lead to it. */
  const char *unnamed;   /* The way to the new contents while no folder lists them, */
  const char *temporary; /* and their name once one does. */
};

static void discard(void *data) {
  const Destination *destination = data;
  if (destination->descriptor != NO_FILE && !destination->inherited)
    close(destination->descriptor);
  if (destination->temporary)
    unlink(destination->temporary);
}

static _Noreturn void fail_because(Destination *destination, const char *cause) {
  if (!destination->failure)
    destination->failure = format_text(destination->ctx, "%s", cause);
  fail(destination->ctx, STATUS_IO, "%s: cannot write: %s", destination->name, cause);
}

static _Noreturn void fail_by_errno(Destination *destination) {
  fail_because(destination, strerror(errno));
}

/* Finding it */

static int folder_length(const char *path) {
  const char *slash = strrchr(path, '/');
  return slash ? (int)(slash + 1 - path) : 0;
}

static int descriptor_named_by(const char *path) {
  static const char *const folders[] = {"/dev/fd/", "/proc/self/fd/"};
  for (size_t i = 0; i < LENGTH(folders); i++) {
    if (strncmp(path, folders[i], strlen(folders[i])) != 0)
      continue;
    const char *digits = path + strlen(folders[i]);
    char *end = NULL;
    const long number = strtol(digits, &end, 10);
    if (end != digits && !*end && number >= 0 && number <= INT_MAX)
      return (int)number;
  }
  return NO_FILE;
}

/* The last link may dangle. One to a descriptor is not followed. */
static const char *follow_links(Destination *destination, const char *path) {
  char link[PATH_MAX];
  for (int links = 0; descriptor_named_by(path) == NO_FILE; links++) {
    const ssize_t length = readlink(path, link, sizeof link);
    if (length <= 0)
      break;
    if (links == MOST_LINKS)
      fail_because(destination, strerror(ELOOP));
    path = format_text(destination->ctx, "%.*s%.*s", link[0] == '/' ? 0 : folder_length(path), path,
                       (int)length, link);
  }
  return path;
}

static bool is_open_as(const struct stat *file, int descriptor) {
  struct stat open_file;
  return fstat(descriptor, &open_file) == 0 && open_file.st_dev == file->st_dev &&
         open_file.st_ino == file->st_ino;
}

/* Replacing a file that the process was given open would cut it off from all else written there. */
static int inherited_descriptor(const struct stat *file, const char *target) {
  if (is_open_as(file, STDOUT_FILENO))
    return STDOUT_FILENO;
  if (is_open_as(file, STDERR_FILENO))
    return STDERR_FILENO;
  return S_ISREG(file->st_mode) ? descriptor_named_by(target) : NO_FILE;
}

/* Files */

/* The name lies beside the target, since only there is renaming atomic. */
static void name_temporary(Destination *destination) {
  const char *target = destination->target;
  for (int try = 0; !destination->temporary; try++) {
    const char *path = format_text(destination->ctx, "%.*s.sigtau-%ld-%d", folder_length(target),
                                   target, (long)getpid(), try);
    const int result =
        destination->unnamed
            ? linkat(AT_FDCWD, destination->unnamed, AT_FDCWD, path, AT_SYMLINK_FOLLOW)
            : open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, NEW_FILE_MODE);
    if (result < 0 && (errno != EEXIST || try == TEMPORARY_NAME_TRIES))
      fail_by_errno(destination);
    if (result >= 0 && !destination->unnamed)
      destination->descriptor = result;
    destination->temporary = result < 0 ? NULL : path;
  }
}

/* A file with no name leaves nothing behind, however the process ends. Not all systems have it. */
static void try_unnamed(Destination *destination) {
#ifdef O_TMPFILE
  const char *target = destination->target;
  const char *folder = format_text(destination->ctx, "%.*s.", folder_length(target), target);
  destination->descriptor = open(folder, O_WRONLY | O_TMPFILE | O_CLOEXEC, NEW_FILE_MODE);
  if (destination->descriptor == NO_FILE)
    return;
  destination->unnamed = format_text(destination->ctx, "/proc/self/fd/%d", destination->descriptor);
  if (access(destination->unnamed, F_OK) == 0)
    return;
  close(destination->descriptor);
  destination->descriptor = NO_FILE;
#endif
  destination->unnamed = NULL;
}

/* Only a privileged user can give a file away, but any member of a group can give it that. */
static bool keep_owner(int descriptor, const struct stat *existing) {
  return fchown(descriptor, existing->st_uid, existing->st_gid) == 0 ||
         fchown(descriptor, (uid_t)-1, existing->st_gid) == 0;
}

static void open_replacement(Destination *destination, const struct stat *existing) {
  if (existing && access(destination->target, W_OK) != 0)
    fail_by_errno(destination);
  try_unnamed(destination);
  if (!destination->unnamed)
    name_temporary(destination);
  if (existing) {
    keep_owner(destination->descriptor, existing);
    (void)fchmod(destination->descriptor, existing->st_mode & PERMISSION_BITS);
  }
}

/* Streams */

/* It never blocks, so that every wait is one of ours, which looks at the limits. */
static bool try_stream(Destination *destination) {
  destination->descriptor = open(destination->name, O_WRONLY | O_NONBLOCK | O_CLOEXEC);
  return destination->descriptor != NO_FILE;
}

bool destination_has_reader(Destination *destination) {
  if (destination->descriptor != NO_FILE || try_stream(destination))
    return true;
  if (errno != ENXIO && errno != EINTR)
    fail_by_errno(destination);
  return false;
}

static bool has_expired(const Limits *limits) {
  return limits->interrupted || (limits->deadline > 0 && clock_seconds() >= limits->deadline);
}

static void wait_for_reader(Destination *destination, double since) {
  struct pollfd stream = {.fd = destination->descriptor, .events = POLLOUT};
  (void)poll(&stream, 1, WAIT_MILLISECONDS);
  if (!destination->heeded)
    poll_limits(destination->ctx);
  if (destination->heeded && !destination->inherited && has_expired(destination->heeded) &&
      clock_seconds() - since > patience_seconds)
    fail_because(destination, destination->heeded->interrupted
                                  ? "interrupted while waiting for a reader"
                                  : "the time limit is reached while waiting for a reader");
}

Destination *destination_open(Context *ctx, const char *path) {
  Destination *destination = NEW(ctx, Destination);
  if (strcmp(path, "-") == 0) {
    *destination = (Destination){ctx, "standard output", STDOUT_FILENO, .inherited = true};
    return destination;
  }
  *destination = (Destination){ctx, format_text(ctx, "%s", path), .descriptor = NO_FILE};
  if (is_packed_path(path))
    fail(ctx, STATUS_IO,
         "%s: cannot write compressed files; pipe standard output through the compressor", path);
  struct stat file;
  const bool exists = stat(path, &file) == 0;
  if (!exists && (errno != ENOENT || !*path))
    fail_by_errno(destination);
  const char *target = follow_links(destination, destination->name);
  destination->descriptor = exists ? inherited_descriptor(&file, target) : NO_FILE;
  destination->inherited = destination->descriptor != NO_FILE;
  if (destination->inherited)
    return destination;
  context_defer(ctx, discard, destination);
  if (!exists || S_ISREG(file.st_mode)) {
    destination->target = target;
    open_replacement(destination, exists ? &file : NULL);
  } else if (!try_stream(destination) && !(S_ISFIFO(file.st_mode) && errno == ENXIO)) {
    fail_by_errno(destination);
  }
  return destination;
}

void destination_heed(Destination *destination, const Limits *limits) {
  destination->heeded = limits;
}

bool destination_is_stream(const Destination *destination) {
  return !destination->target;
}

void destination_write(Destination *destination, const char *bytes, size_t count) {
  if (destination->failure)
    fail_because(destination, destination->failure);
  for (double since = clock_seconds(); count;) {
    const bool has_reader = destination_has_reader(destination);
    const ssize_t written = has_reader ? write(destination->descriptor, bytes, count) : 0;
    if (written < 0 && errno != EAGAIN && errno != EINTR)
      fail_by_errno(destination);
    if (written > 0) {
      bytes += written;
      count -= (size_t)written;
      since = clock_seconds();
    }
    if (count)
      wait_for_reader(destination, since);
  }
}

void destination_commit(Destination *destination) {
  if (destination->failure)
    fail_because(destination, destination->failure);
  if (destination->inherited || destination->committed)
    return;
  for (const double since = clock_seconds(); !destination_has_reader(destination);)
    wait_for_reader(destination, since);
  if (destination->target && fsync(destination->descriptor) != 0 && errno != EINVAL)
    fail_by_errno(destination);
  if (destination->unnamed)
    name_temporary(destination);
  const int descriptor = destination->descriptor;
  destination->descriptor = NO_FILE;
  if (close(descriptor) != 0 ||
      (destination->target && rename(destination->temporary, destination->target) != 0))
    fail_by_errno(destination);
  destination->temporary = NULL;
  destination->committed = true;
}
