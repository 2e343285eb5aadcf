/* Precompiled with -Db_pch=true, which halves the time of a build. It is off by default, so that a
 * missing #include fails and clang-tidy can read the compiler's flags. */
#include <gio/gio.h>
