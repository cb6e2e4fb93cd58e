"""Uses the pages that pages.test wrote into the current folder."""

from browser import browse

PRINTED = "</script><!-- <b>bold</b>"


def expect(actual, expected):
    assert actual == expected, (actual, expected)


def check_tree(page):
    page.open("three.html")
    root = "#D0 > .node > .judgement"
    expect(page.style(root, "borderTopStyle"), "solid")
    assert page.evaluate(f"document.querySelector('{root}').offsetTop >"
                         "document.querySelector('#D0 .premises .judgement').offsetTop")

    page.point("[data-rule=Assign]")
    expect(page.texts("#source mark"), ["f := 1"])
    expect(page.texts("#place"), ["Assign: line 2, column 1"])
    expect(page.texts("#state td"), ["0", "1", "3", "3"])
    expect(page.texts("#state .changed"), ["1"])

    whole = len(page.texts(".judgement"))
    page.click("[data-rule=Assign]")
    expect(len(page.texts(".judgement")), whole - 1)
    page.press("Enter")
    expect(len(page.texts(".judgement")), whole)

    page.press("Tab")
    expect(page.texts("#place"), ["Const: line 2, column 6"])
    page.press("ArrowDown")
    page.press("ArrowRight")
    expect(page.texts("#state td"), ["1", "6", "3", "0"])
    page.press("ArrowUp")
    expect(page.evaluate("document.activeElement.closest('section').id"), "D1")

    page.click("#fold")
    expect(page.texts("[data-rule=Lookup]"), [])
    page.click("#unfold")
    assert page.texts("[data-rule=Lookup]")


def check_themes(page):
    page.open("three.html")
    colours = []
    for scheme in ["light", "dark"]:
        page.prefer(scheme)
        colours.append(page.style("body", "backgroundColor"))
    assert colours[0] != colours[1]
    page.click("#theme")
    expect(page.style("body", "backgroundColor"), colours[0])


def check_long_tree(page):
    page.open("thirty.html")
    assert page.evaluate("[...document.querySelectorAll('a')]"
                         ".every(link => document.querySelector(link.hash))")
    page.point("section:last-of-type > .node > .judgement")
    assert "265252859812191058636308480000000" in page.texts("#state td")


def check_trace(page):
    page.open("trace.html")
    redex = "#steps [aria-current] mark"
    # One assignment, two turns of nine steps, and five steps to leave the loop.
    expect(page.texts("#counter"), ["step 0 of 24"])
    expect(page.texts(redex), ["f := 1"])
    page.click("#next")
    expect(page.texts("#state .changed"), ["1"])
    page.press("ArrowRight")
    page.press("ArrowRight")
    expect(page.texts(redex), ["2 > 0"])
    page.click("#back")
    expect(page.texts(redex), ["n"])
    page.press("End")
    page.press("ArrowRight")
    expect(page.texts("#steps [aria-current] .math"), ["{f ↦ 2, n ↦ 0}"])
    page.press("Home")
    page.press("ArrowLeft")
    expect(page.texts("#counter"), ["step 0 of 24"])


def check_hostile_tree(page):
    page.open("hostile.html")
    assert PRINTED in page.texts("#output")[0]
    page.point(".stuck > .judgement")
    expect(page.texts("#source mark"), ["big / (αβ₁ - 1)"])
    assert "__proto__" in page.texts("#state th")


def check_hostile_trace(page):
    page.open("hostile-trace.html")
    page.click("#last")
    assert PRINTED in page.texts("#output")[0]
    assert "division by zero" in page.texts("#ending")[0]


with browse() as page:
    for check in [check_tree, check_themes, check_long_tree, check_trace, check_hostile_tree,
                  check_hostile_trace]:
        check(page)
        expect(page.texts("img"), [])
        page.check_clean()
