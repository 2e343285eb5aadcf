/* The OTP page. */
#pragma once

#include "app/gui/widgets/view-base.h"

G_DECLARE_FINAL_TYPE(InkOtpPage, ink_otp_page, INK, OTP_PAGE, InkView)
