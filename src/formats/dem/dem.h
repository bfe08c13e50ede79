/* Stim's detector error models. docs/formats.md gives the syntax and the limits.
 *
 * All of these but qs_dem_read_together are local. Errors are numbered as Stim numbers them, with
 * `repeat` unrolled. */
#ifndef QS_FORMATS_DEM_DEM_H
#define QS_FORMATS_DEM_DEM_H

#include "base/team.h"
#include "formats/input.h"
#include "model/periodic_model.h"

/* The text needs no final zero. A message starts with the number of the line at fault. */
qseam_status qs_dem_parse(qs_arena *arena, const char *text, size_t size, qs_periodic_model *model,
                          qseam_error *error);

/* The file may be gzipped or a pipe, and "-" is standard input. A message starts with the path. */
qseam_status qs_dem_read(qs_arena *arena, const char *path, qs_periodic_model *model,
                         qseam_error *error);

/* The same for the bytes of such a file, whose name is left to the caller. */
qseam_status qs_dem_read_input(qs_arena *arena, qs_input input, qs_periodic_model *model,
                               qseam_error *error);

/* Collective. Each rank reads a file by itself, but rank 0 reads a pipe for all. */
qseam_status qs_dem_read_together(qs_arena *arena, qs_team *team, const char *path,
                                  qs_periodic_model *model, qseam_error *error);

/* Whether the path is standard input or a pipe. */
bool qs_is_read_once(const char *path);

/* Whether a path that may name a code file or a model is for qs_dem_read. It is if the file starts
 * as a model does, or is not HDF5 and has a model's extension. A Stim circuit also counts, so that
 * qs_dem_read can explain how to make a model of it. A pipe cannot be HDF5, so it counts as a
 * model, and nothing is read from it. */
bool qs_is_dem_file(const char *path);

#endif
