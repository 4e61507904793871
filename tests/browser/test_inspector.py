import pytest

NOTICED_AS = {
    "inline-style": "Content Security Policy",
    "missing-file": "status of 404",
    "script-error": "noSuchFunction",
    "unlabelled": "label at <input>",
    "faint": "color-contrast",
    "wide": "scrolls sideways",
}


@pytest.mark.urls("tests.browser.faulty_site")
def test_each_kind_of_fault_is_noticed(visit, inspector):
    visitor = visit()
    visitor.open("/faulty/none/")
    assert inspector.problems == []
    for fault, words in NOTICED_AS.items():
        visitor.open(f"/faulty/{fault}/")
        (problem,) = inspector.problems
        assert words in problem
        inspector.problems.clear()
