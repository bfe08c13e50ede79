/* Finding the confidence below which a given fraction of an experiment's shots lie. */
#ifndef QS_STUDY_DISCARDING_H
#define QS_STUDY_DISCARDING_H

#include "decoding/simulator.h"
#include "job/groups.h"

/* Collective. It is estimated from a pilot run, whose shots no experiment counts and no seed
 * changes. So whether a shot is discarded depends on that shot alone. The pilot is long enough to
 * have 64 shots below the cut. Where many shots have the same confidence, fewer are discarded. */
qseam_status qs_find_least_confidence(const qs_groups *groups, qs_decoder *decoder, qs_noise noise,
                                      double fraction, double *least, qseam_error *error);

#define QS_LEAST_DISCARD 1e-4

#endif
