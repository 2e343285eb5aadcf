#include "otp/jig/job/draft.h"

#include <string.h>

#include "core/base/error.h"
#include "lutformats/io/file.h"
#include "lutformats/project/project-file.h"

#define LEDGER_SUFFIX ".ledger.sqlite"

static char *path_from(const char *job_path, const char *path)
{
    g_autofree char *target = ink_file_resolve(job_path);
    g_autofree char *name =
        g_path_get_dirname(g_file_test(job_path, G_FILE_TEST_IS_SYMLINK) ? target : job_path);
    g_autoptr(GFile) folder = g_file_new_for_path(name);
    g_autoptr(GFile) file = g_file_new_for_path(path);
    char *relative = g_file_get_relative_path(folder, file);

    return relative ? relative : g_file_get_path(file);
}

/* Takes `path`. */
static char *without(char *path, const char *suffix)
{
    if (g_str_has_suffix(path, suffix))
        path[strlen(path) - strlen(suffix)] = '\0';
    return path;
}

static char *ledger_beside(const char *path, const char *suffix)
{
    g_autofree char *stem = without(g_strdup(path), suffix);

    return g_strconcat(stem, LEDGER_SUFFIX, NULL);
}

/* The file in which this computer notes the ledger of a project's jobs. */
static char *note_for(const char *project_path)
{
    g_autofree char *project = ink_file_resolve(project_path);
    g_autofree char *name = g_compute_checksum_for_string(G_CHECKSUM_SHA256, project, -1);

    return g_build_filename(g_get_user_state_dir(), "inkbench", "project-ledgers", name, NULL);
}

void ink_job_note_ledger(const InkJob *job)
{
    g_autofree char *note = note_for(job->project_path);
    g_autofree char *folder = g_path_get_dirname(note);
    g_autofree char *place = ink_job_place_is_server(job->ledger_path)
                                 ? g_strdup(job->ledger_path)
                                 : ink_file_resolve(job->ledger_path);

    g_mkdir_with_parents(folder, 0700);
    ink_file_write(note, place, strlen(place), NULL);
}

/* A ledger that is there already comes first, and with it its count of serials: that of the job
 * which is being made again, or of another job of the project. */
static char *usual_ledger(const char *path, const char *project_path)
{
    g_autoptr(InkJob) earlier =
        g_file_test(path, G_FILE_TEST_IS_REGULAR) ? ink_job_load(path, NULL, NULL) : NULL;
    g_autofree char *folder = g_path_get_dirname(path);
    g_autofree char *by_job = ledger_beside(path, INK_JOB_SUFFIX);
    g_autofree char *by_project = ledger_beside(project_path, INK_PROJECT_SUFFIX);
    g_autofree char *name = g_path_get_basename(by_project);
    g_autofree char *fresh = g_build_filename(folder, name, NULL);
    g_autofree char *note = note_for(project_path);
    g_autofree char *noted = NULL;

    if (earlier)
        return g_strdup(earlier->ledger_path);
    g_file_get_contents(note, &noted, NULL, NULL);

    const char *places[] = {by_job, noted, fresh, by_project};
    for (guint i = 0; i < G_N_ELEMENTS(places); i++)
        if (places[i] &&
            (ink_job_place_is_server(places[i]) || g_file_test(places[i], G_FILE_TEST_EXISTS)))
            return g_strdup(places[i]);
    return g_steal_pointer(&fresh);
}

json_object *ink_job_drafted_id(void)
{
    return json_tokener_parse(
        "[{\"text\": \"IB\"}, {\"date\": \"yymmdd\"}, {\"counter\": 3}, {\"crc16\": true}]");
}

void ink_job_set_ledger(json_object *document, const char *path, const char *place)
{
    g_autoptr(GError) error = NULL;
    /* What is not fit to be a path stays as it is, for the job's reader to refuse. */
    g_autofree char *written = ink_job_place_is_server(place) || !ink_job_check_place(place, &error)
                                   ? g_strdup(place)
                                   : path_from(path, place);

    if (g_strcmp0(json_object_get_string(json_object_object_get(document, "ledger")), written) != 0)
        json_object_object_del(document, "ledger_id");
    ink_json_add_string(document, "ledger", written);
}

static void add_recipe(json_object *root, const InkRecipe *recipe, guint blocks)
{
    json_object *list = ink_json_add_array(root, "blocks");

    for (InkBlock block = 0; block < INK_N_BLOCKS; block++)
        if (blocks >> block & 1)
            json_object_array_add(list, json_object_new_string(ink_block_names[block]));
    if (blocks & INK_BLOCK_BIT(USER_ID))
        json_object_object_add(root, "user_id", ink_job_drafted_id());

    json_object *serials = ink_json_add_object(root, "serials");
    json_object *vcom = ink_json_add_object(root, "vcom");
    ink_json_add_integer(serials, "first", 1);
    ink_json_add_integer(serials, "last", 999999);
    ink_json_add_string(vcom, "source", isnan(recipe->vcom_volts) ? "project" : "fixed");
    if (!isnan(recipe->vcom_volts))
        ink_json_add_number(vcom, "volts", recipe->vcom_volts);
    ink_json_add_boolean(root, "test_refresh", FALSE);
    if (recipe->accept_imbalance)
        ink_json_add_boolean(root, "accept_imbalance", TRUE);
    if (recipe->use_spare)
        ink_json_add_boolean(root, "use_spare", TRUE);
}

json_object *ink_job_draft(const char *path, const char *project_path, const InkRecipe *recipe,
                           GPtrArray *notes, GError **error)
{
    InkRecipe plain = {.vcom_volts = NAN, .mode = recipe->mode};
    g_autoptr(InkProject) project = ink_project_load(project_path, notes, error);
    g_autoptr(InkImage) image = project ? ink_image_build(project, &plain, notes, error) : NULL;
    if (!image)
        return NULL;

    json_object *root = ink_json_new_document(INK_JOB_FORMAT, INK_JOB_VERSION);
    g_autofree char *hash = ink_image_sha256(image);
    g_autofree char *relative = path_from(path, project_path);
    g_autofree char *name = without(g_filename_display_basename(path), INK_JOB_SUFFIX);
    g_autofree char *ledger = usual_ledger(path, project_path);
    ink_json_add_string(root, "name", name);
    ink_json_add_string(root, "project", relative);
    ink_json_add_string(root, "image_sha256", hash);
    if (recipe->mode)
        ink_json_add_string(root, "mode", recipe->mode);
    add_recipe(root, recipe,
               recipe->blocks ? recipe->blocks : image->blocks | INK_BLOCK_BIT(USER_ID));
    ink_job_set_ledger(root, path, ledger);
    return root;
}

json_object *ink_job_document(const InkJob *job)
{
    return json_tokener_parse(job->text);
}

char *ink_job_document_text(json_object *document)
{
    struct json_object_iterator end = json_object_iter_end(document);

    for (struct json_object_iterator at = json_object_iter_begin(document);
         !json_object_iter_equal(&at, &end); json_object_iter_next(&at)) {
        json_object *value = json_object_iter_peek_value(&at);
        if (json_object_is_type(value, json_type_object) ||
            json_object_is_type(value, json_type_array))
            ink_json_one_line(value);
    }
    return ink_json_to_text(document);
}

static void summarise_vcom(const InkJob *job, GPtrArray *lines)
{
    InkText low = ink_text_number(job->min_volts, 3);
    InkText high = ink_text_number(job->max_volts, 3);
    InkRecipe recipe = {.mode = job->mode, .vcom_volts = NAN};
    g_autoptr(InkImage) image = ink_image_build(job->project, &recipe, NULL, NULL);
    double volts = image ? ink_image_vcom_volts(image) : NAN;
    guint own_blocks = ink_memory_of(ink_project_chip(job->project))->blocks & INK_BLOCK_BIT(VCOM);

    if (!(job->recipe.blocks &
          (own_blocks ? own_blocks | INK_BLOCK_BIT(SPARE_VCOM) : INK_BLOCK_BIT(WAVEFORMS))) &&
        job->vcom_source == INK_VCOM_PROJECT)
        ink_note(lines, "VCOM is left as it is");
    else if (job->vcom_source == INK_VCOM_PROJECT && isnan(volts))
        ink_note(lines, "VCOM is as the project has it");
    else if (job->vcom_source == INK_VCOM_PROJECT)
        ink_note(lines, "VCOM is the project's, %s V", ink_text_number(volts, 3).text);
    else if (job->vcom_source == INK_VCOM_FIXED)
        ink_note(lines, "VCOM is %s V", low.text);
    else
        ink_note(lines, "VCOM is %s, from %s to %s V",
                 job->vcom_source == INK_VCOM_LABEL ? "the label's" : "measured", low.text,
                 high.text);
    if (!isnan(job->tolerance_volts))
        ink_note(lines, "the label must be within %s V of the measured VCOM",
                 ink_text_number(job->tolerance_volts, 3).text);
}

GPtrArray *ink_job_summary(const InkJob *job)
{
    GPtrArray *lines = g_ptr_array_new_with_free_func(g_free);
    g_autofree char *project = g_filename_display_basename(job->project_path);
    g_autofree char *program = job->on_unit ? g_strjoinv(" ", job->on_unit) : NULL;

    ink_note(lines, "each %s gets, from %s: %s%s%s", ink_project_chip(job->project)->name, project,
             job->block_names, job->mode ? "; only the bands of mode " : "",
             job->mode ? job->mode : "");
    summarise_vcom(job, lines);
    if (job->recipe.use_spare)
        ink_note(lines, "a spare bank or slot is used where the first is taken");
    if (job->barcode_pattern)
        ink_note(lines, "each panel's barcode is scanned first");
    if (isfinite(job->min_celsius))
        ink_note(lines, "a panel below %s °C is refused",
                 ink_text_number(job->min_celsius, 1).text);
    if (isfinite(job->max_celsius))
        ink_note(lines, "a panel above %s °C is refused",
                 ink_text_number(job->max_celsius, 1).text);
    if (job->test_refresh)
        ink_note(lines, "a test refresh follows the burn");
    if (job->fails_repeats)
        ink_note(lines, "a finished panel that is fed again fails");
    if (job->stop_after_failures == 1)
        ink_note(lines, "the run stops at the first failure");
    else if (job->stop_after_failures > 1)
        ink_note(lines, "the run stops at %u failures in a row", job->stop_after_failures);
    if (program)
        ink_note(lines, "after each unit this is run: %s", program);
    return lines;
}
