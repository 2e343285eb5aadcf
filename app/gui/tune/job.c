#include "app/gui/tune/job.h"

#include "app/gui/widgets/dialogs.h"
#include "app/gui/widgets/virtual-picture.h"
#include "core/base/error.h"
#include "lutformats/export/report.h"

#define ANSWER_POLL_US 100000

/* Counted, since a form and then an errand hold it. */
typedef struct {
    InkTunePage *page;
    InkRun run;
    InkProject *project;
    GPtrArray *texts; /* that `run` points to */
    const char *report;
    const char *port_name;
    double limit_s;
    const InkErrandContext *context;
    InkRunResult *result;
    cairo_surface_t *picture;
} Job;

static void job_clear(gpointer data)
{
    Job *job = data;

    g_object_unref(job->page);
    ink_project_free(job->project);
    g_ptr_array_unref(job->texts);
    ink_run_result_free(job->result);
    cairo_surface_destroy(job->picture);
}

static void job_release(gpointer job)
{
    g_atomic_rc_box_release_full(job, job_clear);
}

/* From the worker to the page. */
typedef struct {
    InkTunePage *page;
    char *progress;
    char *text;
    InkTrial *trial;
    GAsyncQueue *answers; /* if `text` is a question: gets the answer, or itself for none */
    const char *field;    /* a constant */
} Message;

static gboolean on_answer(gpointer page G_GNUC_UNUSED, char **answers, gpointer queue,
                          GError **error G_GNUC_UNUSED)
{
    g_async_queue_push(queue, g_strconcat("=", answers[0], NULL));
    return TRUE;
}

static void end_question(gpointer queue)
{
    g_async_queue_push(queue, g_strdup(""));
    g_async_queue_unref(queue);
}

static gboolean deliver(gpointer data)
{
    g_autofree Message *message = data;

    if (message->answers && ink_view_document(message->page))
        ink_form_show(message->page, &(InkForm){.heading = "Your Turn",
                                                .body = message->text,
                                                .verb = "_Continue",
                                                .fields = {{message->field, NULL, NULL}},
                                                .submit = on_answer,
                                                .data = message->answers,
                                                .free_data = end_question});
    else if (message->answers)
        end_question(message->answers);
    else if (ink_view_document(message->page))
        ink_tune_page_show(message->page, message->progress, message->text, message->trial);
    g_object_unref(message->page);
    g_free(message->progress);
    g_free(message->text);
    g_free(message->trial);
    return G_SOURCE_REMOVE;
}

/* Ahead of the errand's end, which comes at the default priority. */
static void post(const Job *job, Message message)
{
    message.page = g_object_ref(job->page);
    g_idle_add_full(G_PRIORITY_DEFAULT - 1, deliver, g_memdup2(&message, sizeof message), NULL);
}

static char *on_ask(const char *question, const char *field, gpointer data)
{
    const Job *job = data;
    g_autoptr(GAsyncQueue) answers = g_async_queue_new_full(g_free);
    g_autofree char *answer = NULL;

    post(job, (Message){.text = g_strdup(question),
                        .answers = g_async_queue_ref(answers),
                        .field = field});
    while (!answer && !g_cancellable_is_cancelled(job->context->cancellable))
        answer = g_async_queue_timeout_pop(answers, ANSWER_POLL_US);
    return answer && *answer ? g_strdup(answer + 1) : NULL;
}

static void on_say(const char *line, gpointer job)
{
    g_autofree char *sentence = ink_text_sentence(line);

    post(job, (Message){.text = g_strconcat(sentence, "\n", NULL)});
}

static gboolean on_shown(guint refreshes, guint planned, gpointer data, GError **error)
{
    const Job *job = data;

    post(job, (Message){.progress = g_strdup_printf("Refresh %u of at most %u", refreshes,
                                                    MAX(refreshes, planned))});
    return ink_port_check(job->context->port, error);
}

static void on_tried(const InkTrial *trial, gpointer data)
{
    const Job *job = data;
    InkTrial *copy = g_memdup2(trial, sizeof *trial);

    /* A qualification's plot is against temperature, its tunings too. */
    copy->x = job->run.kind == INK_RUN_QUALIFY ? trial->measurement.celsius : trial->x;
    post(job, (Message){.trial = copy});
}

static char *work(const InkErrandContext *context, gpointer data, GError **error)
{
    Job *job = data;
    InkSurroundings surroundings = {on_ask, job, job->port_name,
                                    ink_port_virtual_bench(context->port), job->limit_s};

    job->context = context;
    job->result =
        ink_run(&job->run, context->session, &surroundings,
                &(InkRunObserver){on_say, on_shown, on_tried, job}, context->cancellable, error);
    job->picture = ink_virtual_picture(context->port);
    if (!job->result || (job->report && !ink_report_write(job->report, job->project, job->result,
                                                          context->notes, error)))
        return NULL;
    if (job->run.kind == INK_RUN_SWEEP)
        return g_strdup("The sweep is done");
    return g_strdup(job->result->passes ? "The limits are met" : "The limits are not met");
}

static void done(gpointer data, const GError *failure)
{
    Job *job = data;
    InkDocument *document = ink_view_document(job->page);
    g_autoptr(GError) error = NULL;

    if (!document)
        return;

    InkPanelState *state = ink_connection_state(ink_view_connection(job->page));
    g_clear_pointer(&state->picture, cairo_surface_destroy);
    state->picture = g_steal_pointer(&job->picture);
    ink_tune_page_show(job->page, "", "\n", NULL);
    ink_tune_page_show(job->page, NULL, failure ? failure->message : job->result->text->str, NULL);
    if (failure)
        return;

    const GArray *trials = job->result->trials;
    if (trials->len > 0)
        state->celsius = g_array_index(trials, InkTrial, trials->len - 1).measurement.celsius;
    ink_tune_page_plot(job->page, trials, job->run.kind, job->result->x_label.text,
                       job->run.kind != INK_RUN_TUNE);

    g_autoptr(InkProject) edited = job->result->project ? ink_document_copy(document) : NULL;
    if (edited && !ink_run_result_apply(job->result, job->project, edited, &error)) {
        ink_show_error(job->page, "The Result Was Not Kept", error);
        return;
    }
    if (edited)
        ink_document_commit(document, g_steal_pointer(&edited), ink_document_band(document));
    ink_run_result_settle(job->result);
}

static gboolean on_start(gpointer page, char **answers, gpointer data, GError **error)
{
    static const InkErrand errand = {work, done, job_release};
    static const char *const x_labels[] = {"Temperature, °C", "Duration, ms", "Value",
                                           "Temperature, °C"};
    InkConnection *connection = ink_view_connection(page);
    Job *job = data;

    job->run.restarts = g_str_equal(answers[0], "Restart it");
    if (!ink_connection_run(connection,
                            ink_project_profile(ink_document_project(ink_view_document(page))),
                            &errand, g_atomic_rc_box_acquire(job), error))
        return FALSE;
    ink_tune_page_clear(page);
    ink_tune_page_plot(page, NULL, job->run.kind, x_labels[job->run.kind],
                       job->run.kind == INK_RUN_SWEEP);
    return TRUE;
}

static const char *keep(Job *job, const char *text)
{
    if (!text)
        return NULL;
    g_ptr_array_add(job->texts, g_strdup(text));
    return job->texts->pdata[job->texts->len - 1];
}

/* A run may take a day, so this is said before it starts. */
static char *range_warning(InkTunePage *page, const InkRun *run)
{
    double celsius = ink_connection_state(ink_view_connection(page))->celsius;
    InkRange range = ink_project_band(run->project, (guint)MAX(run->band, 0))->range;

    if (run->kind == INK_RUN_QUALIFY || !ink_celsius_is_beyond(range, celsius))
        return NULL;
    return g_strdup_printf("\n\nWarning: the panel was last at %s °C, but this band serves %s.",
                           ink_text_number(celsius, 1).text, ink_range_text(range).text);
}

gboolean ink_tune_job_offer(InkTunePage *page, const InkRun *run, double limit_s,
                            const char *report, GError **error)
{
    static const char *const unfinished[] = {"Resume it", "Restart it", NULL};
    InkDocument *document = ink_view_document(page);
    g_autofree char *folder = g_build_filename(g_get_user_state_dir(), "inkbench", NULL);
    g_autofree char *unnamed = g_build_filename(folder, "unsaved", NULL);
    Job *job = g_atomic_rc_box_new0(Job);

    *job = (Job){g_object_ref(page), *run, ink_document_copy(document),
                 g_ptr_array_new_with_free_func(g_free), .limit_s = limit_s};
    g_mkdir_with_parents(folder, 0700);
    job->run.project = job->project;
    job->run.meter = keep(job, run->meter);
    job->run.vary = keep(job, run->vary);
    job->run.chamber = keep(job, run->chamber);
    job->run.at = keep(job, run->at);
    job->run.journal =
        keep(job, ink_document_path(document) ? ink_document_path(document) : unnamed);
    job->report = keep(job, report);
    job->port_name = keep(job, ink_connection_port(ink_view_connection(page)));

    g_autofree char *forecast = ink_run_forecast(&job->run, error);
    if (!forecast || (report && !ink_report_write(report, NULL, NULL, NULL, error))) {
        job_release(job);
        return FALSE;
    }

    g_autofree char *sentence = ink_text_sentence(forecast);
    g_autofree char *warning = range_warning(page, &job->run);
    g_autofree char *body = g_strconcat(sentence, warning, NULL);
    ink_form_show(page, &(InkForm){.heading = "Start the Run?",
                                   .body = body,
                                   .verb = "_Start",
                                   .fields = {{"If one is unfinished", unfinished[0], unfinished}},
                                   .submit = on_start,
                                   .data = job,
                                   .free_data = job_release});
    return TRUE;
}
