/* Noticing datasets of a shots file that were probably meant to be read, and will not be. */
#ifndef QS_STORE_STRAY_NAMES_H
#define QS_STORE_STRAY_NAMES_H

#include "store/shots_file.h"

/* Local. Looks in the root and beside the syndromes for names that are nearly ours, and adds to the
 * file's warnings. Check their arena afterwards. */
void qs_warn_of_stray_names(qs_shots_file *shots);

#endif
