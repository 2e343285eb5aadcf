/* A public object is the internal one under another name, so that none of its layout is promised.
 */
#pragma once

#include "app/library/inkbench.h"
#include "core/base/error.h"
#include "core/model/project.h"

#define SAME_VALUE(public, internal) G_STATIC_ASSERT((int)(public) == (int)(internal))

static inline const InkProject *inner(const InkbenchProject *project)
{
    return (const InkProject *)project;
}

static inline gboolean has_band(const InkbenchProject *project, guint band)
{
    return project && band < ink_project_n_bands(inner(project));
}
