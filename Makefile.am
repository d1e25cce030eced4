ACLOCAL_AMFLAGS = -I m4
path_flags = -DBINDIR='"$(bindir)"' -DDATADIR='"$(datadir)"' -DSYSCONFDIR='"$(sysconfdir)"' \
	-DLOCALSTATEDIR='"$(localstatedir)"' -DFILTERDIR='"$(cupsfilterdir)"' -DMIMEDIR='"$(cupsmimedir)"' \
	-DPKGLIBEXECDIR='"$(pkglibexecdir)"'
AM_CPPFLAGS = -include $(top_builddir)/config.h -I$(top_srcdir) -I$(top_builddir) -I$(top_srcdir)/client/lib \
	$(path_flags) $(DEPENDENCY_CFLAGS)
AM_CFLAGS = -std=c11 -fvisibility=hidden $(WARNING_CFLAGS)
AM_LDFLAGS = -Wl,--as-needed
ARFLAGS = cr

bin_PROGRAMS = iccmatchd iccmatch
noinst_PROGRAMS = example-select
noinst_LIBRARIES = libservice.a libcommon.a libdaemon.a libdocument.a
noinst_LTLIBRARIES = libcore.la libclient.la
lib_LTLIBRARIES = libiccmatch.la

include base/sources.am
include icc/sources.am
COMMON_LIBS = libcommon.a libcore.la $(COMMON_DEPENDENCY_LIBS) $(LIBICONV)

# The daemon

include daemon/sources.am
DAEMON_LIBS = libdaemon.a $(COMMON_LIBS) $(SQLITE_LIBS) $(JANSSON_LIBS)

iccmatchd_SOURCES = daemon/main.c
iccmatchd_LDADD = $(DAEMON_LIBS)

sql_files = schema/index.sql schema/assignments-1.sql schema/assignments-2.sql schema/assignments-3.sql
BUILT_SOURCES = $(sql_files:=.h) iccmatch-registry
schema/%.sql.h: schema/%.sql
	$(AM_V_GEN)$(MKDIR_P) schema && $(SED) -e 's/ *--.*//' -e 's/.*/"&\\n"/' $< >$@

# Lets the daemon run from the build tree.
iccmatch-registry:
	$(AM_V_GEN)ln -sfn $(abs_top_srcdir)/registry $@

registrydir = $(pkgdatadir)/registry
dist_registry_DATA = registry/conditions.json registry/de-facto.json registry/icc.json registry/papers.json \
	registry/print.json registry/printers.json registry/products.json

# The library. The project's own programs link it statically, because they share its value type.

include client/lib/sources.am

include client/common/sources.am

include client/document/sources.am

include client/colour/sources.am

include client/job/sources.am
include client/lookup/sources.am
JOB_LIBS = liblookup.a libjob.a

include client/plan/sources.am

# Pixels

pkglibexec_PROGRAMS =
if HAVE_LCMS
include client/render/sources.am
endif
if HAVE_VIPS
include client/picture/sources.am
include client/convert/sources.am
endif

# Printing

PRINT_LIBS =
if HAVE_CUPS
include client/cups/sources.am
include client/colord/sources.am
include client/install/sources.am
endif

# The command line

include client/cli/sources.am

include client/settings/sources.am

# Examples

example_select_SOURCES = client/examples/select.c
example_select_LDADD = libiccmatch.la
if HAVE_GTK
noinst_PROGRAMS += iccmatch-dialog
iccmatch_dialog_SOURCES = client/examples/dialog.c client/examples/dialog-papers.c \
	client/examples/dialog-papers.h
iccmatch_dialog_CPPFLAGS = $(AM_CPPFLAGS) $(GTK_CFLAGS:-I%=-isystem %)
iccmatch_dialog_LDADD = libiccmatch.la $(GTK_LIBS)
endif

examplesdir = $(docdir)/examples
dist_examples_DATA = client/examples/select.c client/examples/choose.py \
	client/examples/dialog.c client/examples/dialog-papers.c client/examples/dialog-papers.h

# System integration. Unless configure is told otherwise, all of it goes below the prefix.

sysusersdir = $(prefix)/lib/sysusers.d
buspolicydir = $(datadir)/dbus-1/system.d
systembusdir = $(datadir)/dbus-1/system-services
sessionbusdir = $(datadir)/dbus-1/services
interfacedir = $(datadir)/dbus-1/interfaces
polkitdir = $(datadir)/polkit-1/actions

systemunit_DATA = systemd/system/iccmatchd.service
if HAVE_CUPS
systemunit_DATA += systemd/system/iccmatch-colord.service systemd/system/iccmatch-queues.service \
	systemd/system/iccmatch-queues.path systemd/system/iccmatch-queues-changed.service
endif
userunit_DATA = systemd/user/iccmatchd.service
systembus_DATA = systemd/system/org.iccmatch.Selector1.service
sessionbus_DATA = systemd/user/org.iccmatch.Selector1.service
dist_sysusers_DATA = systemd/sysusers/iccmatch.conf
dist_buspolicy_DATA = systemd/org.iccmatch.Selector1.conf
polkit_DATA = systemd/org.iccmatch.policy
dist_interface_DATA = schema/org.iccmatch.Selector1.xml

service_files = systemd/system/iccmatchd.service systemd/system/iccmatch-colord.service \
	systemd/system/iccmatch-queues.service systemd/system/iccmatch-queues.path \
	systemd/system/iccmatch-queues-changed.service \
	$(userunit_DATA) $(systembus_DATA) $(sessionbus_DATA) $(polkit_DATA)
systemd/%: systemd/%.in Makefile
	$(AM_V_GEN)$(MKDIR_P) $(@D) && \
	$(SED) -e 's|@bindir[@]|$(bindir)|' -e 's|@pkglibexecdir[@]|$(pkglibexecdir)|' \
		-e 's|@cupsroot[@]|$(CUPS_SERVERROOT)|' -e 's|@sysconfdir[@]|$(sysconfdir)|' \
		-e 's|@datadir[@]|$(datadir)|' $< >$@

# Documentation

nobase_dist_doc_DATA = README.md docs/administration.md docs/architecture.md docs/development.md \
	docs/dialog.png docs/documents.md docs/facts.md docs/how-to.md docs/matching.md docs/performance.md \
	docs/pictures.md docs/press.md docs/printing.md docs/programming.md docs/registry.md docs/window.md docs/window.png \
	docs/examples/assignments-dropin.csv docs/examples/iccmatchd.conf docs/examples/plan.rules \
	docs/examples/registry-dropin.json
dist_man_MANS = docs/man/iccmatch.1 docs/man/libiccmatch.3 docs/man/iccmatchd.conf.5 \
	docs/man/org.iccmatch.Selector1.5 docs/man/iccmatch-problems.7 docs/man/iccmatchd.8
if HAVE_CUPS
dist_man_MANS += docs/man/iccmatch-admin.8 docs/man/iccmatch-colord.8 docs/man/iccmatch-cups.8
endif

# Tests

include tests/sources.am

test_environment = ICCMATCH_BUILD=$(abs_builddir) PYTHONPATH=$(abs_srcdir)/tests PYTHONDONTWRITEBYTECODE=1

check-local: all $(check_PROGRAMS)
	$(test_environment) $(PYTHON) -m pytest -p no:cacheprovider -q -n $$(($$(nproc) + 1)) $(srcdir)/tests/integration $(PYTEST_FLAGS)

check-long:
	ICCMATCH_LONG=1 $(MAKE) check

check-systemd: dist
	$(srcdir)/tests/system/package $(distdir).tar.gz system-test/packages
	$(srcdir)/tests/system/boot $$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release) system-test/packages system-test

bench: all bench-client
	$(test_environment) $(PYTHON) $(srcdir)/tests/bench/bench.py $(BENCH_FLAGS)

screenshot: all
	$(test_environment) $(PYTHON) -m support.screenshot $(srcdir)/docs/window.png

lint_flags = -std=c11 -include $(abs_builddir)/config.h -I$(abs_builddir) -I$(abs_srcdir) -I$(abs_srcdir)/client/lib \
	$(path_flags) $(DEPENDENCY_CFLAGS:-I%=-isystem%)
print-lint-flags:
	$(info $(lint_flags) $(GTK_CFLAGS:-I%=-isystem%) $(VIPS_CFLAGS:-I%=-isystem%))

print-settings-lint-flags:
	$(info $(lint_flags) $(settings_flags))

.PHONY: bench check-long check-systemd print-lint-flags print-settings-lint-flags screenshot update-po

EXTRA_DIST = LICENSE bootstrap client/lib/libiccmatch.sym $(sql_files) $(service_files:=.in) debian tests \
	client/settings/data po docs/man/iccmatch-settings.1
CLEANFILES = $(BUILT_SOURCES) $(service_files) $(EXTRA_PROGRAMS) $(settings_products)

# tests/ is shipped whole, and a build inside the source tree leaves its products there.
dist-hook:
	find $(distdir)/tests \( -name '*.o' -o -name .deps -o -name .dirstamp -o -name __pycache__ \) \
		-prune -exec rm -rf {} +
