/* Fits the ink estimate to what a meter saw. */
#pragma once

#include "core/model/project.h"

/* To the readings of every band that are fresh and near `celsius`. `text` gains what came of it. */
void ink_fit_estimate(InkProject *project, double celsius, GString *text);
