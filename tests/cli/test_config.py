from pathlib import Path

import pytest
from click.testing import CliRunner

from scriptnet.cli import main
from scriptnet.errors import UsageError

CONFIGS = Path(__file__).parents[2] / "configs"


def run(*arguments):
    return CliRunner().invoke(main, arguments)


@pytest.fixture
def settings():
    pytest.importorskip("uharfbuzz")
    from scriptnet.synthesis import settings

    return settings


def test_every_example_is_listed_with_its_command_and_can_be_printed():
    listed = [row.split()[:2] for row in run("config").stdout.splitlines() if not row.startswith("   ")]
    assert {name for _, name in listed} == {path.stem for path in CONFIGS.glob("*.yaml")}
    assert {command for command, _ in listed} == {"compare", "synth", "train"}
    assert run("config", "quick").stdout == (CONFIGS / "quick.yaml").read_text("utf-8")


@pytest.mark.parametrize("arguments", [("config", "quik"), ("train", "quik", "--output", "out")])
def test_a_wrong_name_lists_the_examples(arguments):
    done = run(*arguments)
    assert done.exit_code == 2
    assert "quik" in done.stderr and "quick" in done.stderr


def test_an_example_runs_by_name_unless_a_file_has_that_name(settings, tmp_path, monkeypatch):
    configs = []
    monkeypatch.setattr("scriptnet.synthesis.dataset.write_dataset", lambda config, _: configs.append(config))
    monkeypatch.chdir(tmp_path)
    Path("layouts").mkdir()
    Path("sample-pages").write_text("scripts: {Taml: 1}")
    for name in ("layouts", "configs/layouts.yaml", "sample-pages"):
        assert run("synth", name, "--output", "out").exit_code == 0
    assert configs[0] == configs[1] == settings.load(CONFIGS / "layouts.yaml", settings.SynthConfig)
    assert configs[2].scripts == {"Taml": 1}


def test_numbers_in_a_config_may_be_quoted(settings, tmp_path):
    (tmp_path / "c.yaml").write_text('version: "1"\nscripts: {Latn: "1.5"}\nwords: "3"\nplain: "true"')
    config = settings.load(tmp_path / "c.yaml", settings.SynthConfig)
    assert (config.version, config.scripts, config.words, config.plain) == (1, {"Latn": 1.5}, 3, True)


@pytest.mark.parametrize(
    ("text", "message"),
    [('version: "2"', "upgrade"), ("words: 3\nwords: 4", "line 3 gives 'words' a second")],
)
def test_a_config_that_would_be_misread_is_refused(settings, tmp_path, text, message):
    (tmp_path / "c.yaml").write_text(f"scripts: {{Latn: 1}}\n{text}")
    with pytest.raises(UsageError, match=message):
        settings.load(tmp_path / "c.yaml", settings.SynthConfig)


def test_an_installed_example_finds_the_users_files_in_the_working_folder(settings, tmp_path, monkeypatch):
    (installed := tmp_path.resolve() / "package" / "configs").mkdir(parents=True)
    (installed / "own.yaml").write_text("scripts: {Latn: 1}\nsources: {font_folders: [../my-fonts]}")
    monkeypatch.setattr(settings, "_INSTALLED_EXAMPLES", installed)
    monkeypatch.chdir(tmp_path)
    config = settings.load(installed / "own.yaml", settings.SynthConfig)
    assert config.sources.font_folders == (tmp_path.resolve() / "my-fonts",)
