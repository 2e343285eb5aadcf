/* A memory as a labelled map, a list of regions, and the bytes of one, beside the panel's. */
#pragma once

#include <adwaita.h>

#include "otp/image/image.h"

G_DECLARE_FINAL_TYPE(InkOtpMap, ink_otp_map, INK, OTP_MAP, AdwBin)

/* Both are copied, and either may be NULL. If both are given they have one size. */
void ink_otp_map_show(InkOtpMap *self, const InkImage *wanted, const InkImage *panel);
