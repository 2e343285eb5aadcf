#include "app/gui/widgets/wording.h"

#include "app/gui/widgets/controls.h"

/* Patterns, each before any that would match a part of it. */
static const char *const phrases[][2] = {
    {"`inkbench ports` lists them", "the port menu lists them"},
    {"`inkbench ports`", "the port menu"},
    {"`inkbench import`", "Open"},
    {"`inkbench balance`", "Balance"},
    {"`inkbench edit PROJECT --all-bands set (\\w+)=VALUE`",
     "All bands and the \\1 setting on the Waveform page"},
    {"`inkbench (adapter )?calibrate[^`]*`", "Calibrate on the Panel page"},
    {"`otp burn --complete`", "“Complete an interrupted burn”"},
    {"`otp burn --vcom-again`", "“Burn an unverified VCOM”"},
    {"`otp burn --spare`", "“Use the spare if need be”"},
    {"give --accept-imbalance", "tick “Accept an imbalance”"},
    {"use --any-revision", "turn on “Accept any chip revision” on the Panel page"},
    {"give --vcom", "give a VCOM on the OTP page"},
    {"`inkbench otp restore`", "Restore on the OTP page"},
    {"`inkbench jig recover`", "“Recover a Lost Ledger”, under More"},
    {"`inkbench jig move`", "“Move the Ledger to a Server”, under More"},
    {"`inkbench jig settle`", "Settle, in the Log"},
    {"`inkbench jig overrule`", "Overrule, in the Log"},
    {"with --serial", "in the Serial field"},
    {"`inkbench jig pin`", "“Show the Change”"},
    {"of one mode with --mode", "of one mode under “Bands to store”"},
    {"give --mode (\\w+) or --mode (\\w+)", "choose \\1 or \\2 under Mode"},
    {"--list shows them", "the list shows them"},
    {"with --(array|refresh)", "from the list"},
    {"--array and --table do", "the Tables field does"},
    {"--force imports them[^.;]*", "only the command line can import them regardless"},
    {"--table( CMD=NAME)?", "the Tables field"},
    {"--settings( NAME)?", "the Settings field"},
    {"sends, --follow", "sends, fill the Functions field with"},
    {"with --follow", "by filling the Functions field with"},
    {"--follow takes", "the Functions field takes"},
    {"--follow", "filling the Functions field with"},
    {"--signals dc=NAME", "dc=NAME in the Signals field"},
    {"--signals", "the Signals field"},
    {"--force imports the rest", "only the command line can import the rest"},
    {"--(chip|panel)", "the Chip menu"},
    {"--mode", "the Mode menu"},
    {"-D\\b", "the Macros field"},
    {"-I\\b", "the Headers field"},
    /* What the window has no control for. */
    {"`(?:inkbench )?((?:otp |jig )?[a-z][a-z-]*)[^`]*`", "the \\1 command"},
    {"--([a-z][a-z-]+)", "the command line’s “\\1” option"},
};

char *ink_window_words(const char *message)
{
    static GRegex *compiled[G_N_ELEMENTS(phrases)];
    char *text = g_utf8_make_valid(message, -1);

    for (guint i = 0; i < G_N_ELEMENTS(phrases) && (strstr(text, "--") || strstr(text, "-D") ||
                                                    strstr(text, "-I") || strchr(text, '`'));
         i++) {
        g_autofree char *old = text;
        if (!compiled[i]) {
            g_autofree char *pattern =
                g_strconcat("\"[^\"]*\"(*SKIP)(*FAIL)|(?<![^\\s(])", phrases[i][0], NULL);
            compiled[i] = g_regex_new(pattern, 0, 0, NULL);
        }
        text = g_regex_replace(compiled[i], old, -1, 0, phrases[i][1], 0, NULL);
        text = text ? text : g_steal_pointer(&old);
    }
    return text;
}

void ink_label_say(gpointer label, const char *message)
{
    g_autofree char *text = ink_window_words(message);

    ink_label_update(label, text);
}
