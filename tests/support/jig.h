/* A jig with one of the example jobs, in a folder of its own. */
#pragma once

#include "otp/jig/jig.h"
#include "tests/support/support.h"

typedef struct {
    char *folder;
    InkJob *job;
    InkJig jig; /* its ledger is NULL until it is opened */
} TestJig;

TestJig *test_jig_new(const InkChip *chip);
void test_jig_open(TestJig *test);
void test_jig_close(TestJig *test);
void test_jig_free(TestJig *test);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TestJig, test_jig_free)

/* Whether a virtual panel's memory holds the job's image, with this unit's ID and VCOM. */
gboolean test_jig_holds(const TestJig *test, const GByteArray *memory, const InkUnit *unit);
