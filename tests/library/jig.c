/* A unit is made to go wrong at each of its steps in turn. A step is a line of the wire log. */
#include <signal.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "app/virtual/adapter.h"
#include "core/base/error.h"
#include "tests/support/jig.h"

#define NEVER G_MAXUINT

/* Under a sanitizer, each mishap is tried at every third step, and the next at the steps between.
 */
#ifdef __SANITIZE_ADDRESS__
#define STRIDE 3
#else
#define STRIDE 1
#endif

/* Beside the panel's own faults. */
enum { CUT_LINK = 1 << 24, KILL = 1 << 25, BRIEFLY = 1 << 26 };

typedef struct {
    InkStream stream;
    InkStream *adapter;
    InkVirtualPanel *panel;
    guint mishap;
    guint at_step;
    GPtrArray *steps;
    gboolean is_cut;
} Fixture;

static gboolean pass_write(InkStream *stream, const guint8 *data, gsize length, GError **error)
{
    Fixture *fixture = (Fixture *)stream;

    return fixture->is_cut ? ink_fail(error, INK_ERROR_ADAPTER, "unplugged")
                           : fixture->adapter->write(fixture->adapter, data, length, error);
}

static gssize pass_read(InkStream *stream, guint8 *data, gsize room, guint ms, GError **error)
{
    InkStream *adapter = ((Fixture *)stream)->adapter;

    return adapter->read(adapter, data, room, ms, error);
}

static void stay_open(InkStream *stream G_GNUC_UNUSED)
{
}

static void on_step(const char *line, gpointer data)
{
    Fixture *fixture = data;
    guint *faults = &ink_virtual_panel_conditions(fixture->panel)->faults;

    if (fixture->mishap & BRIEFLY)
        *faults = 0;
    if (fixture->steps->len == fixture->at_step) {
        if (fixture->mishap & KILL)
            raise(ink_virtual_panel_vpp_mv(fixture->panel) > 0 ? SIGTERM : SIGKILL);
        fixture->is_cut = (fixture->mishap & CUT_LINK) != 0;
        *faults = fixture->mishap & (CUT_LINK - 1);
    }
    g_ptr_array_add(fixture->steps, g_strndup(line, strlen("# flash 00")));
}

/* Runs one unit, and asserts that VPP is low a quarter of a second later. */
static InkUnit run(TestJig *test, InkVirtualPanel *panel, guint mishap, guint at_step,
                   GPtrArray **steps)
{
    g_autoptr(GPtrArray) lines = g_ptr_array_new_with_free_func(g_free);
    Fixture fixture = {{.write = pass_write, .read = pass_read, .close = stay_open},
                       ink_virtual_adapter_new(panel, FALSE),
                       panel,
                       mishap,
                       at_step,
                       lines,
                       FALSE};
    InkSessionOptions options = {.observer = {on_step, NULL, &fixture}};
    InkSession *session = ink_session_new(ink_link_open(&fixture.stream, "test", NULL),
                                          ink_project_profile(test->job->project), &options);
    InkUnit unit = ink_jig_run_unit(&test->jig, session, INK_PLAIN_ORDER);
    guint8 unheard[256];

    ink_session_close(session);
    ink_virtual_panel_conditions(panel)->faults = 0;
    while (pass_read(&fixture.stream, unheard, sizeof unheard, fixture.is_cut ? 250 : 0, NULL) > 0)
        continue;
    assert_int_equal(ink_virtual_panel_vpp_mv(panel), 0);
    fixture.adapter->close(fixture.adapter);
    if (steps)
        *steps = g_steal_pointer(&lines);
    return unit;
}

/* The numbers of the steps of a good unit. A flash takes a hundred pages in the same way, so of
 * each kind of step there only the first and last few are kept. */
static GArray *list_steps(TestJig *test, InkVirtualPanel *panel)
{
    g_autoptr(GPtrArray) steps = NULL;
    g_auto(InkUnit) unit = run(test, panel, 0, NEVER, &steps);
    GArray *numbers = g_array_new(FALSE, FALSE, sizeof(guint));

    assert_true(unit.passed);
    for (guint i = 0; i < steps->len; i++) {
        guint alike[2] = {0, 0};
        for (guint other = 0; other < steps->len; other++)
            alike[other > i] += g_str_equal(steps->pdata[i], steps->pdata[other]);
        if (!g_str_has_prefix(steps->pdata[i], "# flash") || alike[0] <= 4 || alike[1] <= 4)
            g_array_append_val(numbers, i);
    }
    assert_true(numbers->len > 40);
    return numbers;
}

static gboolean is_blank(InkVirtualPanel *panel)
{
    g_autoptr(InkVirtualPanel) fresh = ink_virtual_panel_new(ink_virtual_panel_chip(panel));
    const GByteArray *memory = ink_virtual_panel_memory(panel);

    return memcmp(memory->data, ink_virtual_panel_memory(fresh)->data, memory->len) == 0;
}

/* Asserts that the ledger tells the truth about a panel that was given the next serial, if any. */
static InkOutcome audit(TestJig *test, InkVirtualPanel *panel, gint64 *last_serial)
{
    g_auto(InkUnit) row = INK_UNIT_INIT;
    g_auto(InkUnit) beyond = INK_UNIT_INIT;

    assert_true(ink_ledger_find(test->jig.ledger, NULL, *last_serial + 1, &row, NULL));
    assert_true(ink_ledger_find(test->jig.ledger, NULL, *last_serial + 2, &beyond, NULL));
    assert_int_equal(beyond.row, 0);
    *last_serial += row.row > 0;
    if (row.passed)
        assert_true(test_jig_holds(test, ink_virtual_panel_memory(panel), &row));
    if (row.outcome == INK_OUTCOME_REFUSED || row.outcome == INK_OUTCOME_FAILED_UNCHANGED)
        assert_true(is_blank(panel));
    if (row.outcome == INK_OUTCOME_FAILED_CHANGED)
        assert_false(is_blank(panel));
    return row.outcome;
}

/* The operator puts the panel back. It may pass now, but only whole, and under one serial. */
static void put_back(TestJig *test, InkVirtualPanel *panel, gint64 *last_serial)
{
    g_auto(InkUnit) unit = run(test, panel, 0, NEVER, NULL);

    if (unit.passed)
        assert_true(test_jig_holds(test, ink_virtual_panel_memory(panel), &unit));
    assert_true(unit.serial == INK_NO_SERIAL || unit.serial == *last_serial ||
                unit.serial == *last_serial + 1);
    *last_serial = MAX(*last_serial, unit.serial);
}

TEST(a_fault_at_every_step_leaves_a_true_ledger)
{
    static const guint mishaps[] = {CUT_LINK,
                                    INK_FAULT_NO_PANEL,
                                    INK_FAULT_DEAD_DATA_LINE,
                                    INK_FAULT_DEAD_DATA_LINE | BRIEFLY,
                                    INK_FAULT_OPEN_DATA_LINE | BRIEFLY,
                                    INK_FAULT_STUCK_BIT,
                                    INK_FAULT_NO_VPP,
                                    INK_FAULT_POWER_LOSS};
    guint seen = 0;

    for (guint c = 0; test_burned_chip(c); c++) {
        g_autoptr(TestJig) test = test_jig_new(test_burned_chip(c));
        gint64 last_serial = 1;
        test->job->test_refresh = FALSE;
        test_jig_open(test);

        g_autoptr(InkVirtualPanel) first = ink_virtual_panel_new(test_burned_chip(c)->id);
        g_autoptr(GArray) steps = list_steps(test, first);
        for (guint n = 0; n < steps->len * G_N_ELEMENTS(mishaps); n++) {
            if ((n % steps->len + n / steps->len) % STRIDE != 0)
                continue;

            g_autoptr(InkVirtualPanel) panel = ink_virtual_panel_new(test_burned_chip(c)->id);
            g_auto(InkUnit) unit = run(test, panel, mishaps[n / steps->len],
                                       g_array_index(steps, guint, n % steps->len), NULL);
            assert_int_equal(audit(test, panel, &last_serial), unit.outcome);
            assert_true(unit.row > 0);
            seen |= 1U << unit.outcome;
            if (!unit.passed && !is_blank(panel))
                put_back(test, panel, &last_serial);
        }
    }
    assert_int_equal(seen, (1U << INK_N_OUTCOMES) - 1 - (1U << INK_OUTCOME_ALREADY_RIGHT) -
                               (1U << INK_OUTCOME_DECLINED));
}

static void share_memory(InkVirtualPanel *panel, gpointer shared)
{
    memcpy(shared, ink_virtual_panel_memory(panel)->data, ink_virtual_panel_memory(panel)->len);
}

/* The panel outlives the process, as a real one does. Returns whether VPP was up, which the signal
 * tells. */
static gboolean run_and_die(TestJig *test, InkVirtualPanel *panel, guint at_step)
{
    GByteArray *memory = ink_virtual_panel_memory(panel);
    guint8 *shared =
        mmap(NULL, memory->len, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    int status = 0;

    share_memory(panel, shared);
    test_jig_close(test);

    pid_t child = fork();
    if (child == 0) {
        ink_virtual_panel_watch(panel, share_memory, shared, NULL);
        test_jig_open(test);
        run(test, panel, KILL, at_step, NULL);
        _exit(0);
    }
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_true(WIFSIGNALED(status));
    memcpy(memory->data, shared, memory->len);
    munmap(shared, memory->len);
    test_jig_open(test);
    return WTERMSIG(status) == SIGTERM;
}

typedef enum { BAD, GOOD, UNVERIFIED } Settlement;

static Settlement settle(TestJig *test, InkVirtualPanel *panel, gint64 serial,
                         gboolean was_in_pulse)
{
    g_autoptr(InkSession) session = ink_session_new(
        ink_link_open(ink_virtual_adapter_new(panel, FALSE), "test", NULL),
        ink_project_profile(test->job->project), &(InkSessionOptions){.dry_run = TRUE});
    g_auto(InkUnit) unit = INK_UNIT_INIT;
    g_autoptr(GError) error = NULL;

    if (!ink_jig_settle(&test->jig, session, serial, &unit, &error)) {
        /* Only an SSD1680 that was killed about its 2Ah, with its VCOM blank and its ID there. */
        const guint8 *otp = ink_virtual_panel_memory(panel)->data;
        assert_string_equal(ink_virtual_panel_chip(panel), "ssd1680");
        assert_true(otp[5852] == 0 && otp[5842] != 0);
        test_expect_error(&error, "only VCOM is unverified");
        return UNVERIFIED;
    }
    /* Killed with VPP up, it never passes, however it reads. */
    assert_false(unit.passed && was_in_pulse);
    if (unit.cause != INK_CAUSE_SUSPECT)
        assert_int_equal(unit.passed, test_jig_holds(test, ink_virtual_panel_memory(panel), &unit));
    return unit.passed ? GOOD : BAD;
}

TEST(a_kill_at_every_step_leaves_an_unknown_unit_that_can_be_settled)
{
    for (guint c = 0; test_burned_chip(c); c++) {
        g_autoptr(TestJig) test = test_jig_new(test_burned_chip(c));
        gint64 last_serial = 1;
        guint settled[UNVERIFIED + 1] = {0};
        guint pulses = 0;
        test_jig_open(test);

        g_autoptr(InkVirtualPanel) first = ink_virtual_panel_new(test_burned_chip(c)->id);
        g_autoptr(GArray) steps = list_steps(test, first);
        for (guint n = 0; n < steps->len; n++) {
            g_autoptr(InkVirtualPanel) panel = ink_virtual_panel_new(test_burned_chip(c)->id);
            gboolean was_in_pulse = run_and_die(test, panel, g_array_index(steps, guint, n));
            pulses += was_in_pulse ? 1 : 0;
            if (audit(test, panel, &last_serial) != INK_OUTCOME_UNKNOWN)
                continue;

            gint64 same_serial = last_serial - 1;
            Settlement settlement = settle(test, panel, last_serial, was_in_pulse);
            settled[settlement]++;
            assert_int_equal(audit(test, panel, &same_serial) == INK_OUTCOME_UNKNOWN,
                             settlement == UNVERIFIED);
            put_back(test, panel, &last_serial);
        }
        assert_true(settled[BAD] > 0 && settled[GOOD] > 0);
        assert_int_equal(pulses == 0, ink_memory_of(test_burned_chip(c))->erasable);
    }
}

/* A flash as it is bought, with bytes of someone else's in the sector of the version and the ID. */
static InkVirtualPanel *bought_flash(guint8 mark)
{
    InkVirtualPanel *panel = ink_virtual_panel_new("uc8159");

    ink_virtual_panel_preload(panel);
    memset(ink_virtual_panel_memory(panel)->data + 25002, 0, 29);
    memset(ink_virtual_panel_memory(panel)->data + 26000, mark, 2000);
    return panel;
}

TEST(a_flash_that_is_killed_at_any_step_is_made_whole_by_feeding_it_again)
{
    g_autoptr(TestJig) test = test_jig_new(test_chip("uc8159"));
    g_autoptr(InkVirtualPanel) first = bought_flash(0x5A);
    guint torn = 0;

    test_jig_open(test);

    g_autoptr(GArray) steps = list_steps(test, first);
    for (guint n = 0; n < steps->len; n += STRIDE) {
        g_autoptr(InkVirtualPanel) panel = bought_flash(0x5A);
        const guint8 *whole = ink_virtual_panel_memory(first)->data;
        const guint8 *held = ink_virtual_panel_memory(panel)->data;
        run_and_die(test, panel, g_array_index(steps, guint, n));
        torn += held[27999] != 0x5A;

        g_auto(InkUnit) unit = run(test, panel, 0, NEVER, NULL);
        assert_true(unit.passed);
        assert_memory_equal(held, whole, 25632);
        assert_memory_equal(held + 25632, unit.user_id, INK_USER_ID_BYTES);
        assert_memory_equal(held + 25642, whole + 25642, 128 * 1024 - 25642);
    }
    assert_true(torn > 0);
}

TEST(the_date_and_counter_are_laid_out_as_documented)
{
    /* 1 January 2027 is in week 53 of 2026. The CRCs are Python's binascii.crc_hqx. */
    g_autoptr(GDateTime) time = g_date_time_new_utc(2027, 1, 1, 0, 0, 0);
    g_autoptr(TestJig) by_day = test_jig_new(test_chip("ssd1680"));
    g_autoptr(TestJig) by_week = test_jig_new(test_chip("uc8253"));
    guint8 user_id[INK_USER_ID_BYTES];

    ink_id_template_fill(&by_day->job->user_id, 0x010203, time, user_id);
    assert_memory_equal(user_id, "\x49\x42\x27\x01\x01\x01\x02\x03\x63\x75", sizeof user_id);
    ink_id_template_fill(&by_week->job->user_id, 0x010203, time, user_id);
    assert_memory_equal(user_id, "\x03\x52\x26\x53\x00\x01\x02\x03\x51\x07", sizeof user_id);
}

/* The faults take as long as all the rest, so they run beside it, when an argument names them. */
int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_fault_at_every_step_leaves_a_true_ledger),
        cmocka_unit_test(a_kill_at_every_step_leaves_an_unknown_unit_that_can_be_settled),
        cmocka_unit_test(a_flash_that_is_killed_at_any_step_is_made_whole_by_feeding_it_again),
        cmocka_unit_test(the_date_and_counter_are_laid_out_as_documented),
    };

    if (argc > 1)
        cmocka_set_test_filter(argv[1]);
    else
        cmocka_set_skip_filter("a_fault_*");
    return cmocka_run_group_tests(tests, NULL, NULL);
}
