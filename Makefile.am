ACLOCAL_AMFLAGS = -I m4
path_flags = -DBINDIR='"$(bindir)"' -DDATADIR='"$(datadir)"' -DSYSCONFDIR='"$(sysconfdir)"' \
	-DLOCALSTATEDIR='"$(localstatedir)"' -DFILTERDIR='"$(cupsfilterdir)"' -DPKGLIBEXECDIR='"$(pkglibexecdir)"'
AM_CPPFLAGS = -include $(top_builddir)/config.h -I$(top_srcdir) -I$(top_builddir) -I$(top_srcdir)/client/lib \
	$(path_flags) $(DEPENDENCY_CFLAGS)
AM_CFLAGS = -std=c11 -fvisibility=hidden $(WARNING_CFLAGS)
AM_LDFLAGS = -Wl,--as-needed
ARFLAGS = cr

bin_PROGRAMS = iccmatchd iccmatch
noinst_PROGRAMS = example-select
noinst_LIBRARIES = libask.a libcommon.a libdaemon.a libdocument.a
noinst_LTLIBRARIES = libcore.la libclient.la
lib_LTLIBRARIES = libiccmatch.la

# base/ and icc/. The part that the shared library needs depends on libsystemd alone.

libcore_la_SOURCES = \
	base/arena.c base/arena.h \
	base/clock.h \
	base/error.c base/error.h \
	base/macro.h \
	base/number.c base/number.h \
	base/pairs.c base/pairs.h \
	base/span.h \
	base/text.c base/text.h \
	base/value.c base/value.h \
	base/wire.c base/wire.h
libcore_la_LIBADD = $(SYSTEMD_LIBS) -lm

libcommon_a_SOURCES = \
	base/bitmap.h \
	base/buffer.c base/buffer.h \
	base/csv.c base/csv.h \
	base/encoding.c base/encoding.h \
	base/file.c base/file.h \
	base/hash.h \
	base/inflate.c base/inflate.h \
	base/json.c base/json.h \
	base/log.c base/log.h \
	base/map.c base/map.h \
	base/problem.c base/problem.h \
	base/watchdog.c base/watchdog.h \
	icc/colour-sum.c icc/colour-sum.h \
	icc/dict.c icc/dict.h \
	icc/evaluate.c icc/evaluate.h \
	icc/fitness.c icc/fitness.h \
	icc/id.c icc/id.h \
	icc/matrix-space.c icc/matrix-space.h \
	icc/profile.c icc/profile.h \
	icc/restricted.c icc/restricted.h \
	icc/sequence.c icc/sequence.h \
	icc/space.c icc/space.h \
	icc/table.c icc/table.h \
	icc/text.c icc/text.h \
	icc/writer.c icc/writer.h
COMMON_LIBS = libcommon.a libcore.la $(COMMON_DEPENDENCY_LIBS) $(LIBICONV)

# The daemon

libdaemon_a_SOURCES = \
	daemon/api/about.c \
	daemon/api/access.c daemon/api/access.h \
	daemon/api/assign.c \
	daemon/api/browse.c \
	daemon/api/call.c daemon/api/call.h \
	daemon/api/check.c \
	daemon/api/edit.c daemon/api/edit.h \
	daemon/api/ends.c daemon/api/ends.h \
	daemon/api/export.c \
	daemon/api/import.c \
	daemon/api/import-report.c daemon/api/import-report.h \
	daemon/api/reference.c daemon/api/reference.h \
	daemon/api/render.c daemon/api/render.h \
	daemon/api/select.c \
	daemon/api/values.c \
	daemon/bus/clients.c daemon/bus/clients.h \
	daemon/bus/interface.c daemon/bus/interface.h \
	daemon/bus/polkit.c daemon/bus/polkit.h \
	daemon/bus/requests.c daemon/bus/requests.h \
	daemon/bus/service.c daemon/bus/service.h \
	daemon/catalog/catalog.c daemon/catalog/catalog.h \
	daemon/catalog/indexer.c daemon/catalog/indexer.h \
	daemon/catalog/lineage.c daemon/catalog/lineage.h \
	daemon/catalog/rounds.c daemon/catalog/rounds.h \
	daemon/catalog/settings.c daemon/catalog/settings.h \
	daemon/facts/declared.c daemon/facts/declared.h \
	daemon/facts/fact.c daemon/facts/fact.h \
	daemon/facts/gather.c daemon/facts/gather.h \
	daemon/facts/statement.c daemon/facts/statement.h \
	daemon/infer/infer-media.c daemon/infer/infer-media.h \
	daemon/infer/infer-paper.c daemon/infer/infer-paper.h \
	daemon/infer/infer-printer.c daemon/infer/infer-printer.h \
	daemon/infer/infer-product.c daemon/infer/infer-product.h \
	daemon/infer/infer.c daemon/infer/infer.h \
	daemon/infer/measurements.c daemon/infer/measurements.h \
	daemon/infer/name.c daemon/infer/name.h \
	daemon/infer/named-space.c daemon/infer/named-space.h \
	daemon/infer/unread.c daemon/infer/unread.h \
	daemon/match/chain.c daemon/match/chain.h \
	daemon/match/choose.c daemon/match/choose.h \
	daemon/match/judge.c daemon/match/judge.h \
	daemon/match/propose.c daemon/match/propose.h \
	daemon/match/query.c daemon/match/query.h \
	daemon/match/search.c daemon/match/search.h \
	daemon/match/sieve.c daemon/match/sieve.h \
	daemon/match/step.c daemon/match/step.h \
	daemon/registry/alignment.c daemon/registry/alignment.h \
	daemon/registry/entry.c daemon/registry/entry.h \
	daemon/registry/fields.c daemon/registry/fields.h \
	daemon/registry/finish.c daemon/registry/finish.h \
	daemon/registry/outcome.h \
	daemon/registry/paper-fit.c daemon/registry/paper-fit.h \
	daemon/registry/paper-word.c daemon/registry/paper-word.h \
	daemon/registry/paper.c daemon/registry/paper.h \
	daemon/registry/pattern.c daemon/registry/pattern.h \
	daemon/registry/plain.c daemon/registry/plain.h \
	daemon/registry/printer.c daemon/registry/printer.h \
	daemon/registry/products.c daemon/registry/products.h \
	daemon/registry/registry-file.c daemon/registry/registry-file.h \
	daemon/registry/registry.c daemon/registry/registry.h \
	daemon/registry/series.c daemon/registry/series.h \
	daemon/registry/tokens.c daemon/registry/tokens.h \
	daemon/registry/vocabulary.c daemon/registry/vocabulary.h \
	daemon/scan/changes.c daemon/scan/changes.h \
	daemon/scan/mounts.c daemon/scan/mounts.h \
	daemon/scan/walk.c daemon/scan/walk.h \
	daemon/scan/watch.c daemon/scan/watch.h \
	daemon/scan/way.c daemon/scan/way.h \
	daemon/store/assignments.c daemon/store/assignments.h \
	daemon/store/csv-table.c daemon/store/csv-table.h \
	daemon/store/file-set.c daemon/store/file-set.h \
	daemon/store/index.c daemon/store/index.h \
	daemon/store/ledger-file.c daemon/store/ledger-file.h \
	daemon/store/ledger-writer.c daemon/store/ledger-writer.h \
	daemon/store/ledger.c daemon/store/ledger.h \
	daemon/store/lookup.c daemon/store/lookup.h \
	daemon/store/packing.c daemon/store/packing.h \
	daemon/store/places.c daemon/store/places.h \
	daemon/store/postings.c daemon/store/postings.h \
	daemon/store/record.c daemon/store/record.h \
	daemon/store/recovery.c daemon/store/recovery.h \
	daemon/store/seal.c daemon/store/seal.h \
	daemon/store/spaces.c daemon/store/spaces.h \
	daemon/store/sql.c daemon/store/sql.h \
	daemon/store/term-table.c daemon/store/term-table.h \
	daemon/store/terms.c daemon/store/terms.h
DAEMON_LIBS = libdaemon.a $(COMMON_LIBS) $(SQLITE_LIBS) $(JANSSON_LIBS)

iccmatchd_SOURCES = daemon/main.c
iccmatchd_LDADD = $(DAEMON_LIBS)

sql_files = schema/index.sql schema/assignments-1.sql schema/assignments-2.sql
BUILT_SOURCES = $(sql_files:=.h) iccmatch-registry
schema/%.sql.h: schema/%.sql
	$(AM_V_GEN)$(MKDIR_P) schema && $(SED) -e 's/ *--.*//' -e 's/.*/"&\\n"/' $< >$@

# Lets the daemon run from the build tree.
iccmatch-registry:
	$(AM_V_GEN)ln -sfn $(abs_top_srcdir)/registry $@

registrydir = $(pkgdatadir)/registry
dist_registry_DATA = registry/de-facto.json registry/icc.json registry/papers.json registry/print.json \
	registry/printers.json registry/products.json

# The library. The project's own programs link it statically, because they share its value type.

libclient_la_SOURCES = \
	client/lib/signals.h \
	client/lib/activation.c client/lib/activation.h \
	client/lib/call.c \
	client/lib/cleanup.h \
	client/lib/client.c \
	client/lib/connection.c \
	client/lib/events.c \
	client/lib/internal.h \
	client/lib/private-daemon.c client/lib/private-daemon.h \
	client/lib/reply.c \
	client/lib/request.c
libiccmatch_la_SOURCES =
libiccmatch_la_LIBADD = libclient.la libcore.la
libiccmatch_la_LDFLAGS = $(AM_LDFLAGS) -version-info 3:0:2 -no-undefined \
	-Wl,--version-script=$(srcdir)/client/lib/libiccmatch.sym
EXTRA_libiccmatch_la_DEPENDENCIES = client/lib/libiccmatch.sym
include_HEADERS = client/lib/iccmatch.h
pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = client/lib/libiccmatch.pc

libask_a_SOURCES = client/common/ask.c client/common/ask.h
CLIENT_LIBS = libask.a libclient.la $(COMMON_LIBS)

include client/document/sources.am

COLOUR_LIBS =
if HAVE_LCMS
noinst_LIBRARIES += libcolour.a
libcolour_a_SOURCES = \
	client/colour/engine.h \
	client/colour/figures.c client/colour/figures.h \
	client/colour/gamut.c client/colour/gamut.h \
	client/colour/intent.c client/colour/intent.h \
	client/colour/proof.c client/colour/proof.h \
	client/colour/slice.c client/colour/slice.h
COLOUR_LIBS += libcolour.a $(LCMS_LIBS)
endif

# Printing

PRINT_LIBS =
if HAVE_CUPS
noinst_LIBRARIES += libprint.a
libprint_a_SOURCES = \
	client/cups/colord-device.c client/cups/colord-device.h \
	client/cups/driver.c client/cups/driver.h \
	client/cups/filter-check.c client/cups/filter-check.h \
	client/cups/forecast.c client/cups/forecast.h \
	client/cups/form.c client/cups/form.h \
	client/cups/hook.c client/cups/hook.h \
	client/cups/ingredients.c client/cups/ingredients.h \
	client/cups/inquiry.c client/cups/inquiry.h \
	client/cups/job.c client/cups/job.h \
	client/cups/menu.c client/cups/menu.h \
	client/cups/offline.c client/cups/offline.h \
	client/cups/overview.c client/cups/overview.h \
	client/cups/paper.c client/cups/paper.h \
	client/cups/ppd.c client/cups/ppd.h \
	client/cups/question.c client/cups/question.h \
	client/cups/queue.c client/cups/queue.h \
	client/cups/queue-menu.c client/cups/queue-menu.h \
	client/cups/queue-write.c client/cups/queue-write.h \
	client/cups/recipe.c client/cups/recipe.h \
	client/cups/route.c client/cups/route.h \
	client/cups/server.c client/cups/server.h \
	client/cups/setup.c client/cups/setup.h \
	client/cups/survey.c client/cups/survey.h \
	client/cups/switch.c client/cups/switch.h
PRINT_LIBS += libinstall.a libprint.a $(CUPS_LIBS) $(COLOUR_LIBS)
printer_command_sources = \
	client/cli/dry-run.c client/cli/dry-run.h \
	client/cli/install.c \
	client/cli/intake-table.c client/cli/intake-table.h \
	client/cli/printer.c \
	client/cli/printer-overview.c client/cli/printer-overview.h \
	client/cli/queue-facts.c

cupsfilter_PROGRAMS = iccmatch-cups iccmatch-gs
pkglibexec_PROGRAMS = iccmatch-colord
iccmatch_cups_SOURCES = \
	client/cups/filter/main.c client/cups/filter/cups-log.h \
	client/cups/filter/chosen-paper.c client/cups/filter/chosen-paper.h \
	client/cups/filter/converted-mark.c client/cups/filter/converted-mark.h \
	client/cups/filter/drivers.c client/cups/filter/drivers.h \
	client/cups/filter/errand.c client/cups/filter/errand.h \
	client/cups/filter/ghostscript.c client/cups/filter/ghostscript.h \
	client/cups/filter/halftone.c client/cups/filter/halftone.h \
	client/cups/filter/hold.c client/cups/filter/hold.h \
	client/cups/filter/log-gate.c client/cups/filter/log-gate.h \
	client/cups/filter/orders.c client/cups/filter/orders.h \
	client/cups/filter/palette.c client/cups/filter/palette.h \
	client/cups/filter/pipeline.c client/cups/filter/pipeline.h \
	client/cups/filter/private-file.c client/cups/filter/private-file.h \
	client/cups/filter/raster.c client/cups/filter/raster.h \
	client/cups/filter/recolour.c client/cups/filter/recolour.h \
	client/cups/filter/rendering.c client/cups/filter/rendering.h \
	client/cups/filter/separations.c client/cups/filter/separations.h \
	client/cups/filter/spooled-job.c client/cups/filter/spooled-job.h \
	client/cups/filter/stand-in.c client/cups/filter/stand-in.h \
	client/cups/filter/stock-chain.c client/cups/filter/stock-chain.h
iccmatch_cups_LDADD = $(PRINT_LIBS) $(DOCUMENT_LIBS) $(CLIENT_LIBS)

iccmatch_gs_SOURCES = \
	client/cups/filter/stand-in-main.c \
	client/cups/filter/private-file.c client/cups/filter/private-file.h \
	client/cups/filter/stand-in.c client/cups/filter/stand-in.h
iccmatch_gs_LDADD = $(COMMON_LIBS)

iccmatch_colord_SOURCES = \
	client/colord/bridge.c \
	client/colord/mappings.c client/colord/mappings.h \
	client/colord/offers.c client/colord/offers.h \
	client/colord/publish.c client/colord/publish.h \
	client/colord/titled-copy.c client/colord/titled-copy.h
iccmatch_colord_LDADD = $(PRINT_LIBS) $(CLIENT_LIBS) $(SQLITE_LIBS)

include client/install/sources.am
else
printer_command_sources = client/cli/without-cups.c
endif

# The command line

iccmatch_SOURCES = \
	client/cli/assign.c \
	client/cli/check.c \
	client/cli/cli.h \
	client/cli/colours.c client/cli/colours.h \
	client/cli/describe.c \
	client/cli/exchange.c \
	client/cli/hints.c client/cli/hints.h \
	client/cli/links.c \
	client/cli/main.c \
	client/cli/output.c client/cli/output.h \
	$(plan_command_sources) \
	$(printer_command_sources) \
	client/cli/query.c \
	client/cli/service.c \
	client/cli/session.c client/cli/session.h \
	client/cli/source.c \
	client/cli/table.c client/cli/table.h \
	client/cli/tag.c \
	client/colord/mappings.c
iccmatch_LDADD = $(PRINT_LIBS) $(COLOUR_LIBS) $(DOCUMENT_LIBS) $(CLIENT_LIBS) $(SQLITE_LIBS)

completiondir = $(datadir)/bash-completion/completions
dist_completion_DATA = client/cli/completion/iccmatch

include client/settings/sources.am

# Examples

example_select_SOURCES = client/examples/select.c
example_select_LDADD = libiccmatch.la
if HAVE_GTK
noinst_PROGRAMS += iccmatch-dialog
iccmatch_dialog_SOURCES = client/examples/dialog.c
iccmatch_dialog_CPPFLAGS = $(AM_CPPFLAGS) $(GTK_CFLAGS:-I%=-isystem %)
iccmatch_dialog_LDADD = libiccmatch.la $(GTK_LIBS)
endif

examplesdir = $(docdir)/examples
dist_examples_DATA = client/examples/select.c client/examples/dialog.c client/examples/choose.py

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

nobase_dist_doc_DATA = README.md docs/administration.md docs/development.md docs/dialog.png docs/documents.md \
	docs/facts.md docs/how-to.md docs/matching.md docs/performance.md docs/printing.md docs/programming.md \
	docs/registry.md docs/window.md docs/window.png docs/examples/assignments-dropin.csv docs/examples/iccmatchd.conf docs/examples/plan.rules \
	docs/examples/registry-dropin.json
dist_man_MANS = docs/man/iccmatch.1 docs/man/libiccmatch.3 docs/man/iccmatchd.conf.5 \
	docs/man/org.iccmatch.Selector1.5 docs/man/iccmatchd.8

# Tests

check_PROGRAMS = test-unit test-host test-replay
test_host_SOURCES = tests/unit/host.c
test_host_LDADD = libclient.la libcore.la
test_unit_SOURCES = tests/unit/main.c tests/unit/unit.h tests/unit/base.c tests/unit/facts.c tests/unit/store.c
test_unit_CPPFLAGS = $(AM_CPPFLAGS) $(CMOCKA_CFLAGS)
test_unit_LDADD = $(DAEMON_LIBS) $(CMOCKA_LIBS)

fuzz_sources = tests/fuzz/targets.c tests/fuzz/targets.h
fuzz_libs = $(PRINT_LIBS) $(DOCUMENT_LIBS) libask.a libclient.la $(DAEMON_LIBS)
test_replay_SOURCES = tests/fuzz/replay.c $(fuzz_sources) base/arena.c
test_replay_CPPFLAGS = $(AM_CPPFLAGS) -DARENA_CHUNK_SIZE=0
test_replay_LDFLAGS = $(AM_LDFLAGS) -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=free
test_replay_LDADD = $(fuzz_libs)

EXTRA_PROGRAMS = fuzzer bench-client
fuzzer_SOURCES = tests/fuzz/fuzzer.c $(fuzz_sources)
fuzzer_LDFLAGS = $(AM_LDFLAGS) -XCClinker -fsanitize=fuzzer
fuzzer_LDADD = $(fuzz_libs)
bench_client_SOURCES = tests/bench/client.c
bench_client_LDADD = libcore.la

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
	$(info $(lint_flags) $(GTK_CFLAGS:-I%=-isystem%))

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
