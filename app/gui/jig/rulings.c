#include "app/gui/jig/rulings.h"

#include "app/gui/widgets/dialogs.h"
#include "core/base/error.h"
#include "lutformats/io/file.h"

/* A form whose answers become a chore's words, after its subject. */
typedef struct {
    InkJigDesk *desk;
    const InkChoreKind *kind;
    gboolean (*check)(InkJigDesk *desk, char **answers, GError **error);
    char subject[72];
} Question;

static gboolean on_answers(gpointer parent G_GNUC_UNUSED, char **answers, gpointer data,
                           GError **error)
{
    Question *question = data;
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();

    g_strv_builder_add(builder, question->subject);
    for (char **answer = answers; *answer; answer++)
        g_strv_builder_add(builder, g_strstrip(*answer));
    if (question->check && !question->check(question->desk, answers, error))
        return FALSE;

    g_auto(GStrv) words = g_strv_builder_end(builder);
    ink_chore_start(question->desk, question->kind, (const char *const *)words, NULL);
    return TRUE;
}

static void ask(Question question, const char *subject, InkForm form)
{
    g_strlcpy(question.subject, subject, sizeof question.subject);
    form.submit = on_answers;
    form.data = g_memdup2(&question, sizeof question);
    form.free_data = g_free;
    ink_form_show(question.desk->page, &form);
}

static gint64 serial_of(const char *text)
{
    return *text ? g_ascii_strtoll(text, NULL, 10) : INK_NO_SERIAL;
}

static gboolean check_serial(const char *text, GError **error)
{
    return !*text || g_ascii_string_to_signed(text, 10, 0, G_MAXINT64, NULL, NULL) ||
           ink_fail(error, INK_ERROR_INPUT, "a serial is a whole number, not \"%s\"", text);
}

static gboolean check_reason(InkJigDesk *desk G_GNUC_UNUSED, char **answers, GError **error)
{
    return ink_event_check_reason(answers[0], error);
}

static gboolean settle(InkChore *chore, GError **error)
{
    const char *name = chore->words[1];
    g_auto(InkUnit) unit = INK_UNIT_INIT;

    chore->port_options.session.dry_run = TRUE;
    if (ink_job_prepare(chore->job, NULL, error))
        chore->ledger = ink_jig_open_ledger(chore->job, !ink_port_is_transient(name), NULL, error);

    g_autoptr(InkPort) port = chore->ledger
                                  ? ink_port_open(name, ink_project_profile(chore->job->project),
                                                  &chore->port_options, error)
                                  : NULL;
    if (!port || !ink_jig_settle(
                     &(InkJig){chore->job, chore->ledger, chore->post, NULL, ink_port_is_transient},
                     ink_port_session(port), serial_of(chore->words[2]), &unit, error))
        return FALSE;

    g_autofree char *text = ink_unit_text(&unit);
    ink_note(chore->notes, "settled as %s: %s", ink_unit_verdict(&unit), text);
    return TRUE;
}

static gboolean check_settling(InkJigDesk *desk, char **answers, GError **error)
{
    if (desk->is_running)
        return ink_fail(error, INK_ERROR_REFUSED, "stop the run first");
    return check_serial(answers[1], error) && ink_jig_desk_free_port(desk, error);
}

void ink_jig_ask_to_settle(InkJigDesk *desk, const char *serial)
{
    static const InkChoreKind kind = {.work = settle, .failure = "Could Not Settle the Unit"};
    g_auto(GStrv) ports = ink_jig_desk_ports(desk);

    ask((Question){desk, &kind, check_settling, ""}, "",
        (InkForm){.heading = "Settle a Panel",
                  .body =
                      "Put the panel on a fixture. It is read, and nothing is burned. The serial "
                      "is needed only if it has no user ID yet.",
                  .verb = "_Settle",
                  .fields = {{"Port", ports[0], NULL}, {"Serial", serial, NULL}}});
}

static gboolean rule(InkChore *chore, InkEvent kind, GError **error)
{
    ink_note(chore->notes, "recorded for serial %s", chore->words[0]);
    return ink_chore_open_ledger(chore, INK_LEDGER_WORK, error) &&
           ink_ledger_rule(chore->ledger, kind, chore->job, chore->post, serial_of(chore->words[0]),
                           chore->words[1], chore->notes, error);
}

static gboolean scrap(InkChore *chore, GError **error)
{
    return rule(chore, INK_EVENT_SCRAP, error);
}

static gboolean overrule(InkChore *chore, GError **error)
{
    g_free((char *)chore->post.operator_name);
    chore->post.operator_name = g_strdup(chore->words[2]);
    return rule(chore, INK_EVENT_OVERRULE, error);
}

void ink_jig_ask_to_scrap(InkJigDesk *desk, const char *serial)
{
    static const InkChoreKind kind = {.work = scrap, .failure = "Could Not Scrap the Unit"};
    g_autofree char *heading = g_strdup_printf("Scrap Serial %s?", serial);

    ask((Question){desk, &kind, check_reason, ""}, serial,
        (InkForm){.heading = heading,
                  .body = "If it is fed again, it is known by its user ID or barcode, and refused.",
                  .verb = "_Scrap",
                  .destructive = TRUE,
                  .fields = {{"Reason", NULL, NULL}}});
}

static gboolean check_overruling(InkJigDesk *desk, char **answers, GError **error)
{
    return check_reason(desk, answers, error) &&
           (*answers[1] || ink_fail(error, INK_ERROR_INPUT, "give the supervisor's name"));
}

void ink_jig_ask_to_overrule(InkJigDesk *desk, const char *serial)
{
    static const InkChoreKind kind = {.work = overrule, .failure = "Could Not Overrule"};
    g_autofree char *heading = g_strdup_printf("Overrule for Serial %s?", serial);

    ask((Question){desk, &kind, check_overruling, ""}, serial,
        (InkForm){.heading = heading,
                  .body = "Panels that read as this suspect unit did will no longer be refused. If "
                          "it is not suspect, its scrapping is taken back.",
                  .verb = "_Overrule",
                  .destructive = TRUE,
                  .fields = {{"Reason", NULL, NULL}, {"Supervisor", NULL, NULL}}});
}

static gboolean save_backup(InkChore *chore, GError **error)
{
    const char *path = chore->words[1];
    g_autoptr(GBytes) bytes =
        ink_chore_open_ledger(chore, INK_LEDGER_READ, error)
            ? ink_ledger_backup(chore->ledger, serial_of(chore->words[0]), error)
            : NULL;
    g_autoptr(InkFileLock) lock = bytes ? ink_file_lock(path, INK_LOCK_WAIT_MS, error) : NULL;

    ink_note(chore->notes, "saved what serial %s held before its burn", chore->words[0]);
    return lock &&
           ink_file_write_keeping(path, chore->job->ledger_path, bytes, chore->notes, error);
}

static void on_backup_path(gpointer parent G_GNUC_UNUSED, const char *path, gpointer data)
{
    Question *question = data;

    ink_chore_start(question->desk, question->kind,
                    (const char *const[]){question->subject, path, NULL}, NULL);
}

void ink_jig_ask_for_backup(InkJigDesk *desk, const char *serial)
{
    static const InkChoreKind kind = {.work = save_backup, .failure = "Could Not Save the Backup"};
    g_autofree char *name = g_strdup_printf("unit-%s.bin", serial);
    Question question = {desk, &kind, NULL, ""};

    g_strlcpy(question.subject, serial, sizeof question.subject);
    ink_choose_file(desk->page, "Save the Backup", name, on_backup_path,
                    g_memdup2(&question, sizeof question), g_free);
}

static gboolean pin(InkChore *chore, GError **error)
{
    ink_note(chore->notes, "the job now pins the project as it is");
    return ink_jig_pin(chore->job, chore->words[0], chore->post, NULL, error);
}

static gboolean find_changes(InkChore *chore, GError **error)
{
    chore->words = g_new0(char *, 2);
    chore->data = ink_jig_changes(chore->job, &chore->words[0], NULL, error);
    return chore->data != NULL;
}

static void show_changes(InkChore *chore, const GError *error G_GNUC_UNUSED)
{
    static const InkChoreKind kind = {.work = pin, .failure = "Could Not Pin the Project"};
    const GPtrArray *changes = chore->data;

    if (changes->len == 0)
        chore->desk->refresh(chore->desk->page);
    else
        ask((Question){chore->desk, &kind, NULL, ""}, chore->words[0],
            (InkForm){.heading = "Pin the Changed Project?",
                      .body =
                          "Panels that are burned from now on will differ from the earlier ones.",
                      .list = changes,
                      .verb = "_Pin",
                      .destructive = TRUE});
}

void ink_jig_ask_to_pin(InkJigDesk *desk)
{
    static const InkChoreKind kind = {find_changes, "Could Not Compare", show_changes,
                                      (GDestroyNotify)g_ptr_array_unref};

    ink_chore_start(desk, &kind, NULL, NULL);
}

static gboolean recover(InkChore *chore, GError **error)
{
    ink_note(chore->notes, "the job can go on");
    return ink_jig_recover(chore->job, serial_of(chore->words[2]), chore->words[1], chore->post,
                           chore->notes, error);
}

static gboolean check_recovery(InkJigDesk *desk, char **answers, GError **error)
{
    return check_reason(desk, answers, error) && check_serial(answers[1], error);
}

void ink_jig_ask_to_recover(InkJigDesk *desk)
{
    static const InkChoreKind kind = {.work = recover, .failure = "Could Not Recover the Ledger"};

    ask((Question){desk, &kind, check_recovery, ""}, "",
        (InkForm){.heading = "Go On Without the Lost Records?",
                  .body =
                      "Do this only if the newest ledger cannot be put back. The job goes on after "
                      "this station's last serial. If other stations used the ledger, give a "
                      "serial above all of theirs.",
                  .verb = "_Recover",
                  .destructive = TRUE,
                  .fields = {{"Reason", NULL, NULL}, {"Next serial", NULL, NULL}}});
}

static gboolean move(InkChore *chore, GError **error)
{
    ink_note(chore->notes, "the job's ledger is now on the server");
    return ink_jig_move(chore->job, chore->words[1], chore->post, chore->notes, error);
}

void ink_jig_ask_to_move(InkJigDesk *desk)
{
    static const InkChoreKind kind = {.work = move, .failure = "Could Not Move the Ledger"};

    ask((Question){desk, &kind, NULL, ""}, "",
        (InkForm){.heading = "Move the Ledger to a Server",
                  .body =
                      "Give postgresql://USER@HOST/DATABASE, and keep the password in ~/.pgpass. "
                      "The file stays, and takes no more units.",
                  .verb = "_Move",
                  .fields = {{"Server", NULL, NULL}}});
}
