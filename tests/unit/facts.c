/* Tests how an asked printer, paper or weight compares with a stated one, on the shipped registry. */
#include "daemon/registry/entry.h"
#include "tests/unit/unit.h"

typedef struct ComparisonCase {
    const char *asked;
    const char *stated;
    Outcome outcome;
} ComparisonCase;

static Registry *registry;

static void assert_outcomes(const char *name, const ComparisonCase cases[], size_t count) {
    _cleanup_(arena_done) Arena arena = {0};
    const RegistryEntry *entry = registry_find(registry, &arena, name);

    for (size_t i = 0; i < count; i++) {
        ParsedValue asked = entry_parse_value(registry, &arena, entry, cases[i].asked);
        ParsedValue stated = entry_parse_value(registry, &arena, entry, cases[i].stated);

        Outcome outcome = entry_compare(entry, &asked, stated.normal).outcome;
        if (outcome != cases[i].outcome)
            fail_msg("'%s' (%s) against '%s' (%s) gives %s", cases[i].asked, asked.normal, cases[i].stated,
                     stated.normal, outcome_name(outcome));
    }
}

static void printers_compare_as_people_type_them(void **state) {
    static const ComparisonCase cases[] = {
        {"Epson SureColor SC-P900", "p900", OUTCOME_EQUAL},
        {"EPSON_SC_P900_Series", "Epson SCP 900", OUTCOME_EQUAL},
        {"Epson 3880", "Epson Stylus Pro 3880", OUTCOME_EQUAL},
        {"Canon imagePROGRAF PRO-1000", "pro1000", OUTCOME_EQUAL},
        {"HP Color LaserJet 2500, hpcups 3.22", "Hewlett-Packard CLJ 2500", OUTCOME_EQUAL},
        {"HP DesignJet Z9+", "HP Z9", OUTCOME_EQUAL},
        {"HP Color LaserJet 5", "HP LaserJet 5", OUTCOME_NEAR},
        {"Dai Nippon Printing DS620", "DNP DS620", OUTCOME_EQUAL},
        {"Mitsubishi CP-D90", "CPD90", OUTCOME_EQUAL},
        {"Epson Stylus Color 900", "Epson Stylus Photo 900", OUTCOME_CONFLICT},
        {"Epson XP-2200", "Epson Stylus Photo 2200", OUTCOME_CONFLICT},
        {"Canon Pro9500", "Canon Pro9500mk2", OUTCOME_CONFLICT},
        {"Example Inkjet", "example inkjet", OUTCOME_EQUAL},
        {"Canon Pro9000 Mark II", "Canon 9000II", OUTCOME_EQUAL},
        {"Acme Jet-100", "ACME Jet 100", OUTCOME_EQUAL},
        {"Canon PRO-100", "Canon PRO-100S", OUTCOME_NEAR},
        {"Epson", "Epson SC-P900", OUTCOME_NEAR},
        {"Epson P900", "Epson", OUTCOME_UNSTATED},
        {"p900", "Epson SC-P9000", OUTCOME_CONFLICT},
        {"Epson XP-900", "Epson SC-P900", OUTCOME_CONFLICT},
        {"Epson Stylus Photo 900", "Epson SC-P900", OUTCOME_CONFLICT},
        {"Canon PRO-4000", "Epson Stylus Pro 4000", OUTCOME_CONFLICT},
        {"HP DeskJet 2500", "HP LaserJet 2500", OUTCOME_CONFLICT},
        {"Acme Jet 100", "Bolt Jet 100", OUTCOME_CONFLICT},
        {"Acme P900", "Epson P900", OUTCOME_CONFLICT},
        {"Printer A", "Printer B", OUTCOME_CONFLICT},
        {"Canon PRO-100", "Canon iP100", OUTCOME_CONFLICT},
        {"Press 1 Printer North", "Press 1 Printer South", OUTCOME_CONFLICT},
        {"Acme, North", "Acme, South", OUTCOME_CONFLICT},
        {"Epson P900 (left)", "Epson P900 (right)", OUTCOME_CONFLICT},
    };

    (void)state;
    assert_outcomes(NAME_PRINTER, cases, ELEMENTSOF(cases));
}

static void papers_compare_by_their_words(void **state) {
    static const ComparisonCase cases[] = {
        {"photo rag", "Hahnemühle PhotoRag 308", OUTCOME_EQUAL},
        {"Hahnemuehle Photo Rag 308 g/m²", "HFA PHOTORAG 308", OUTCOME_EQUAL},
        {"Premium Lustre Photo Paper", "Premium Luster", OUTCOME_EQUAL},
        {"FA Baryta", "Fine Art Baryta", OUTCOME_EQUAL},
        {"Premium Photo Paper Glossy", "Epson PGPP", OUTCOME_EQUAL},
        {"Moab Lasal Photo Gloss 270", "MOAB Lasal Gloss", OUTCOME_EQUAL},
        {"Red River 75lb Arctic Polar Luster", "RR APLuster", OUTCOME_EQUAL},
        {"Albrecht Dürer", "Albrecht Duerer", OUTCOME_EQUAL},
        {"Canon PT-101", "Photo Paper Pro Platinum", OUTCOME_EQUAL},
        {"PT-101", "Pro Platinum 300", OUTCOME_EQUAL},
        {"Oyster", "PermaJet Oyster 271", OUTCOME_EQUAL},
        {"Photo Rag® 308 g/m² 100% Cotton 13x19 25 sheets", "Photo Rag 308", OUTCOME_EQUAL},
        {"Photo Rag Baryta", "Photo Rag Baryta Studio2", OUTCOME_CONFLICT},
        {"Photo Rag Baryta", "Photo Rag Baryta Kitchen", OUTCOME_NEAR},
        {"Kodak Premium Luster", "Premium Luster", OUTCOME_CONFLICT},
        {"Baryta", "Photo Rag Baryta", OUTCOME_NEAR},
        {"Sihl Masterclass Smooth Cotton", "Sihl MSC", OUTCOME_NEAR},
        {"Sihl Masterclass Smooth Cotton", "Sihl Mstrcls Smth Cotton", OUTCOME_NEAR},
        {"Tecco Vellora Matte Canvas", "Tecco Vellora", OUTCOME_NEAR},
        {"Tecco Vellora Matte", "Tecco Velora Matte", OUTCOME_NEAR},
        {"Premium Luster", "Luster", OUTCOME_UNSTATED},
        {"Tecco Vellora Matte", "Tecco Vellora Gloss", OUTCOME_CONFLICT},
        {"Tecco Vellora Matte", "Tecco Vellora Matte Duo", OUTCOME_CONFLICT},
        {"Premium Glossy Photo Paper", "Photo Paper Glossy", OUTCOME_CONFLICT},
        {"Hahnemühle Photo Glossy", "Photo Paper Glossy", OUTCOME_CONFLICT},
        {"Legacy Baryta", "Legacy Baryta II", OUTCOME_CONFLICT},
        {"Photo Rag", "Photo Rag Baryta", OUTCOME_CONFLICT},
        {"Canson", "Canson Platine", OUTCOME_NEAR},
        {"Photo Rag Baryta", "Photo Rag", OUTCOME_CONFLICT},
        {"Photo Rag 188", "Photo Rag 308", OUTCOME_CONFLICT},
        {"Premium Glossy", "Premium Semigloss", OUTCOME_CONFLICT},
        {"Canson Baryta", "Ilford Baryta", OUTCOME_CONFLICT},
        {"Stock 12", "Stock 13", OUTCOME_CONFLICT},
        {"和紙", "洋紙", OUTCOME_CONFLICT},
    };

    (void)state;
    assert_outcomes(NAME_PAPER, cases, ELEMENTSOF(cases));
}

static void weights_are_near_within_a_tenth(void **state) {
    static const ComparisonCase cases[] = {
        {"200 gsm", "2e2", OUTCOME_EQUAL}, {"200", "220", OUTCOME_NEAR},       {"200", "180", OUTCOME_NEAR},
        {"200", "221", OUTCOME_CONFLICT},  {"200", "heavy", OUTCOME_CONFLICT},
    };

    (void)state;
    assert_outcomes(NAME_WEIGHT, cases, ELEMENTSOF(cases));
}

int run_facts_tests(const char *registry_folder) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(printers_compare_as_people_type_them),
        cmocka_unit_test(papers_compare_by_their_words),
        cmocka_unit_test(weights_are_near_within_a_tenth),
    };

    Error err;
    if (registry_load(registry_folder, &(Strings){0}, &registry, &err) < 0)
        return 1;

    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    registry_free(registry);
    return failures;
}
