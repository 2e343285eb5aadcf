#include "core/check/check.h"
#include "app/cli/cli.h"

static void add_position(json_object *object, const char *key, int index)
{
    json_object_object_add(object, key, index >= 0 ? json_object_new_int(index + 1) : NULL);
}

static void print_json(const InkProject *project, const GPtrArray *findings)
{
    g_autoptr(json_object) root = json_object_new_object();
    json_object *list = ink_json_add_array(root, "findings");

    for (guint i = 0; i < findings->len; i++) {
        const InkFinding *finding = findings->pdata[i];
        const InkBand *band = ink_project_band(project, finding->band);
        const InkLutSpec *luts = ink_waveform_layout(band->waveform)->luts;
        json_object *object = json_object_new_object();
        ink_json_add_string(object, "id", ink_check_id(finding->check));
        ink_json_add_string(object, "severity", ink_severity_name(finding->severity));
        ink_json_add_string(object, "band", band->name);
        ink_json_add_string(object, "lut",
                            finding->place.lut >= 0 ? luts[finding->place.lut].name : NULL);
        add_position(object, "group", finding->place.group);
        add_position(object, "phase", finding->place.phase);
        ink_json_add_string(object, "message", finding->message);
        ink_json_add_string(object, "advice", ink_check_advice(finding->check));
        json_object_array_add(list, object);
    }
    cli_print_json(root);
}

static void print_text(const InkProject *project, const GPtrArray *findings)
{
    gboolean advised[INK_N_CHECKS] = {FALSE};

    for (guint i = 0; i < findings->len; i++) {
        const InkFinding *finding = findings->pdata[i];
        g_autofree char *place = ink_finding_place_text(finding, project);
        printf("%s: %s: %s [%s]\n", ink_severity_name(finding->severity), place, finding->message,
               ink_check_id(finding->check));
        if (!advised[finding->check])
            printf("    %s\n", ink_check_advice(finding->check));
        advised[finding->check] = TRUE;
    }
    for (int severity = INK_SEVERITY_ERROR; severity >= 0; severity--) {
        guint count = ink_findings_count(findings, (InkSeverity)severity);
        printf("%u %s%s%s", count, ink_severity_name((InkSeverity)severity), count == 1 ? "" : "s",
               severity > 0 ? ", " : "\n");
    }
}

static int run(const CliCommand *command, int argc, char **argv, GError **error)
{
    gboolean json = FALSE;
    gboolean strict = FALSE;
    const GOptionEntry entries[] = {
        CLI_FLAG("json", &json, "Print JSON"),
        CLI_FLAG("strict", &strict, "Fail on warnings too"),
        CLI_END,
    };
    char **operands = cli_parse(command, argc, argv, entries, NULL, error);
    g_autoptr(InkProject) project = operands ? cli_load(operands[0], error) : NULL;
    if (!project)
        return CLI_FROM_ERROR;

    g_autoptr(GPtrArray) findings = ink_check_project(project);
    if (json)
        print_json(project, findings);
    else
        print_text(project, findings);
    if (ink_findings_count(findings, INK_SEVERITY_ERROR) > 0 ||
        (strict && ink_findings_count(findings, INK_SEVERITY_WARNING) > 0))
        return CLI_FOUND;
    return CLI_DONE;
}

const CliCommand cli_check = {
    .name = "check",
    .operands = "PROJECT",
    .summary = "Say what is wrong with a project",
    .help = "Exits with 1 if there are errors. docs/checks.md explains each id.\n\n"
            "Example:\n"
            "  inkbench check wave.ink.json --strict\n",
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
