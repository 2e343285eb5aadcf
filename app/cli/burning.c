#include "app/cli/burning.h"

#include "app/cli/prompt.h"
#include "otp/jig/recorded.h"

void cli_consent_clear(CliConsent *consent)
{
    g_free(consent->backup);
}

static void print_json(const InkPlan *plan, const char *outcome, const char *reason,
                       const char *backup)
{
    g_autoptr(json_object) root = json_object_new_object();

    ink_json_add_string(root, "outcome", outcome);
    json_object_object_add(root, "reason", reason ? json_object_new_string(reason) : NULL);
    json_object_object_add(root, "backup", backup ? json_object_new_string(backup) : NULL);

    json_object *blocks = ink_json_add_object(root, "blocks");
    for (InkBlock block = 0; block < INK_N_BLOCKS; block++)
        if (plan->states[block] != INK_STATE_LEFT_ALONE)
            ink_json_add_string(blocks, ink_block_names[block],
                                ink_block_state_id(plan->states[block]));
    cli_print_json(root);
}

static int status_for(InkOutcome outcome)
{
    if (outcome == INK_OUTCOME_PROGRAMMED || outcome == INK_OUTCOME_ALREADY_RIGHT)
        return CLI_DONE;
    return outcome == INK_OUTCOME_REFUSED || outcome == INK_OUTCOME_DECLINED ? CLI_REFUSED
                                                                             : CLI_BURN_FAILED;
}

static void show_plan(const InkPlan *plan, FILE *out)
{
    g_autofree char *text = ink_plan_text(plan);

    cli_notes_free(g_ptr_array_ref(plan->notes));
    fputs(text, out);
    fflush(out);
}

int cli_carry_out(CliConnection *connection, const InkPlan *plan, const char *source,
                  const CliConsent *consent, GError **error)
{
    const InkMemory *memory = plan->before->memory;
    gboolean has_work = plan->steps->len > 0;
    gboolean burns = has_work && !consent->dry_run;

    if (burns && consent->backup && g_file_test(consent->backup, G_FILE_TEST_IS_REGULAR)) {
        ink_fail(error, INK_ERROR_REFUSED,
                 "%s exists, and may be the only backup of a panel; nothing was burned",
                 consent->backup);
        return CLI_FROM_ERROR;
    }
    if (!ink_port_is_transient(connection->port_name))
        ink_bench_check_id(plan);
    show_plan(plan, consent->json ? stderr : stdout);

    g_autofree char *word =
        has_work ? cli_ask_word(memory, consent->yes || consent->dry_run) : NULL;
    g_autofree char *backup = NULL;
    if (burns && g_strcmp0(word, INK_BURN_WORD) == 0)
        backup = consent->backup ? g_strdup(consent->backup) : ink_burn_backup_path(plan->before);

    g_autoptr(CliNotes) notes = cli_notes_new();
    g_auto(InkBurnReport) report =
        ink_burn_at_bench(connection->session, plan,
                          (InkPermit){.word = burns ? word : NULL,
                                      .backup_path = backup,
                                      .cancellable = connection->cancellable},
                          source, ink_port_is_transient(connection->port_name), notes);
    gboolean was_dry = has_work && consent->dry_run;
    const char *outcome = was_dry ? "dry-run" : ink_outcome_names[report.outcome];
    const char *reason = was_dry ? "nothing was burned" : report.reason;
    int status = was_dry ? CLI_DONE : status_for(report.outcome);
    if (backup && g_file_test(backup, G_FILE_TEST_EXISTS))
        ink_note(notes, "what the panel held is saved as %s", backup);
    if (status == CLI_BURN_FAILED && memory->erasable)
        ink_note(notes, "`inkbench otp restore` puts that back");
    cli_disconnect(connection, error);
    if (consent->json)
        print_json(plan, outcome, reason, backup);
    else
        printf("Outcome: %s\n", outcome);
    if (status != CLI_DONE) {
        /* The burn's own outcome matters more than whatever went wrong after it. */
        g_clear_error(error);
        ink_fail(error, INK_ERROR_REFUSED, "%s: %s", outcome, reason);
    }
    return status == CLI_DONE ? CLI_FROM_ERROR : status;
}
