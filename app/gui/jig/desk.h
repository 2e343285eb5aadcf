/* What the parts of the Jig page share, and how they use a ledger: off the main thread, since a
 * server may be slow to answer. */
#pragma once

#include "app/gui/widgets/shell.h"
#include "otp/jig/setup.h"

/* It lasts as long as the page. */
typedef struct {
    GtkWidget *page;
    char *job_path; /* NULL until a job is open */
    GtkEditable *ports;
    GtkEditable *station;
    GtkEditable *operator_name;
    GtkEditable *lot;
    gboolean is_running;
    void (*refresh)(GtkWidget *page); /* reads the job and its log again */
} InkJigDesk;

void ink_jig_desk_say(InkJigDesk *desk, const char *message);

/* The names in the field of ports. */
char **ink_jig_desk_ports(const InkJigDesk *desk);

/* Lets go of the window's own port, which may be one of the jig's. */
gboolean ink_jig_desk_free_port(InkJigDesk *desk, GError **error);

typedef struct InkChore InkChore;

typedef struct {
    /* On a thread, where it may use all of the chore but its desk. */
    gboolean (*work)(InkChore *chore, GError **error);
    /* The heading of the dialog for an error; or NULL, and `done` gets that. */
    const char *failure;
    /* On the main thread. If it is NULL, the notes are said, and the page is refreshed. */
    void (*done)(InkChore *chore, const GError *error);
    GDestroyNotify free_data;
} InkChoreKind;

/* Whoever wants one beyond `done` takes a reference, by g_atomic_rc_box_acquire. */
struct InkChore {
    const InkChoreKind *kind;
    InkJigDesk *desk;
    char *job_path;
    InkJob *job;       /* freshly read, and not prepared */
    InkLedger *ledger; /* for `work` to set, if it likes */
    InkPost post;
    InkPortOptions port_options;
    char **words;
    GPtrArray *notes;
    gpointer data;
};

/* `words`, which may be NULL, is copied, and `data` taken. */
void ink_chore_start(InkJigDesk *desk, const InkChoreKind *kind, const char *const *words,
                     gpointer data);
void ink_chore_release(gpointer chore);

gboolean ink_chore_open_ledger(InkChore *chore, InkLedgerUse use, GError **error);
