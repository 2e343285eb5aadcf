#include "app/library/private.h"
#include "core/check/check.h"

SAME_VALUE(INKBENCH_SEVERITY_NOTE, INK_SEVERITY_NOTE);
SAME_VALUE(INKBENCH_SEVERITY_WARNING, INK_SEVERITY_WARNING);
SAME_VALUE(INKBENCH_SEVERITY_ERROR, INK_SEVERITY_ERROR);

static const InkFinding *finding_at(const InkbenchFindings *findings, guint index)
{
    return ((const GPtrArray *)findings)->pdata[index];
}

InkbenchFindings *inkbench_project_check(const InkbenchProject *project)
{
    return (InkbenchFindings *)ink_check_project(inner(project));
}

void inkbench_findings_free(InkbenchFindings *findings)
{
    if (findings)
        g_ptr_array_unref((GPtrArray *)findings);
}

guint inkbench_findings_count(const InkbenchFindings *findings)
{
    return ((const GPtrArray *)findings)->len;
}

const char *inkbench_finding_id(const InkbenchFindings *findings, guint index)
{
    g_return_val_if_fail(index < inkbench_findings_count(findings), NULL);
    return ink_check_id(finding_at(findings, index)->check);
}

InkbenchSeverity inkbench_finding_severity(const InkbenchFindings *findings, guint index)
{
    g_return_val_if_fail(index < inkbench_findings_count(findings), INKBENCH_SEVERITY_ERROR);
    return (InkbenchSeverity)finding_at(findings, index)->severity;
}

guint inkbench_finding_band(const InkbenchFindings *findings, guint index)
{
    g_return_val_if_fail(index < inkbench_findings_count(findings), 0);
    return finding_at(findings, index)->band;
}

const char *inkbench_finding_message(const InkbenchFindings *findings, guint index)
{
    g_return_val_if_fail(index < inkbench_findings_count(findings), NULL);
    return finding_at(findings, index)->message;
}
