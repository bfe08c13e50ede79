/* Reading h5py's lzf compression, which HDF5 itself lacks. */
#ifndef QS_STORE_LZF_FILTER_H
#define QS_STORE_LZF_FILTER_H

#include <hdf5.h>
#include <stdbool.h>

/* Whether HDF5 can undo a filter. If that is lzf and qseam has liblzf, this teaches it how. */
bool qs_filter_is_ready(H5Z_filter_t filter);

#endif
