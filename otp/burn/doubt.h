/* Remembers the panels whose VCOM was burned and did not show. Such a panel reads as if its VCOM
 * were blank, and a second burn would merge the two codes.
 *
 * A panel is known by what it reads as; one that reads blank throughout, by its port too. The marks
 * are files in the user's state folder, and are made before the burn, so that a kill loses none. */
#pragma once

#include "otp/image/image.h"

typedef struct InkDoubt InkDoubt;

gboolean ink_doubt_is_marked(const InkImage *panel, const char *port);

/* Other ports do not heed a mark until it is freed, since their panels may read alike. Returns NULL
 * if none can be made. */
InkDoubt *ink_doubt_mark(const InkImage *panel, const char *port);

/* Leaves the mark. */
void ink_doubt_free(InkDoubt *doubt);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(InkDoubt, ink_doubt_free)

/* Takes the mark away, unless it was there before. `doubt` may be NULL, and must still be freed. */
void ink_doubt_withdraw(InkDoubt *doubt);

/* Takes away this port's mark, once a VCOM has shown on a panel that read so. */
void ink_doubt_clear(const InkImage *panel, const char *port);
