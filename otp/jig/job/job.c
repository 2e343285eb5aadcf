#include "otp/jig/job/job.h"

#include <string.h>

#include "core/base/error.h"
#include "core/model/setting.h"
#include "lutformats/io/encoding.h"
#include "lutformats/project/project-file.h"
#include "otp/burn/plan.h"

#define LARGEST_SERIAL G_GINT64_CONSTANT(0xFFFFFFFFFFFF)
#define SHA256_DIGITS 64
#define LOWEST_VCOM_VOLTS (-13.0)
/* Above the rounding of a value written to a file. */
#define SAME_VOLTS 0.0001

static char *read_path(InkJson node, const char *job_path)
{
    const char *path = ink_json_string(node);
    g_autofree char *folder = g_path_get_dirname(job_path);

    if (!*path)
        ink_json_fail(node, "the path is empty");
    return g_path_is_absolute(path) || g_str_equal(folder, ".")
               ? g_strdup(path)
               : g_build_filename(folder, path, NULL);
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
    static const char *const keys[][4] = {
        {"source", NULL}, {"source", "volts", NULL}, {"source", "min_volts", "max_volts", NULL}};

    if (!node.value)
        return;
    job->vcom_source = ink_json_choice(ink_json_member(node, "source"), sources);

    const char *const *own = keys[MIN(job->vcom_source, INK_VCOM_MEASURED)];
    ink_json_allow_only(node, own);
    if (own[1])
        job->min_volts = job->max_volts =
            ink_json_number(ink_json_member(node, own[1]), LOWEST_VCOM_VOLTS, 0);
    if (own[1] && own[2])
        job->max_volts = ink_json_number(ink_json_member(node, own[2]), job->min_volts, 0);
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
    static const char *const keys[] = {
        "format",           "version",   "name",    "project", "image_sha256",   "mode",
        "blocks",           "user_id",   "serials", "vcom",    "expected_batch", "test_refresh",
        "accept_imbalance", "use_spare", "ledger",  NULL};
    g_autoptr(InkJsonFile) file = ink_json_parse(text, path, error);
    if (!file)
        return NULL;

    g_autoptr(InkJob) job = g_new0(InkJob, 1);
    g_autofree char *file_name = g_filename_display_basename(path);
    InkJson root = ink_json_document(file, INK_JOB_FORMAT, INK_JOB_VERSION, keys);
    InkJson pin = ink_json_member(root, "image_sha256");
    job->path = g_strdup(path);
    job->name = g_strdup(ink_json_string_or(ink_json_member(root, "name"), file_name));
    job->project_path = read_path(ink_json_member(root, "project"), path);
    job->ledger_path = read_path(ink_json_member(root, "ledger"), path);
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
    g_free(job->name);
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

/* What a job pins: the image that `inkbench otp build` writes. */
static InkImage *plain_image(const InkProject *project, const char *mode, GPtrArray *notes,
                             GError **error)
{
    return ink_image_build(project, &(InkRecipe){.vcom_volts = NAN, .mode = mode}, notes, error);
}

static gboolean is_pinned(const InkJob *job, GPtrArray *notes, GError **error)
{
    g_autoptr(InkImage) image = plain_image(job->project, job->mode, notes, error);
    g_autofree char *hash = image ? ink_image_sha256(image) : NULL;

    return hash && (g_str_equal(hash, job->image_sha256) ||
                    ink_fail(error, INK_ERROR_REFUSED,
                             "%s no longer builds the image that the job pins; if the change is "
                             "meant, set image_sha256 to %s",
                             job->project_path, hash));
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
    if (!job->project ||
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
    return TRUE;
}

static char *path_from(const char *job_path, const char *path)
{
    g_autofree char *name = g_path_get_dirname(job_path);
    g_autoptr(GFile) folder = g_file_new_for_path(name);
    g_autoptr(GFile) file = g_file_new_for_path(path);
    char *relative = g_file_get_relative_path(folder, file);

    return relative ? relative : g_file_get_path(file);
}

static json_object *drafted_id(void)
{
    return json_tokener_parse(
        "[{\"text\": \"IB\"}, {\"date\": \"yymmdd\"}, {\"counter\": 3}, {\"crc16\": true}]");
}

char *ink_job_draft(const char *path, const char *project_path, const char *mode, GPtrArray *notes,
                    GError **error)
{
    g_autoptr(InkProject) project = ink_project_load(project_path, notes, error);
    g_autoptr(InkImage) image = project ? plain_image(project, mode, notes, error) : NULL;
    if (!image)
        return NULL;

    g_autoptr(json_object) root = ink_json_new_document(INK_JOB_FORMAT, INK_JOB_VERSION);
    g_autofree char *hash = ink_image_sha256(image);
    g_autofree char *relative = path_from(path, project_path);
    g_autofree char *stem = g_filename_display_basename(path);
    if (g_str_has_suffix(stem, INK_JOB_SUFFIX))
        stem[strlen(stem) - strlen(INK_JOB_SUFFIX)] = '\0';
    ink_json_add_string(root, "name", stem);
    ink_json_add_string(root, "project", relative);
    ink_json_add_string(root, "image_sha256", hash);
    if (mode)
        ink_json_add_string(root, "mode", mode);

    json_object *blocks = ink_json_one_line(ink_json_add_array(root, "blocks"));
    for (InkBlock block = 0; block < INK_N_BLOCKS; block++)
        if ((image->blocks | INK_BLOCK_BIT(USER_ID)) >> block & 1)
            json_object_array_add(blocks, json_object_new_string(ink_block_names[block]));
    json_object_object_add(root, "user_id", ink_json_one_line(drafted_id()));

    json_object *serials = ink_json_one_line(ink_json_add_object(root, "serials"));
    g_autofree char *ledger = g_strconcat(stem, ".ledger.sqlite", NULL);
    ink_json_add_integer(serials, "first", 1);
    ink_json_add_integer(serials, "last", 999999);
    ink_json_add_string(ink_json_one_line(ink_json_add_object(root, "vcom")), "source", "project");
    ink_json_add_boolean(root, "test_refresh", FALSE);
    ink_json_add_string(root, "ledger", ledger);
    return ink_json_to_text(root);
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

gboolean ink_job_read_label(const InkJob *job, const char *text, double *volts, GError **error)
{
    g_autoptr(GRegex) form =
        g_regex_new("^\\s*(?:vcom\\s*[=:]?\\s*)?[-−]?\\s*([0-9]+[.,][0-9]+)\\s*v?\\s*$",
                    G_REGEX_CASELESS, 0, NULL);
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    g_autoptr(GMatchInfo) match = NULL;

    if (!g_regex_match(form, valid, 0, &match))
        return ink_fail(error, INK_ERROR_INPUT,
                        "the label's VCOM is wanted, such as -1.52, not \"%s\"", valid);

    g_autofree char *number = g_strdelimit(g_match_info_fetch(match, 1), ",", '.');
    *volts = -g_ascii_strtod(number, NULL);
    return ink_job_fit_vcom(job, volts, error);
}
