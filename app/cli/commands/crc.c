#include "core/base/crc.h"
#include "app/cli/cli.h"
#include "lutformats/io/file.h"

static int run(const CliCommand *command, int argc, char **argv, GError **error)
{
    char **operands = cli_parse(command, argc, argv, &CLI_END, NULL, error);

    for (; operands && *operands; operands++) {
        g_autoptr(GBytes) bytes = ink_file_read(*operands, error);
        if (!bytes)
            break;
        printf("%04X  %s\n", ink_crc16(g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes)),
               *operands);
    }
    return CLI_FROM_ERROR;
}

const CliCommand cli_crc = {
    .name = "crc",
    .operands = "FILE...",
    .summary = "Print the CRC-16/CCITT-FALSE of a file's bytes",
    .help = "A band's CRC, which `inkbench info` shows, is that of its bin export.\n\n"
            "Example:\n"
            "  inkbench crc room.bin\n",
    .min_operands = 1,
    .max_operands = G_MAXUINT,
    .run = run,
};
