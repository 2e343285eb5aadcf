#include "otp/jig/job/job.h"

#include <string.h>

#include "core/base/error.h"
#include "core/model/setting.h"
#include "lutformats/io/encoding.h"
#include "lutformats/io/file.h"
#include "lutformats/project/project-file.h"
#include "otp/burn/plan.h"
#include "otp/jig/job/scan.h"

#define LARGEST_SERIAL G_GINT64_CONSTANT(0xFFFFFFFFFFFF)
#define SHA256_DIGITS 64
#define LOWEST_VCOM_VOLTS (-13.0)
#define FARTHEST_CELSIUS 128.0
#define MAX_ARGUMENTS 64
/* Above the rounding of a value written to a file. */
#define SAME_VOLTS 0.0001

static char *path_beside(const char *job_path, const char *path)
{
    g_autofree char *folder = g_path_get_dirname(job_path);

    return g_path_is_absolute(path) || g_str_equal(folder, ".")
               ? g_strdup(path)
               : g_build_filename(folder, path, NULL);
}

/* A job that is reached through a link is still the same job, with the same ledger. Version 1
 * looked beside the link, so what it has left there goes on being used. */
static char *locate(InkJson root, const char *job_path, const char *path)
{
    g_autofree char *near = path_beside(job_path, path);

    if (!g_file_test(job_path, G_FILE_TEST_IS_SYMLINK) ||
        (!ink_json_member(root, "ledger_id").value && g_file_test(near, G_FILE_TEST_EXISTS)))
        return g_steal_pointer(&near);

    g_autofree char *target = ink_file_resolve(job_path);
    return path_beside(target, path);
}

static char *read_path(InkJson root, const char *key, const char *job_path)
{
    const char *path = ink_json_string(ink_json_member(root, key));

    if (!*path)
        ink_json_fail(ink_json_member(root, key), "the path is empty");
    return locate(root, job_path, path);
}

static void read_ledger(InkJob *job, InkJson root)
{
    InkJson node = ink_json_member(root, "ledger");
    const char *place = ink_json_string(node);
    g_autoptr(GError) error = NULL;

    ink_job_check_place(place, &error);
    ink_json_take_error(node, &error);
    job->ledger_path =
        ink_job_place_is_server(place) ? g_strdup(place) : read_path(root, "ledger", job->path);
    job->ledger_id = g_strdup(ink_json_string_or(ink_json_member(root, "ledger_id"), NULL));
}

static GRegex *read_pattern(InkJson node)
{
    g_autoptr(GError) error = NULL;
    GRegex *pattern = ink_scan_pattern(ink_json_string(node), &error);

    ink_json_take_error(node, &error);
    return pattern;
}

static char **read_program(InkJson root, const char *job_path)
{
    InkJson list = ink_json_member(root, "on_unit");
    guint count = list.value ? ink_json_length(list, 1, MAX_ARGUMENTS) : 0;
    char **words = count > 0 ? g_new0(char *, count + 1) : NULL;

    for (guint i = 0; i < count; i++) {
        const char *word = ink_json_string(ink_json_item(list, i));
        g_autofree char *path = i == 0 && strchr(word, '/') ? locate(root, job_path, word) : NULL;
        words[i] = path ? g_canonicalize_filename(path, NULL) : g_strdup(word);
    }
    return words;
}

static void read_guards(InkJob *job, InkJson root)
{
    InkJson finished = ink_json_member(root, "finished_panel");
    InkJson window = ink_json_member(root, "temperature");
    InkJson barcode = ink_json_member(root, "barcode");

    job->fails_repeats =
        finished.value &&
        ink_json_choice(finished, (const char *const[]){"pass", "fail", NULL}) == 1;
    job->stop_after_failures =
        (guint)ink_json_integer_or(ink_json_member(root, "stop_after_failures"), 1, G_MAXINT32, 0);
    ink_json_allow_only(window, (const char *const[]){"min_celsius", "max_celsius", NULL});
    job->min_celsius = ink_json_number_or(ink_json_member(window, "min_celsius"), -FARTHEST_CELSIUS,
                                          FARTHEST_CELSIUS, -INFINITY);
    job->max_celsius =
        ink_json_number_or(ink_json_member(window, "max_celsius"),
                           fmax(job->min_celsius, -FARTHEST_CELSIUS), FARTHEST_CELSIUS, INFINITY);
    ink_json_allow_only(barcode, (const char *const[]){"pattern", NULL});
    job->barcode_pattern = barcode.value ? read_pattern(ink_json_member(barcode, "pattern")) : NULL;
    job->on_unit = read_program(root, job->path);
}

static char *read_blocks(InkJson list)
{
    GString *names = g_string_new(NULL);

    if (!list.value)
        ink_json_fail(list, "a job must list its blocks");
    for (guint i = 0; i < ink_json_length(list, 1, INK_N_BLOCKS); i++)
        ink_text_append_item(
            names, ink_block_names[ink_json_choice(ink_json_item(list, i), ink_block_names)]);
    return g_string_free(names, FALSE);
}

static void read_vcom(InkJob *job, InkJson node)
{
    static const char *const sources[] = {"project", "fixed", "measured", "label", NULL};
    static const char *const keys[][6] = {
        {"source", NULL},
        {"source", "volts", NULL},
        {"source", "min_volts", "max_volts", NULL},
        {"source", "min_volts", "max_volts", "pattern", "tolerance_volts", NULL}};
    InkJson pattern = ink_json_member(node, "pattern");

    job->tolerance_volts = NAN;
    if (!node.value)
        return;
    job->vcom_source = ink_json_choice(ink_json_member(node, "source"), sources);

    const char *const *own = keys[job->vcom_source];
    ink_json_allow_only(node, own);
    if (own[1])
        job->min_volts = job->max_volts =
            ink_json_number(ink_json_member(node, own[1]), LOWEST_VCOM_VOLTS, 0);
    if (own[1] && own[2])
        job->max_volts = ink_json_number(ink_json_member(node, own[2]), job->min_volts, 0);
    job->label_pattern = pattern.value ? read_pattern(pattern) : NULL;
    job->tolerance_volts =
        ink_json_number_or(ink_json_member(node, "tolerance_volts"), 0, -LOWEST_VCOM_VOLTS, NAN);
}

static GByteArray *read_start(InkJson node)
{
    GByteArray *bytes = node.value ? ink_json_hex(node) : NULL;

    if (bytes && (bytes->len == 0 || bytes->len > INK_USER_ID_BYTES))
        ink_json_fail(node, "this takes 1 to %d bytes", INK_USER_ID_BYTES);
    return bytes;
}

static void read_identity(InkJob *job, InkJson root)
{
    InkJson serials = ink_json_member(root, "serials");
    InkJson batch = ink_json_member(root, "expected_batch");
    InkJson user_id = ink_json_member(root, "user_id");

    ink_json_allow_only(serials, (const char *const[]){"first", "last", NULL});
    job->first_serial = ink_json_integer(ink_json_member(serials, "first"), 0, LARGEST_SERIAL);
    job->last_serial =
        ink_json_integer(ink_json_member(serials, "last"), job->first_serial, LARGEST_SERIAL);
    job->user_id = ink_id_template_from_json(user_id, job->last_serial);
    if (!user_id.value != !strstr(job->block_names, ink_block_names[INK_BLOCK_USER_ID]))
        ink_json_fail(user_id, "a job has a user_id if, and only if, user-id is among its blocks");
    ink_json_allow_only(batch, (const char *const[]){"user_id", "version", NULL});
    job->batch_id = read_start(ink_json_member(batch, "user_id"));
    job->batch_version = read_start(ink_json_member(batch, "version"));
}

InkJob *ink_job_from_text(const char *text, const char *path, GError **error)
{
    static const char *const keys[] = {"format",
                                       "version",
                                       "name",
                                       "project",
                                       "image_sha256",
                                       "mode",
                                       "blocks",
                                       "user_id",
                                       "serials",
                                       "vcom",
                                       "expected_batch",
                                       "test_refresh",
                                       "accept_imbalance",
                                       "use_spare",
                                       "ledger",
                                       "ledger_id",
                                       "finished_panel",
                                       "stop_after_failures",
                                       "temperature",
                                       "barcode",
                                       "on_unit",
                                       NULL};
    g_autoptr(InkJsonFile) file = ink_json_parse(text, path, error);
    if (!file)
        return NULL;

    g_autoptr(InkJob) job = g_new0(InkJob, 1);
    g_autofree char *file_name = g_filename_display_basename(path);
    InkJson root = ink_json_document(file, INK_JOB_FORMAT, INK_JOB_VERSION, keys);
    InkJson pin = ink_json_member(root, "image_sha256");
    job->path = g_strdup(path);
    job->name = g_strdup(ink_json_string_or(ink_json_member(root, "name"), file_name));
    job->text = g_strdup(text);
    job->project_path = read_path(root, "project", path);
    read_ledger(job, root);
    read_guards(job, root);
    job->image_sha256 = g_ascii_strdown(ink_json_string(pin), -1);
    if (strspn(job->image_sha256, "0123456789abcdef") != SHA256_DIGITS ||
        job->image_sha256[SHA256_DIGITS])
        ink_json_fail(pin, "this takes the %d hex digits that `inkbench otp build` prints",
                      SHA256_DIGITS);
    job->mode = g_strdup(ink_json_string_or(ink_json_member(root, "mode"), NULL));
    job->block_names = read_blocks(ink_json_member(root, "blocks"));
    read_identity(job, root);
    read_vcom(job, ink_json_member(root, "vcom"));
    job->test_refresh = ink_json_boolean_or(ink_json_member(root, "test_refresh"), FALSE);
    job->recipe = (InkRecipe){
        .vcom_volts = NAN,
        .mode = job->mode,
        .accept_imbalance = ink_json_boolean_or(ink_json_member(root, "accept_imbalance"), FALSE),
        .use_spare = ink_json_boolean_or(ink_json_member(root, "use_spare"), FALSE),
        .kept_id_bytes = job->batch_id ? job->batch_id->len : 0};
    return ink_json_finish(file, error) ? g_steal_pointer(&job) : NULL;
}

InkJob *ink_job_load(const char *path, GPtrArray *notes, GError **error)
{
    g_autofree char *text = ink_encoding_load(path, notes, error);

    return text ? ink_job_from_text(text, path, error) : NULL;
}

void ink_job_free(InkJob *job)
{
    if (!job)
        return;
    g_free(job->path);
    g_free(job->text);
    g_free(job->name);
    g_free(job->ledger_id);
    g_strfreev(job->on_unit);
    g_clear_pointer(&job->label_pattern, g_regex_unref);
    g_clear_pointer(&job->barcode_pattern, g_regex_unref);
    g_free(job->project_path);
    g_free(job->ledger_path);
    g_free(job->image_sha256);
    g_free(job->mode);
    g_free(job->block_names);
    g_clear_pointer(&job->batch_id, g_byte_array_unref);
    g_clear_pointer(&job->batch_version, g_byte_array_unref);
    ink_project_free(job->project);
    g_free(job);
}

gboolean ink_job_looks_like(const char *text)
{
    return text[strspn(text, " \t\n")] == '{' &&
           g_regex_match_simple("\"format\"\\s*:\\s*\"" INK_JOB_FORMAT "\"", text, 0, 0);
}

char *ink_job_hash(const InkProject *project, const char *mode, GPtrArray *notes, GError **error)
{
    g_autoptr(InkImage) image =
        ink_image_build(project, &(InkRecipe){.vcom_volts = NAN, .mode = mode}, notes, error);

    return image ? ink_image_sha256(image) : NULL;
}

static gboolean is_pinned(InkJob *job, GPtrArray *notes, GError **error)
{
    g_autofree char *hash = ink_job_hash(job->project, job->mode, notes, error);

    job->is_stale = hash && !g_str_equal(hash, job->image_sha256);
    return hash && (!job->is_stale ||
                    ink_fail(error, INK_ERROR_REFUSED,
                             "%s no longer builds the image that the job's image_sha256 pins; "
                             "`inkbench jig pin` shows what has changed, and pins it again",
                             job->project_path));
}

/* Builds the first and the last unit, so that no fault of the job waits for a panel to show it. */
static gboolean makes_units(const InkJob *job, GError **error)
{
    g_autoptr(GDateTime) now = g_date_time_new_now_utc();
    const gint64 serials[] = {job->first_serial, job->last_serial};
    InkRecipe recipe = job->recipe;
    guint8 user_id[INK_USER_ID_BYTES];

    if (job->vcom_source != INK_VCOM_PROJECT)
        recipe.vcom_volts = (job->min_volts + job->max_volts) / 2;
    if (job->vcom_source > INK_VCOM_FIXED && !ink_job_fit_vcom(job, &recipe.vcom_volts, error))
        return FALSE;
    for (guint i = 0; i < G_N_ELEMENTS(serials); i++) {
        ink_id_template_fill(&job->user_id, serials[i], now, user_id);
        recipe.user_id = job->user_id.n_parts > 0 ? user_id : NULL;

        g_autoptr(InkImage) image = ink_image_build(job->project, &recipe, NULL, error);
        if (!image)
            return FALSE;

        guint offset = (guint)(ink_image_field(image, INK_MEMORY_USER_ID) - image->bytes);
        if (recipe.user_id && job->batch_id &&
            memcmp(user_id, job->batch_id->data, job->batch_id->len) != 0)
            return ink_fail(
                error, INK_ERROR_INPUT,
                "user_id must start with the bytes that expected_batch says the panel has");
        if (recipe.user_id && ink_image_is_blank(image, offset + recipe.kept_id_bytes,
                                                 INK_USER_ID_BYTES - recipe.kept_id_bytes))
            return ink_fail(error, INK_ERROR_INPUT,
                            "the user ID of serial %" G_GINT64_FORMAT
                            " would read as blank; leave that serial out",
                            serials[i]);
    }
    return TRUE;
}

gboolean ink_job_prepare(InkJob *job, GPtrArray *notes, GError **error)
{
    g_clear_pointer(&job->project, ink_project_free);
    job->project = ink_project_load(job->project_path, notes, error);
    if (!job->project || !ink_memory_find(ink_project_chip(job->project), error) ||
        !ink_memory_parse_blocks(ink_memory_of(ink_project_chip(job->project)), job->block_names,
                                 &job->recipe.blocks, error) ||
        !is_pinned(job, notes, error) ||
        !ink_plan_admits(job->project, &job->recipe, notes, error) || !makes_units(job, error)) {
        g_prefix_error(error, "%s: ", job->path);
        g_clear_pointer(&job->project, ink_project_free);
        return FALSE;
    }
    guint vcom_blocks = ink_memory_of(ink_project_chip(job->project))->blocks &
                        (INK_BLOCK_BIT(VCOM) | INK_BLOCK_BIT(SPARE_VCOM));
    if (job->vcom_source != INK_VCOM_PROJECT && vcom_blocks && !(job->recipe.blocks & vcom_blocks))
        ink_note(notes, "warning: the job finds a VCOM, but vcom is not among its blocks, so the "
                        "panel's own VCOM will not be burned");
    if (job->user_id.n_parts > 0 && !ink_id_template_has(&job->user_id, INK_ID_CRC))
        ink_note(notes, "warning: with no crc16 in user_id, an ID that was only half burned can "
                        "pass for another unit's");
    if (job->vcom_source == INK_VCOM_LABEL && !job->label_pattern)
        ink_note(notes, "warning: with no pattern in vcom, any number on the label that is within "
                        "the limits, such as the panel's size, is taken for its VCOM");
    return TRUE;
}

static gboolean is_within(const InkJob *job, double volts)
{
    return volts > job->min_volts - SAME_VOLTS && volts < job->max_volts + SAME_VOLTS;
}

gboolean ink_job_fit_vcom(const InkJob *job, double *volts, GError **error)
{
    const InkSetting *setting = ink_chip_setting(ink_project_chip(job->project), INK_SETTING_VCOM);
    g_autoptr(GArray) codes = ink_setting_choices(setting);
    double nearest = INFINITY;

    for (guint i = 0; i < codes->len; i++) {
        double value = ink_setting_value(setting, g_array_index(codes, guint, i));
        if (is_within(job, value) && fabs(value - *volts) < fabs(nearest - *volts) - SAME_VOLTS)
            nearest = value;
    }
    if (!is_within(job, *volts) || !isfinite(nearest))
        return ink_fail(error, INK_ERROR_REFUSED,
                        "VCOM is %s V, and the job's limits are %s to %s V%s",
                        ink_text_number(*volts, 3).text, ink_text_number(job->min_volts, 3).text,
                        ink_text_number(job->max_volts, 3).text,
                        isfinite(nearest) ? "" : ", within which the chip can make none");
    *volts = nearest;
    return TRUE;
}
