import pytest

from georges_plugin import GeorgesError, Triple, load_settings
from material import load, reported


def test_the_file_applies_and_flags_override_it(georges, book, out):
    (book.parent / "georges.toml").write_text(
        'base-url = "https://library.example/{document}"\nmethod = "approx1x1"\nflatten = true\n'
    )
    georges("run", book, "-o", out, "--method", "approx2x3")
    report = load(out / "report.json")
    assert (report["base_url"], report["additions"]["flatten"]) == (
        "https://library.example/book",
        True,
    )
    assert reported(out)["page-1"]["method"] == "approx2x3"
    georges("run", book, "-o", out, "--triple", ".2,.7,1")
    assert not load(out / "report.json")["additions"]["flatten"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_values(book, encoding):
    text = 'casebase = "é.sqlite"\r\nocr = "alto"\r\ntriple = [0.2, 0.7, 1]\r\ntimeout = 5\r\n'
    (book.parent / "georges.toml").write_text(text, encoding)
    settings = load_settings(book / "page-1.jpg")
    assert (settings.casebase, settings.ocr) == (book.parent / "é.sqlite", book / "alto")
    assert (settings.triple, settings.timeout) == (Triple(0.2, 0.7, 1), 5)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('metod = "combined"', "unknown key 'metod'; did you mean 'method'"),
        ('jobs = "two"', "'jobs' cannot be 'two'"),
        ("jobs = true", "'jobs' cannot be True"),
        ('method = "best"', "unknown method"),
        ("triple = [1, 2]", "three numbers"),
        ("allow-downloads = true", "only be given on the command line"),
        ("lang = fr", "not valid TOML"),
        pytest.param("lang = " + "[" * 5000 + "]" * 5000, "nested too deeply", id="deep"),
        pytest.param("lang" + ".a" * 3000 + " = 1", "cannot hold a table", id="deep keys"),
        pytest.param("jobs = " + "9" * 5000, "too large", id="long number"),
        pytest.param("lang = 0x" + "f" * 5000, "number beyond", id="long hexadecimal"),
        pytest.param("#" * 200_000, "over the limit", id="large"),
        ("timeout = inf", "number beyond"),
        ('ocr = "a\\u0000"', "NUL"),
    ],
)
def test_faults_are_named(book, text, message):
    (book / "georges.toml").write_text(text)
    with pytest.raises(GeorgesError, match=message) as caught:
        load_settings(book)
    assert "georges.toml" in str(caught.value)
