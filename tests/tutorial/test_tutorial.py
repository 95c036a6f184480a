from tests.tutorial.day import STEP, TUTORIAL, played


def test_each_command_of_the_tutorial_prints_what_the_page_shows(tmp_path, monkeypatch):
    text = TUTORIAL.read_text()
    assert sum(bool(step["command"]) for step in STEP.finditer(text)) == text.count(" $ ") > 10
    assert played(text, tmp_path, monkeypatch) == text, "run `python -m tests.tutorial`, and read the page again"
