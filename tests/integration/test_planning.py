"""plan, and check on documents."""
import json

import pytest
from support import documents as d
from support import icc
from support.documents import REQUIRED, Pdf, datum, dpm, ppml
from support.world import NAME, SOURCE, names

PHONE = "[<</CIP4_ChannelType/Phone/CIP4_ChannelTypeDetails(%s)>>]"


@pytest.fixture
def shop(world):
    for name, finish in (("gloss", "gl"), ("plain", "no"), ("matte", "mt")):
        world.install(name, queue="press", finish=finish)
    world.install("grey", icc.profile("grey", icc.facts(queue="press", finish="mt"), space="GRAY"))
    world.write("rules", "ProductType=Body -> finish=matte\n")
    return world


def plan(world, data, *arguments, **options):
    return world.json("plan", world.write("job", data), *arguments, **options)["parts"]


def chosen(parts):
    return [name for part in parts for name in names(part["answer"]["matches"])]


@pytest.mark.parametrize("data", [d.booklet_pdf().data(), d.booklet_ppml()], ids=["pdf", "ppml"])
def test_a_booklet(shop, data):
    parts = plan(shop, data, "queue=press", "--rules", "rules", status=0)
    assert [
        (p["pages"], p["product_type"], p["side"], p["copies"]) for p in sorted(parts, key=lambda p: p["pages"])
    ] == [([1], "Cover", "Front", 2), ([2], "Cover", "Back", 2), ([3, 4, 5], "Body", None, 6)]
    assert chosen(parts) == ["gloss", "plain", "grey"]
    assert parts[0]["conditions"] == {"finish": "glossy", "queue": "press", "weight": "250"}
    assert parts[0]["metadata"] == {"CIP4/Production/Part/Side": "Front"}
    assert shop.json("check", "job", status=0)[0]["problems"] == []
    shop.run("plan", "job", "queue=press", "finish=satin", status=1)
    shop.run("plan", shop.write("job", Pdf().data()), "queue=press", status=3)


@pytest.mark.parametrize(
    "encoding", ["UTF-8", "UTF-16", "UTF-32", "ISO-8859-15", "windows-1252", "GB18030", "IBM500"]
)
def test_ppml_in_any_encoding_gives_the_model_of_pdf(shop, encoding):
    def model(data):
        result = shop.json("plan", shop.write("job", data), "--recipients")
        return [node["metadata"] for node in result["containers"] + result["parts"]]

    expected = model(d.booklet_pdf().data())
    assert (
        expected[-1]["CIP4/Production/ACME:Stock"] == "Büttenweiß"
        and expected[1]["CIP4/Recipient/UniqueId"] == "007"
    )
    assert model(d.booklet_ppml(encoding).encode(encoding)) == expected


def test_other_ways_of_writing_ppml(shop):
    secret = shop.write("secret", "Leaked")
    doctype = f'<!DOCTYPE PPML SYSTEM "{secret}" [<!ENTITY e SYSTEM "{secret}">]>'
    private = f'<PRIVATE_INFO><c:Root xmlns:c="{d.CIP4}"><c:Production><c:CopyCount> 2 </c:CopyCount></c:Production></c:Root></PRIVATE_INFO>'
    escaped = f'<METADATA><DATUM Key="CIP4:Root"><![CDATA[<Production xmlns="{d.CIP4}"><CopyCount>3</CopyCount></Production>]]></DATUM>'
    foreign = '<DATUM Key="CIP4:Root"><Production xmlns="urn:other"><CopyCount>9</CopyCount></Production></DATUM><DATUM Key="Note">a&e;</DATUM></METADATA>'
    (part,) = plan(
        shop,
        f'{doctype}<PPML><DOCUMENT_SET>{private}<DOCUMENT DocumentCopies="5">{escaped}{foreign}<PAGE/></DOCUMENT></DOCUMENT_SET></PPML>',
    )
    assert part["copies"] == 30 and part["metadata"]["Note"] == "a"


def test_precedence(shop):
    stock = {
        "MediaIntent": {"Coating": "/Gloss", "MediaColor": "/Navy", "Weight": 90.4},
        "ProductionIntent": {"PrintPreference": "/HighestQuality"},
    }
    leaves = [
        ("", (1, 1)),
        (dpm(Intent={"MediaIntent": {"Coating": "/Satin"}}), (2, 2)),
        ("/MediaType(Rag)" + dpm(Intent=stock | {"ProductType": "/Body"}), (3, 3)),
    ]
    shop.write(
        "rules",
        "CIP4_ProductType = /body => MediaFinish = “matte”\r\nMediaType=* -> paper=$value, weight=100 # why\r\n".encode(
            "utf-16"
        ),
    )
    parts = plan(
        shop, Pdf(3).parts(dpm(Intent=stock), leaves).data(), "--rules", "rules", "print-quality=draft"
    )
    common = {"color": "navy", "quality": "draft", "weight": "90.4"}
    assert [part["conditions"] for part in parts] == [
        common | {"finish": "glossy"},
        common | {"finish": "satin"},
        common | {"finish": "matte", "paper": "Rag", "weight": "100"},
    ]


def test_both_sides_links_and_grouping(shop):
    intent = icc.profile("intent")
    target = icc.profile_id((shop.profiles / "gloss.icc").read_bytes())
    shop.install("link", icc.link("link", [(icc.profile_id(intent), "a"), (target, "b")]))
    sheet = dpm(Intent={"MediaIntent": {"Coating": "/Gloss", "BackCoating": "/None"}})
    parts = plan(
        shop,
        Pdf(4).intent(intent).parts("", [(sheet, (1, 2)), (sheet, (3, 4))]).data(),
        "queue=press",
        status=0,
    )
    assert chosen([parts[0], parts[0]["back"]]) == ["gloss", "plain"] and names([parts[1]["link"]]) == ["link"]
    assert [line.split()[:2] for line in shop.run("plan", "job", "queue=press").stdout.splitlines()[1:]] == [
        ["1-4", "2"]
    ] * 2


def test_rule_errors_name_the_line(shop):
    job = shop.write("job", d.booklet_ppml())
    assert "line 2: expected" in shop.error(
        "plan", job, "--rules", shop.write("rules", "# c\nProductType=Cover")
    )
    assert "line 1: 'glosy'" in shop.error(
        "plan", job, "--rules", shop.write("rules", "Side=Back -> finish=glosy")
    )
    assert "recipient" in shop.error("plan", job, "--rules", shop.write("rules", "LastName=* -> paper=$value"))


def test_one_question_per_set_and_no_recipients(shop):
    def record(number):
        stock = {"MediaIntent": {"Coating": ("/Gloss", "/Matte")[number % 2]}}
        return "/CustomerName(Secret)" + dpm(
            Recipient={"Contact": {"Person": f"(Secret{number})"}}, Intent=stock
        ), (number, number)

    job = shop.write("job", Pdf(500).parts("", [record(number) for number in range(1, 501)]).data())
    service = shop.start()
    shop.spawn("dbus-monitor", "--system", f"destination={NAME}")
    shop.wait_for(lambda: "NameLost" in shop.log())
    results = [
        shop.run(*command, private=False, status=None)
        for command in (["plan", job], ["plan", job, "--json"], ["check", job])
    ]
    service.call("Rescan")
    shop.wait_for(lambda: "Rescan" in shop.log())
    assert shop.log().count("member=Select") == 4
    assert "Secret" not in shop.log() + "".join(result.stdout + result.stderr for result in results)
    assert "Secret500" in shop.run("plan", job, "--recipients", status=None).stdout


@pytest.mark.parametrize(
    "root, leaf, severity, finding",
    [
        (
            {"Metadata": {"Creator": "(x)"}},
            {},
            "error",
            "lacks the required property CIP4/Metadata/Conformance",
        ),
        ({}, {"Metadata": {"JobID": "(1)"}}, "error", "only at the root"),
        ({}, {"Production": {"Part": {"Side": "/Top"}}}, "error", "closed list"),
        ({}, {"Production": {"CopyCount": 0}}, "error", "positive integer"),
        ({}, {"Summary": {"Uniform": {"Black": "(yes)"}}}, "error", "must be a boolean"),
        ({"Summary": {"PageCount": 3}}, {}, "error", "PageCount is 3, but it has 2"),
        (
            {"Summary": {"RecipientCount": 2}},
            {"Recipient": {"UniqueId": "(1)"}},
            "error",
            "RecipientCount is 2",
        ),
        ({}, {"Recipient": {"Contact": {"Person": "(x)"}}}, "error", "no CIP4/Recipient/UniqueId"),
        (
            {"Metadata": REQUIRED | {"Sender": {"ComChannel": "[<</CIP4_ChannelType/Pigeon>>]"}}},
            {},
            "error",
            "closed list",
        ),
        ({"Metadata": REQUIRED | {"Sender": {"ComChannel": PHONE % "Tin"}}}, {}, "error", "ChannelTypeDetails"),
        ({"Metadata": REQUIRED | {"Sender": {"Address": {"CountryCode": "(UK)"}}}}, {}, "error", "ISO 3166-1"),
        ({"Metadata": REQUIRED | {"Managed": "[/A]", "NotUpdated": "[/A/B]"}}, {}, "error", "Managed does not"),
        ({}, {"Production": {"Part": {"Class": "(a+b)"}}}, "error", "not an XML name token"),
        ({}, {"Recipient": {"Uniqueld": "(1)"}}, "warning", "misspelt as 'Uniqueld'"),
        ({"Metadata": REQUIRED | {"Author": {"Person": {"Organisation": "(x)"}}}}, {}, "warning", "misspelt"),
        ({}, {"Production": {"Part": {"ProductType": "/PostCard"}}}, "warning", "misspelling of 'Postcard'"),
        ({}, {"Production": {"Part": {"ProductType": "(Cover)"}}}, "warning", "accepted as a string"),
    ],
)
def test_conformance(world, root, leaf, severity, finding):
    job = world.write("job", Pdf(2).parts(dpm(**{"Metadata": REQUIRED} | root), [(dpm(**leaf), (1, 2))]).data())
    problem = world.json("check", job, status=int(severity == "error"))[0]["problems"][0]
    assert problem["severity"] == severity and finding in problem["message"]


@pytest.mark.parametrize("last", [4, 5])
def test_uniform_recipients_and_other_sound_claims(world, last):
    sender = {"ComChannel": PHONE % "Mobile", "Address": {"CountryCode": "(GB)"}}
    metadata = REQUIRED | {"Sender": sender, "Managed": "[/A/B]", "NotUpdated": "[/B]"}
    root = dpm(
        Metadata=metadata,
        Summary={"UniformRecipientStructure": "true"},
        Production={"Part": {"Class": "(é-1.a)"}},
    )
    records = [(dpm(Recipient={"UniqueId": f"({pages[0]})"}), pages) for pages in ((1, 2), (3, last))]
    problems = world.json("check", world.write("job", Pdf(last).parts(root, records).data()))[0]["problems"]
    assert ["UniformRecipientStructure" in problem["message"] for problem in problems] == [True] * (last == 5)


@pytest.mark.parametrize("text", ["Bütten", r"B\374tten", r"\376\377\0B\0\374\0t\0t\0e\0n"])
def test_encodings_of_a_pdf_string(world, text):
    assert plan(world, Pdf().parts(f"/Stock({text})", (1, 1)).data())[0]["metadata"] == {"Stock": "Bütten"}


def test_ppml_metadata_as_attributes(world):
    level = f'<c:Production xmlns:c="{d.CIP4}" c:CopyCount="2" xml:lang="en"><c:Part ProductType="Cover"/></c:Production>'
    job = ppml(f'<DOCUMENT><METADATA><DATUM Key="CIP4:Root">{level}</DATUM></METADATA><PAGE/></DOCUMENT>')
    assert plan(world, job)[0]["metadata"] == {
        "CIP4/Production/CopyCount": 2,
        "CIP4/Production/Part/ProductType": "Cover",
    }


@pytest.mark.parametrize("linked", [True, False])
def test_overlapping_ranges(world, linked):
    data = Pdf(5).parts(dpm(Metadata=REQUIRED), [("", (1, 5)), ("", (2, 4))], linked).data()
    assert [part["pages"] for part in plan(world, data)] == [[1, 5], [2, 3, 4]]
    assert "overlap" in world.run("check", "job", status=1).stdout


def test_cycles_depth_and_malformed_xml(world):
    def deep(levels):
        return [("", deep(levels - 1))] if levels > 1 else (1, 1)

    looped, shared = Pdf().parts("", (1, 1)), Pdf()
    looped.put(looped.root, f"<</DParts[[{looped.root}]]>>")
    inner = shared.add()
    shared.put(inner, f"<</Again {inner}>>")
    for data, cause in [
        (looped.data(), f"cycle: the part in object {looped.root.split()[0]}"),
        (shared.parts(f"/A {inner}", (1, 1)).data(), "cycle through object"),
        (Pdf().parts("", deep(65)).data(), "limit of 64 levels"),
        (ppml("<a>" * 64 + "</a>" * 64), "line 3: the elements are nested past"),
        (ppml("<JOB>\n</DOCUMENT>"), "line 4, column 3"),
        (ppml("<JOB>")[:-9], "truncated"),
        ("<html/>", "not PPML"),
    ]:
        assert cause in world.error("plan", world.write("job", data))
    assert (
        len(plan(world, Pdf().parts("", deep(64)).data()))
        == len(plan(world, ppml("<a>" * 63 + "</a>" * 63 + f"<PAGE>{datum()}</PAGE>")))
        == 1
    )


def test_files_of_the_corpus(shop, corpus):
    folder = corpus / "documents"
    parts = plan(
        shop,
        (folder / "made-with-fop/fop-cover-body.pdf").read_bytes(),
        "queue=press",
        "--rules",
        SOURCE / "docs/examples/plan.rules",
        status=0,
    )
    assert [part["pages"] for part in parts] == [[1, 5], [2, 3, 4]] and chosen(parts) == ["gloss", "matte"]
    assert plan(shop, (folder / "made-with-fop/fop-pdfvt.pdf").read_bytes())[0]["product_type"] == "frontpages"
    assert [part["pages"] for part in plan(shop, (folder / "pdf/pdfvt1-pdflib.pdf").read_bytes())] == [[1]]
    assert "overlap" in json.dumps(shop.json("check", folder / "made-with-fop/fop-cover-body.pdf", status=1))
