/* What a burn would do to one panel, worked out from what that panel holds. Nothing is sent. */
#pragma once

#include "otp/image/image.h"

typedef enum {
    INK_STATE_LEFT_ALONE,
    INK_STATE_BLANK,
    INK_STATE_RIGHT,
    INK_STATE_CONFLICT,
    INK_STATE_REWRITE,    /* it differs, in a memory that can be erased */
    INK_STATE_COMPLETE,   /* it holds some of the wanted bits, and may be completed */
    INK_STATE_UNVERIFIED, /* it reads blank, and may have been burned all the same */
} InkBlockState;

/* Every reason that says so has these words. */
#define INK_VCOM_UNVERIFIED "VCOM is unverified"

/* Each step is burned, and verified after a hardware reset, before the next begins. */
typedef struct {
    char *name;
    InkImage *after;   /* all that the panel must then read as */
    gboolean may_hide; /* it is not known that a read would show it */
} InkBurnStep;

struct InkPlan {
    InkRecipe recipe; /* without its pointers */
    InkImage *before;
    InkImage *after; /* the panel with every block as wanted, whether or not that can be had */
    InkBlockState states[INK_N_BLOCKS];
    GArray *steps;          /* InkBurnStep; none if all is right, or if it is refused */
    char *refusal;          /* NULL if it may be burned */
    gboolean is_damaged;    /* whatever its blocks hold, as the refusal says */
    gboolean is_unverified; /* all is right but for a block in that state */
    GPtrArray *notes;
};

/* Fails with INK_ERROR_REFUSED for a project that may not be burned, so that it can be known before
 * connecting. `notes` gains the project's warnings. */
gboolean ink_plan_admits(const InkProject *project, const InkRecipe *recipe, GPtrArray *notes,
                         GError **error);

/* Fails only if the image cannot be built. */
InkPlan *ink_plan_new(const InkProject *project, const InkRecipe *recipe, const InkImage *panel,
                      GError **error);

/* Reads the panel, and plans for it. The plan's notes gain what is weak about the adapter, and
 * `notes` what the survey found. */
InkPlan *ink_plan_for_panel(InkSession *session, const InkProject *project, const InkRecipe *recipe,
                            GPtrArray *notes, GCancellable *cancellable, GError **error);

/* Fails with INK_ERROR_REFUSED if this adapter cannot write the panel's memory. `notes` gains what
 * a person should know of it before it does. */
gboolean ink_plan_admits_adapter(InkSession *session, GPtrArray *notes, GError **error);

/* Puts a whole backup back, in a memory that can be erased, unless it is another panel's. */
InkPlan *ink_plan_restore(const InkImage *backup, const InkImage *panel, GError **error);

void ink_plan_free(InkPlan *plan);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(InkPlan, ink_plan_free)

/* Whether the panel holds all that is wanted. */
gboolean ink_plan_is_met(const InkPlan *plan);

/* The first way in which it does not; NULL if it does. */
char *ink_plan_shortfall(const InkPlan *plan);

/* Stable: "blank", "right", "conflict" and so on. */
const char *ink_block_state_id(InkBlockState state);

/* For people: "already right", "in conflict". */
const char *ink_block_state_text(InkBlockState state);

/* A line for each block, and one for the steps. */
char *ink_plan_text(const InkPlan *plan);

/* What a person must know before agreeing: that it is for good, the VPP, and what is inferred. */
char *ink_plan_caution(const InkMemory *memory);
