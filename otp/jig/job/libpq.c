#include "otp/jig/job/libpq.h"

#include <dlfcn.h>

#include "core/base/error.h"

#define LIBRARY "libpq.so.5"
#define ENTRY(name) {"PQ" #name, (void **)&ink_pq.name},

InkLibpq ink_pq;

/* Returns why it failed, or NULL. */
static gpointer load(gpointer unused G_GNUC_UNUSED)
{
    static const struct {
        const char *name;
        void **call;
    } entries[] = {INK_PQ_CALLS(ENTRY)};
    void *library = dlopen(LIBRARY, RTLD_NOW | RTLD_NODELETE);

    for (guint i = 0; i < G_N_ELEMENTS(entries); i++) {
        *entries[i].call = library ? dlsym(library, entries[i].name) : NULL;
        if (!*entries[i].call)
            return g_strdup(dlerror());
    }
    return NULL;
}

gboolean ink_pq_load(GError **error)
{
    static GOnce once = G_ONCE_INIT;
    const char *failure = g_once(&once, load, NULL);

    return !failure ||
           ink_fail(error, INK_ERROR_FILE,
                    "a ledger on a server needs PostgreSQL's client library (libpq5 on Debian): %s",
                    failure);
}
