#include "store/output.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

static bool same_file(const char *a, const char *b) {
    struct stat first, second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && S_ISREG(first.st_mode) &&
           first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

static void release(void *object) {
    qs_output *output = object;
    if (output->stream && output->stream != stdout)
        fclose(output->stream);
    if (output->partial && !output->keep)
        unlink(output->partial);
    if (output->lock_path) {
        unlink(output->lock_path);
        close(output->lock);
    }
}

/* A symbolic link stays one, and its target is replaced. */
static qseam_status name_files(qs_arena *arena, const char *path, qs_output *output,
                               qseam_error *error) {
    struct stat link;
    char target[PATH_MAX];
    if (lstat(path, &link) == 0 && S_ISLNK(link.st_mode) && realpath(path, target))
        path = target;
    output->path = qs_arena_format(arena, "%s", path);
    output->partial = qs_arena_format(arena, "%s.partial", path);
    return qs_arena_status(arena, error);
}

qseam_status qs_output_spares(const char *path, const char *input, qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_output names = {0};
    QS_TRY(name_files(&scratch, path, &names, error));
    if (input && strcmp(input, "-") == 0)
        input = "/dev/stdin";
    if (input && (same_file(names.path, input) || same_file(names.partial, input)))
        return QS_BAD_INPUT(error, "writing %s would overwrite the input %s; choose another output",
                            path, input);
    return QSEAM_OK;
}

static bool is_special(const char *path) {
    struct stat status;
    return strcmp(path, "-") == 0 || (stat(path, &status) == 0 && !S_ISREG(status.st_mode));
}

qseam_status qs_output_join(qs_arena *arena, const char *path, qs_output **output,
                            qseam_error *error) {
    if (!*path || is_special(path))
        return QS_BAD_INPUT(error, "cannot write to '%s': expected the name of a regular file",
                            path);
    qs_output names = {.keep = true};
    QS_TRY(name_files(arena, path, &names, error));
    *output = qs_arena_resource(arena, sizeof names, release);
    QS_TRY(qs_arena_status(arena, error));
    **output = names;
    return QSEAM_OK;
}

/* The lock has a file of its own, since on NFS it would block MPI-IO's locks. Returns false if
 * another run holds it, or has just removed that file. */
static bool try_lock(qs_output *output, const char *path) {
    int file = open(path, O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
    if (file < 0)
        return true;
    struct stat status;
    if ((flock(file, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) ||
        (fstat(file, &status) == 0 && status.st_nlink == 0)) {
        close(file);
        return false;
    }
    output->lock_path = path;
    output->lock = file;
    return true;
}

qseam_status qs_output_new(qs_arena *arena, const char *path, qs_output **output,
                           qseam_error *error) {
    /* The ranks of a job that was just killed may take a moment to go. */
    enum { TRIES = 30, MICROSECONDS = 100000 };
    char *lock_path = QS_NEW(arena, char, PATH_MAX); /* older than the output, so it outlives it */
    QS_TRY(qs_output_join(arena, path, output, error));
    snprintf(lock_path, PATH_MAX, "%s.lock", (*output)->partial);
    for (unsigned tries = 1; !try_lock(*output, lock_path); tries++) {
        if (tries == TRIES)
            return QS_BAD_INPUT(error, "another run is writing %s; choose another output", path);
        usleep(MICROSECONDS);
    }
    (*output)->keep = false;
    return QSEAM_OK;
}

qseam_status qs_output_failure(const char *path, int cause, qseam_error *error) {
    qs_error_set(error, "cannot write %s: %s", path, strerror(cause));
    bool bad_name = cause == ENOENT || cause == ENOTDIR || cause == EISDIR || cause == ENAMETOOLONG;
    return bad_name ? QSEAM_BAD_INPUT : QSEAM_FAILED;
}

qseam_status qs_output_open(qs_arena *arena, const char *path, qs_output **output,
                            qseam_error *error) {
    if (is_special(path)) {
        *output = qs_arena_resource(arena, sizeof **output, release);
        QS_TRY(qs_arena_status(arena, error));
        (*output)->path = path;
        (*output)->stream = strcmp(path, "-") == 0 ? stdout : fopen(path, "wb");
    } else {
        QS_TRY(qs_output_new(arena, path, output, error));
        (*output)->stream = fopen((*output)->partial, "wb");
    }
    return (*output)->stream ? QSEAM_OK : qs_output_failure(path, errno, error);
}

/* Closes a file, if it opened, and reports errno unless all went well. */
static qseam_status conclude(const qs_output *output, int file, bool well, qseam_error *error) {
    int cause = errno;
    if (file >= 0)
        close(file);
    return well ? QSEAM_OK : qs_output_failure(output->path, cause, error);
}

static bool claim(int file, off_t bytes) {
    return fallocate(file, 0, 0, bytes) == 0 || errno == EOPNOTSUPP || errno == ENOSYS;
}

qseam_status qs_output_try_space(const qs_output *output, double bytes, qseam_error *error) {
    int file = open(output->partial, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    struct statvfs disk;
    if (file >= 0 && fstatvfs(file, &disk) == 0 && disk.f_blocks &&
        (double)disk.f_bfree * (double)disk.f_frsize < bytes) {
        close(file);
        return QS_FAILED(error, "cannot write %s: %s; it needs %.3g GiB", output->path,
                         strerror(ENOSPC), bytes / 0x1p30);
    }
    off_t size = bytes < 0x1p62 ? (off_t)bytes : (off_t)1 << 62;
    return conclude(output, file, file >= 0 && ftruncate(file, size) == 0 && claim(file, size),
                    error);
}

qseam_status qs_output_reserve(const qs_output *output, qseam_error *error) {
    int file = open(output->partial, O_WRONLY | O_CLOEXEC);
    return conclude(output, file, file >= 0 && claim(file, lseek(file, 0, SEEK_END)), error);
}

qseam_status qs_output_sync(const qs_output *output, qseam_error *error) {
    int file = open(output->partial, O_WRONLY | O_CLOEXEC);
    return conclude(output, file, file >= 0 && (fdatasync(file) == 0 || errno == EINVAL), error);
}

qseam_status qs_output_commit(qs_output *output, qseam_error *error) {
    if (output->stream && (fflush(output->stream) != 0 || ferror(output->stream)))
        return qs_output_failure(output->path, errno ? errno : EIO, error);
    if (!output->partial)
        return QSEAM_OK;
    QS_TRY(qs_output_sync(output, error));
    if (rename(output->partial, output->path) != 0)
        return qs_output_failure(output->path, errno, error);
    output->partial = NULL;
    return QSEAM_OK;
}
