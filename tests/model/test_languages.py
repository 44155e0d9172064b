import pytest

from georges_plugin.model.languages import detect_language, find_language


@pytest.mark.parametrize(
    ("code", "word", "text"),
    [
        ("fr", "de", "le gardien de la ville ne parle pas des livres qui sont dans une malle"),
        ("en", "the", "the keeper of the town does not speak of books that lie in a trunk"),
        ("de", "der", "der Hüter der Stadt spricht nicht von den Büchern in der Truhe"),
        ("pt", "de", "o guarda da cidade não fala dos livros que estão em uma arca"),
        ("es", "de", "el guardián de la ciudad no habla de los libros y del baúl"),
        ("it", "di", "il custode della città non parla di libri che sono nel baule"),
        ("nl", "de", "de bewaker van de stad spreekt niet van het boek in een kist"),
        ("la", "et", "custos urbis de libris qui in arca sunt non loquitur sed tacet et legit"),
    ],
)
def test_each_language_is_detected(code, word, text):
    language = detect_language(text.split())
    assert (language.code, language.anchor_word) == (code, word)
    assert find_language(language.tesseract_model) is language
