#include "app/virtual/panel-file.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "app/virtual/model.h"
#include "core/base/error.h"
#include "core/link/protocol.h"
#include "lutformats/io/file.h"
#include "lutformats/io/json/reader.h"
#include "lutformats/io/json/writer.h"

#define FORMAT "inkbench-virtual-panel"
#define VERSION 1
#define LINE_BYTES 32

/* In the order of InkFault's bits. */
static const char *const fault_names[] = {"no-panel",
                                          "dead-data-line",
                                          "open-data-line",
                                          "dead-busy",
                                          "stuck-busy",
                                          "stuck-bit",
                                          "no-vpp",
                                          "power-loss",
                                          "garbled-write",
                                          "ram-address",
                                          "hidden-vcom",
                                          "still-counter",
                                          "restless-factory-bytes",
                                          "noisy-data-line",
                                          "fading-data-line",
                                          "fixed-supply",
                                          "reset-cuts-supply",
                                          "no-programmer",
                                          "dead-reset",
                                          "gap-ends-lut",
                                          NULL};

typedef struct {
    char *path;
    char *lock_path;
    int lock;
} Home;

static void home_free(gpointer data)
{
    Home *home = data;

    if (home->lock >= 0) {
        unlink(home->lock_path);
        close(home->lock);
    }
    g_free(home->lock_path);
    g_free(home->path);
    g_free(home);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Home, home_free)

/* Lines that are not blank, by their address. */
static json_object *memory_to_json(const InkVirtualPanel *panel)
{
    json_object *lines = json_object_new_object();
    guint8 blank[LINE_BYTES];

    memset(blank, panel->model->blank, sizeof blank);
    for (guint start = 0; start < panel->memory->len; start += LINE_BYTES) {
        guint length = MIN(LINE_BYTES, panel->memory->len - start);
        char address[16];
        g_snprintf(address, sizeof address, "%05X", start);
        if (memcmp(panel->memory->data + start, blank, length) != 0)
            json_object_object_add(lines, address,
                                   ink_json_new_hex(panel->memory->data + start, length));
    }
    return lines;
}

static void add_fixture(json_object *root, InkVirtualFixture fixture)
{
    InkVirtualFixture usual = INK_VIRTUAL_FIXTURE_DEFAULTS;

    if (fixture.senses_supply != usual.senses_supply)
        ink_json_add_boolean(root, "senses_supply", fixture.senses_supply);
    if (fixture.reference_volts != usual.reference_volts)
        ink_json_add_number(root, "reference_volts", fixture.reference_volts);
    if (fixture.vpp_gain != usual.vpp_gain)
        ink_json_add_integer(root, "vpp_gain", fixture.vpp_gain);
}

static void read_fixture(InkVirtualFixture *fixture, InkJson root)
{
    fixture->senses_supply =
        ink_json_boolean_or(ink_json_member(root, "senses_supply"), fixture->senses_supply);
    fixture->reference_volts = ink_json_number_or(ink_json_member(root, "reference_volts"), 1, 5,
                                                  fixture->reference_volts);
    fixture->vpp_gain = (guint)ink_json_integer_or(ink_json_member(root, "vpp_gain"),
                                                   INK_LEAST_GAIN, INK_MOST_GAIN, 0);
}

static const char *const ink_keys[] = {
    "white_l",   "black_l",          "red_l",   "red_a",
    "darken_ms", "whiten_ms",        "red_ms",  "threshold_volts",
    "memory",    "doubling_celsius", "noise_l", "seed",
    NULL};

typedef struct {
    double *value;
    double min;
    double max;
} InkKey;

/* In the order of ink_keys. Its value is NULL at the seed, which gives the others' defaults. */
static InkKey ink_key(InkVirtualInkSettings *ink, guint index)
{
    const InkKey keys[] = {{&ink->white_l, 0, 100},   {&ink->black_l, 0, 100},
                           {&ink->red_l, 0, 100},     {&ink->red_a, 0, 100},
                           {&ink->darken_ms, 1, 1e6}, {&ink->whiten_ms, 1, 1e6},
                           {&ink->red_ms, 1, 1e6},    {&ink->threshold_volts, 0, 14},
                           {&ink->memory, 0, 1},      {&ink->doubling_celsius, 1, 1000},
                           {&ink->noise_l, 0, 10},    {NULL, 0, 0}};

    return keys[index];
}

static void add_ink(json_object *root, InkVirtualInkSettings ink)
{
    InkVirtualInkSettings usual = ink_virtual_ink_settings(ink.seed);
    g_autoptr(json_object) object = json_object_new_object();

    if (ink.seed != 0)
        ink_json_add_integer(object, "seed", ink.seed);
    for (guint i = 0; ink_key(&ink, i).value; i++)
        if (*ink_key(&ink, i).value != *ink_key(&usual, i).value)
            ink_json_add_number(object, ink_keys[i], *ink_key(&ink, i).value);
    if (json_object_object_length(object) > 0)
        json_object_object_add(root, "ink", g_steal_pointer(&object));
}

static void read_ink(InkVirtualInkSettings *ink, InkJson node)
{
    ink_json_allow_only(node, ink_keys);
    *ink = ink_virtual_ink_settings(
        (guint)ink_json_integer_or(ink_json_member(node, "seed"), 0, G_MAXINT32, 0));
    for (guint i = 0; ink_key(ink, i).value; i++) {
        InkKey key = ink_key(ink, i);
        *key.value =
            ink_json_number_or(ink_json_member(node, ink_keys[i]), key.min, key.max, *key.value);
    }
}

static gboolean save(const InkVirtualPanel *panel, const char *path, GError **error)
{
    g_autoptr(json_object) root = ink_json_new_document(FORMAT, VERSION);
    json_object *faults = json_object_new_array();

    for (guint i = 0; fault_names[i]; i++)
        if (panel->conditions.faults >> i & 1)
            json_object_array_add(faults, json_object_new_string(fault_names[i]));
    ink_json_add_string(root, "chip", panel->model->chip_id);
    ink_json_add_number(root, "celsius", panel->conditions.celsius);
    ink_json_add_number(root, "vcom_volts", panel->conditions.vcom_volts);
    ink_json_add_number(root, "vpp_volts", panel->conditions.vpp_volts);
    add_fixture(root, panel->conditions.fixture);
    add_ink(root, panel->conditions.ink);
    json_object_object_add(root, "faults", ink_json_one_line(faults));
    json_object_object_add(root, "memory", memory_to_json(panel));

    g_autofree char *text = ink_json_to_text(root);
    return ink_file_write(path, text, strlen(text), error);
}

static void on_changed(InkVirtualPanel *panel, gpointer data)
{
    const Home *home = data;
    g_autoptr(GError) error = NULL;

    if (!save(panel, home->path, &error))
        ink_virtual_complain(panel, "its memory could not be kept: %s", error->message);
}

static void read_memory(InkVirtualPanel *panel, InkJson lines)
{
    g_auto(GStrv) addresses = ink_json_keys(lines);

    for (char **address = addresses; *address; address++) {
        InkJson line = ink_json_member(lines, *address);
        g_autoptr(GByteArray) bytes = ink_json_hex(line);
        guint64 start = 0;
        if (g_ascii_string_to_unsigned(*address, 16, 0, panel->memory->len, &start, NULL) &&
            start + bytes->len <= panel->memory->len && bytes->len > 0)
            memcpy(panel->memory->data + start, bytes->data, bytes->len);
        else
            ink_json_fail(line, "this is not a stretch of the chip's %u bytes", panel->memory->len);
    }
}

static InkVirtualPanel *load(const char *path, GError **error)
{
    static const char *const keys[] = {
        "format",     "version",   "chip",          "celsius",
        "vcom_volts", "vpp_volts", "senses_supply", "reference_volts",
        "vpp_gain",   "faults",    "memory",        "ink",
        NULL};
    g_autoptr(InkJsonFile) file = ink_json_load(path, NULL, error);
    if (!file)
        return NULL;

    InkJson root = ink_json_document(file, FORMAT, VERSION, keys);
    InkJson chip = ink_json_member(root, "chip");
    g_autoptr(InkVirtualPanel) panel = ink_virtual_panel_new(ink_json_string(chip));
    if (!panel) {
        ink_json_fail(chip, "there is no virtual panel with this chip");
        ink_json_finish(file, error);
        return NULL;
    }

    InkVirtualConditions *to = &panel->conditions;
    InkJson faults = ink_json_member(root, "faults");
    to->celsius = ink_json_number_or(ink_json_member(root, "celsius"), -64, 127, to->celsius);
    to->vcom_volts =
        ink_json_number_or(ink_json_member(root, "vcom_volts"), -4, -0.1, to->vcom_volts);
    to->vpp_volts = ink_json_number_or(ink_json_member(root, "vpp_volts"), 0, 15, to->vpp_volts);
    for (guint i = 0; i < ink_json_length(faults, 0, G_N_ELEMENTS(fault_names)); i++)
        to->faults |= 1U << ink_json_choice(ink_json_item(faults, i), fault_names);
    read_fixture(&to->fixture, root);
    read_ink(&to->ink, ink_json_member(root, "ink"));
    read_memory(panel, ink_json_member(root, "memory"));
    return ink_json_finish(file, error) ? g_steal_pointer(&panel) : NULL;
}

/* The file itself is replaced at each save, so the lock is on one beside it. */
static gboolean take_lock(Home *home, GError **error)
{
    g_autofree char *folder = g_path_get_dirname(home->path);
    g_autofree char *name = g_path_get_basename(home->path);
    struct stat state;

    home->lock_path = g_strdup_printf("%s/.%s.lock", folder, name);

    int fd = open(home->lock_path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (fd < 0)
        return ink_fail(error, INK_ERROR_FILE, "cannot keep a virtual panel in %s: %s", home->path,
                        g_strerror(errno));
    /* A lock file that its last holder has just removed protects nothing. */
    if (flock(fd, LOCK_EX | LOCK_NB) == 0 && fstat(fd, &state) == 0 && state.st_nlink > 0) {
        home->lock = fd;
        return TRUE;
    }
    close(fd);
    return ink_fail(error, INK_ERROR_ADAPTER,
                    "virtual:%s is in use by another program; close that, or disconnect it there",
                    home->path);
}

InkVirtualPanel *ink_virtual_panel_open(const char *path, const char *chip_id, GError **error)
{
    g_autoptr(Home) home = g_new(Home, 1);
    g_autoptr(InkVirtualPanel) panel = NULL;

    *home = (Home){g_strdup(path), NULL, -1};
    if (!take_lock(home, error))
        return NULL;
    if (g_file_test(path, G_FILE_TEST_EXISTS)) {
        panel = load(path, error);
    } else {
        panel = ink_virtual_panel_new(chip_id);
        if (!save(panel, path, error))
            return NULL;
    }
    if (panel)
        ink_virtual_panel_watch(panel, on_changed, g_steal_pointer(&home), home_free);
    return g_steal_pointer(&panel);
}

void ink_virtual_panel_reread_celsius(InkVirtualPanel *panel)
{
    const Home *home = panel->changed == on_changed ? panel->changed_data : NULL;
    g_autoptr(InkVirtualPanel) now = home ? load(home->path, NULL) : NULL;

    if (now)
        panel->conditions.celsius = now->conditions.celsius;
}
