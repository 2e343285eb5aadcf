#include "lutformats/io/file.h"
#include "otp/jig/ledger/private.h"

#define WAY_ON "put that one back, or if it is lost, go on with `inkbench jig recover`"

typedef struct {
    InkLedger *ledger;
    gint64 version;
    char *moved_to;
} Opening;

static void inspect(InkStore *store, gpointer data)
{
    Opening *opening = data;

    opening->version = store->kind->version(store);
    if (opening->version == INK_STORE_FOREIGN)
        ink_store_fail(store, INK_ERROR_INPUT, "%s is a database, but not an Inkbench ledger",
                       opening->ledger->place);
    if (opening->version > INK_LEDGER_VERSION)
        ink_store_fail(store, INK_ERROR_INPUT,
                       "%s is a ledger of version %" G_GINT64_FORMAT
                       ", and this Inkbench reads up to %d; use a newer one",
                       opening->ledger->place, opening->version, INK_LEDGER_VERSION);
    if (opening->version != INK_LEDGER_VERSION)
        return;

    g_autoptr(json_object) row = ink_store_row(store, "SELECT * FROM ledger", NULL);
    g_free(opening->ledger->identity);
    g_free(opening->moved_to);
    opening->ledger->identity = g_strdup(ink_record_text(row, "identity"));
    opening->moved_to = g_strdup(ink_record_text(row, "moved_to"));
    if (!opening->ledger->identity)
        ink_store_fail(store, INK_ERROR_FILE, "%s is damaged: it has no identity", store->name);
}

/* Another program may have got there first. */
static void upgrade(InkStore *store, gpointer data)
{
    Opening *opening = data;

    inspect(store, opening);
    if (opening->version == INK_LEDGER_VERSION)
        return;
    ink_schema_upgrade(store, opening->version);
    inspect(store, opening);
}

/* A reader changes a copy, so that the ledger stays as the program that made it wants it. */
static gboolean bring_up_to_date(Opening *opening, InkLedgerUse use, GError **error)
{
    InkLedger *ledger = opening->ledger;

    if (use == INK_LEDGER_READ && ink_job_place_is_server(ledger->place)) {
        ink_store_close(ledger->store);
        ledger->store = ink_sqlite_open("", "an empty ledger", INK_SQLITE_READ, error);
    }
    return ledger->store && (use != INK_LEDGER_READ || ink_sqlite_detach(ledger->store, error)) &&
           ink_store_transact(ledger->store, INK_STORE_EXCLUDE, upgrade, opening, error) ==
               INK_STORE_DONE;
}

static gboolean fail_as_moved(GError **error, const InkLedger *ledger, const char *moved_to)
{
    return ink_fail(error, INK_ERROR_REFUSED,
                    "the ledger %s has been moved to %s; have this job follow it, with `inkbench "
                    "jig move`",
                    ledger->place, moved_to);
}

static gboolean open_store(Opening *opening, const char *identity, InkLedgerUse use, GError **error)
{
    InkLedger *ledger = opening->ledger;
    const char *place = ledger->place;
    g_autofree char *name = g_strconcat("the ledger ", place, NULL);
    gboolean must_exist = use == INK_LEDGER_WORK && identity;

    if (ink_job_place_is_server(place))
        ledger->store = ink_postgres_open(place, name, error);
    else if (must_exist && !g_file_test(place, G_FILE_TEST_EXISTS))
        ink_fail(error, INK_ERROR_REFUSED, "the job's ledger, %s, is not there; " WAY_ON, place);
    else
        ledger->store = ink_sqlite_open(
            place, name, use == INK_LEDGER_READ ? INK_SQLITE_READ : INK_SQLITE_WRITE, error);
    if (!ledger->store || ink_store_transact(ledger->store, INK_STORE_READ, inspect, opening,
                                             error) != INK_STORE_DONE)
        return FALSE;
    if (must_exist && g_strcmp0(ledger->identity, identity) != 0)
        return ink_fail(error, INK_ERROR_REFUSED,
                        "%s is not the ledger that the job names, %s; " WAY_ON, place, identity);
    if (use == INK_LEDGER_WORK && opening->moved_to)
        return fail_as_moved(error, ledger, opening->moved_to);
    return opening->version == INK_LEDGER_VERSION || bring_up_to_date(opening, use, error);
}

/* A job that names no identity ran without the station's memory once, and still may. */
static gboolean open_station(InkLedger *ledger, gboolean is_vital, GPtrArray *notes, GError **error)
{
    g_autoptr(GError) cause = NULL;

    ledger->station = ink_station_open(is_vital ? error : &cause);
    if (cause)
        ink_note(notes, "warning: %s; so nothing but the ledger keeps an ID from being used twice",
                 cause->message);
    return ledger->station || !is_vital;
}

InkLedger *ink_ledger_open(const char *place, const char *identity, InkLedgerUse use,
                           GPtrArray *notes, GError **error)
{
    g_autoptr(InkLedger) ledger = g_new0(InkLedger, 1);
    gboolean is_server = ink_job_place_is_server(place);
    Opening opening = {ledger, INK_STORE_EMPTY, NULL};

    ledger->place = g_strdup(place);
    g_mutex_init(&ledger->handing_in);

    gboolean is_open =
        ink_job_check_place(place, error) && open_store(&opening, identity, use, error);
    g_autofree char *moved_to = opening.moved_to;
    if (!is_open || ((use == INK_LEDGER_WORK || is_server) &&
                     !open_station(ledger, use == INK_LEDGER_WORK && identity, notes, error)))
        return NULL;
    if (use == INK_LEDGER_READ && identity && !g_str_equal(identity, ledger->identity))
        ink_note(notes, "warning: %s is not %s", place,
                 is_server || g_file_test(place, G_FILE_TEST_EXISTS)
                     ? "the ledger that the job names"
                     : "there");
    if (use == INK_LEDGER_READ && moved_to)
        ink_note(notes, "the ledger %s has been moved to %s, and gains no more", place, moved_to);

    g_autoptr(GError) cause = NULL;
    ledger->has_held = is_server && ledger->station;
    if (ink_ledger_catch_up(ledger, notes, &cause) != INK_STORE_DONE)
        ink_note(notes, "warning: this station still holds results for the ledger: %s",
                 cause->message);
    return g_steal_pointer(&ledger);
}

void ink_ledger_close(InkLedger *ledger)
{
    if (!ledger)
        return;
    ink_store_close(ledger->store);
    ink_store_close(ledger->station);
    g_mutex_clear(&ledger->handing_in);
    g_free(ledger->identity);
    g_free(ledger->place);
    g_free(ledger);
}

const char *ink_ledger_place(const InkLedger *ledger)
{
    return ledger->place;
}

const char *ink_ledger_identity(const InkLedger *ledger)
{
    return ledger->identity;
}

void ink_ledger_verify(InkLedger *ledger)
{
    InkStore *store = ledger->store;
    g_autoptr(json_object) row = ink_store_row(store, "SELECT * FROM ledger", NULL);

    if (!ink_record_is(row, "identity", ledger->identity))
        ink_store_fail(store, INK_ERROR_FILE, "%s was replaced while it was in use; put it back",
                       store->name);
    if (!store->failure && ink_record_text(row, "moved_to"))
        fail_as_moved(&store->failure, ledger, ink_record_text(row, "moved_to"));
}
