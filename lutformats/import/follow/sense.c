#include "lutformats/import/follow/sense.h"

#include "lutformats/import/source/lexer.h"

#define LONGEST_NAME 80

static const struct {
    guint sense;
    const char *words;
} vocabulary[] = {
    {INK_SENSE_SEND, "write wr send tx put out emit transmit transfer xfer shift"},
    {INK_SENSE_COMMAND, "command commands cmd com comm cmnd opcode instruction"},
    {INK_SENSE_REGISTER, "reg register"},
    {INK_SENSE_DATA, "data dat datas param params parameter"},
    {INK_SENSE_BUS, "bus ssp transmit transfer xfer shift"},
    {INK_SENSE_BYTES, "byte bytes array buf buffer block"},
    {INK_SENSE_16_BITS, "16"},
    {INK_SENSE_LIST, "list sequence seq table commands"},
    {INK_SENSE_DC, "dc dcx dcn dnc cd rs"},
    {INK_SENSE_VOLTAGE, "vcom vcomdc vcm setting lut volt voltage"},
    {INK_SENSE_PIN, "pin pins gpio digital output"},
    {INK_SENSE_OTHER_PIN, "cs csb nss ss rst reset led pwr clk sck mosi"},
    {INK_SENSE_HIGH, "high hi h set on active 1"},
    {INK_SENSE_LOW, "low lo l clr clear reset off inactive 0"},
    {INK_SENSE_WAIT, "delay wait sleep usleep msleep busy idle yield millis micros tick ticks time "
                     "chkstatus status wdt xms nop"},
    {INK_SENSE_LOG,
     "print printf printk println fprintf puts debug dbg log logi logd loge logw logv "
     "logger logging trace info warn warning error serial stdout stderr assert"},
    {INK_SENSE_CONFIGURE,
     "init deinit begin end setup config configure mode dir direction open close "
     "exit start stop lock unlock enable disable select deselect transaction "
     "frequency free collect"},
    {INK_SENSE_READ, "read get receive recv rx input"},
    {INK_SENSE_HANDLE, "dev device ctx context handle self this disp display epd bus io panel obj "
                       "inst instance port host"},
    {INK_SENSE_START, "init initial initialize initialise begin setup start startup wake wakeup"},
    {INK_SENSE_FIRST, "initial first"},
    {INK_SENSE_WIDTH, "width"},
    {INK_SENSE_HEIGHT, "height"},
};

static guint look_up(const char *text, gsize length)
{
    InkToken word = {.text = text, .length = (guint)length};
    guint sense = ink_token_is(&word, "spi") ? INK_SENSE_BUS : 0;

    for (guint i = 0; i < G_N_ELEMENTS(vocabulary); i++)
        sense |= ink_token_is_any(&word, vocabulary[i].words) ? vocabulary[i].sense : 0;
    return sense;
}

/* It may be two words run together, as in "writedata". */
static guint sense_of_word(const char *word, gsize length)
{
    guint sense = look_up(word, length);

    for (gsize split = 3; !sense && split + 3 <= length; split++) {
        guint first = look_up(word, split);
        guint second = first ? look_up(word + split, length - split) : 0;
        sense = second ? first | second : 0;
    }
    return sense || g_ascii_isdigit(*word) ? sense : INK_SENSE_FOREIGN;
}

static gboolean starts_word(const char *name, gsize at, gsize length)
{
    char before = name[at - 1];

    return g_ascii_isdigit(before) != g_ascii_isdigit(name[at]) ||
           (g_ascii_isupper(name[at]) &&
            (g_ascii_islower(before) || (at + 1 < length && g_ascii_islower(name[at + 1]))));
}

guint ink_sense_of(const char *name, gsize length)
{
    char lower[LONGEST_NAME + 1] = "";
    guint sense = 0;

    if (length > LONGEST_NAME)
        return INK_SENSE_FOREIGN;
    for (gsize i = 0; i < length; i++)
        lower[i] = g_ascii_tolower(name[i]);
    for (gsize start = 0, end; start < length; start = end) {
        end = start + 1;
        if (name[start] == '_')
            continue;
        while (end < length && name[end] != '_' && !starts_word(name, end, length))
            end++;
        /* A digit or a letter is a level only at the end: the 1 of "1IN54" is not. */
        if (end - start > 1 || end == length)
            sense |= sense_of_word(lower + start, end - start);
    }
    if (strstr(lower, "spi"))
        sense |= INK_SENSE_BUS | INK_SENSE_HANDLE;
    if (strstr(lower, "data_command") || g_str_has_suffix(lower, "_a0") ||
        g_str_has_prefix(lower, "a0_"))
        sense |= INK_SENSE_DC;
    return sense & INK_SENSE_VOLTAGE ? sense & ~(guint)INK_SENSE_DC : sense;
}

gboolean ink_sense_is_harmless(guint sense)
{
    return (sense & (INK_SENSE_PIN | INK_SENSE_OTHER_PIN | INK_SENSE_DC | INK_SENSE_WAIT |
                     INK_SENSE_LOG | INK_SENSE_CONFIGURE | INK_SENSE_READ)) != 0;
}

InkSender ink_sense_sender(guint sense)
{
    gboolean sends = (sense & INK_SENSE_SEND) != 0;

    if (sense & (INK_SENSE_LOG | INK_SENSE_DC | INK_SENSE_VOLTAGE) ||
        (!sends && ink_sense_is_harmless(sense)))
        return INK_SENDER_NONE;
    if (sense & INK_SENSE_COMMAND || (sends && sense & INK_SENSE_REGISTER))
        return INK_SENDER_COMMAND;
    if (sense & INK_SENSE_DATA)
        return INK_SENDER_DATA;
    if (!sends || sense & (INK_SENSE_OTHER_PIN | INK_SENSE_CONFIGURE | INK_SENSE_LIST))
        return INK_SENDER_NONE;
    return sense & INK_SENSE_BUS || (!ink_sense_is_harmless(sense) && !(sense & INK_SENSE_FOREIGN))
               ? INK_SENDER_BUS
               : INK_SENDER_NONE;
}

int ink_sense_level(guint sense)
{
    return sense & INK_SENSE_LOW                       ? 0
           : sense & INK_SENSE_COMMAND                 ? (sense & INK_SENSE_DATA ? -1 : 0)
           : sense & (INK_SENSE_HIGH | INK_SENSE_DATA) ? 1
                                                       : -1;
}
