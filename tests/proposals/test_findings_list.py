from calculations.report import Finding, Result
from proposals.templatetags.parts import findings_list


def test_a_findings_words_stay_text():
    finding = Finding("rounding", Result.QUERY, "<b>{0}</b>", "§1 & 2", ("<i>{}", "%s"))
    assert findings_list([finding]) == (
        '<ul class="part part-findings"><li><span class="part-tag is-query">Query</span> '
        "&lt;b&gt;{0}&lt;/b&gt; (§1 &amp; 2)<ul><li>&lt;i&gt;{}</li><li>%s</li></ul></li></ul>"
    )


def test_no_findings_make_no_list():
    assert findings_list([]) == findings_list(None) == ""
