/* libpq, loaded when a ledger on a server is first named. With its TLS, Kerberos and LDAP
 * libraries, linking it would double the time that every command takes to start. */
#pragma once

#include <glib.h>
#include <libpq-fe.h>

/* clang-format off */
#define INK_PQ_CALLS(X) \
    X(clear) X(connectdbParams) X(conninfoFree) X(conninfoParse) X(consumeInput) \
    X(errorMessage) X(finish) X(fname) X(freemem) X(ftype) X(getResult) X(getisnull) \
    X(getvalue) X(isBusy) X(nfields) X(ntuples) X(resultErrorField) X(resultErrorMessage) \
    X(resultStatus) X(sendPrepare) X(sendQuery) X(sendQueryPrepared) X(setNoticeProcessor) \
    X(socket) X(status) X(unescapeBytea)
/* clang-format on */

typedef struct {
#define INK_PQ_MEMBER(name) __typeof__(PQ##name) *(name);
    INK_PQ_CALLS(INK_PQ_MEMBER)
} InkLibpq;

/* ink_pq.clear is PQclear, and so on, once ink_pq_load has succeeded. */
extern InkLibpq ink_pq;

gboolean ink_pq_load(GError **error);
