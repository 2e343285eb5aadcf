/* Keeps a copy of unsaved work in the user's state folder, where a crash leaves it behind. */
#pragma once

#include "app/gui/state/document.h"

typedef struct InkRecovery InkRecovery;

InkRecovery *ink_recovery_new(InkDocument *document);

/* Removes the copy: by now the work has been saved or given up. */
void ink_recovery_free(InkRecovery *recovery);

/* Finds a copy that no running window owns, and claims it. Returns its project, or NULL. `path` is
 * set to the file that it came from, or NULL, and `fingerprint` to what that file then held. */
InkProject *ink_recovery_find(InkRecovery *recovery, char **path, char **fingerprint);

/* Lets go of the claimed copy. With `remove`, it has been restored or given up. */
void ink_recovery_settle(InkRecovery *recovery, gboolean remove);

/* The folder for what is kept between runs, made if need be. */
char *ink_state_folder(const char *name);
