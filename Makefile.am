# Each folder lists its own files in a files.am.

AM_CPPFLAGS = -include config.h -I$(top_srcdir) -DPKGLIBDIR='"$(pkglibdir)"'
AM_CFLAGS = -std=c11 -Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes
AM_LDFLAGS = $(BIND_NOW)
ARFLAGS = cr

# The whole driver but its main() and the reference's model, which the self-check replaces.
noinst_LIBRARIES = libdriver.a
libdriver_a_SOURCES =

bin_PROGRAMS = harness/run-vsx-ipc
harness_run_vsx_ipc_SOURCES = harness/main.c
harness_run_vsx_ipc_LDADD = libdriver.a libmodel.a libdriver.a
check_PROGRAMS =
EXTRA_PROGRAMS =
EXTRA_DIST = LICENSE README.md bootstrap run-vsx-ipc GNUmakefile results/README
CLEANFILES = $(EXTRA_PROGRAMS)

# Journals are the user's, so not even distclean removes them.
distcleancheck_listfiles = find . -type f ! -path './results/*' -print

include bench/files.am
include docs/files.am
include harness/util/files.am
include harness/os/files.am
include harness/step/files.am
include harness/ipc/files.am
include harness/ipc/sem/files.am
include harness/actor/files.am
include harness/api/files.am
include harness/diagnose/files.am
include harness/explore/files.am
include harness/tet/files.am
include harness/report/files.am
include harness/runner/files.am
include harness/cli/files.am
include reference/files.am
include tests/files.am
include selftest/files.am
include selftest/defects/files.am
include selftest/fuzz/files.am
include selftest/targets/files.am
include selftest/unit/files.am
