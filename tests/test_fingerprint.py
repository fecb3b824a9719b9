import json
import subprocess
import sys

import pytest

from epitide import fingerprint
from epitide.fingerprint import code_hash, imported_by
from epitide.models import families
from epitide.workflow.run import Run

_FIT = "epitide.workflow.jobs.fit"


@pytest.fixture
def source(tmp_path, monkeypatch):
    """Writes a made-up Epitide, and gives the hash of its module `a`."""

    def forget():
        for each in vars(fingerprint).values():
            getattr(each, "cache_clear", lambda: None)()

    def hashed(**modules):
        for name, text in modules.items():
            (tmp_path / f"epitide/{name}.py").write_text(text)
        forget()
        return code_hash("epitide.a")

    (tmp_path / "epitide").mkdir()
    (tmp_path / "epitide/__init__.py").write_text(
        "if TYPE_CHECKING:\n    from epitide.b import late as late\n"
    )
    monkeypatch.setattr(fingerprint, "_SOURCE", tmp_path)
    yield hashed
    forget()


@pytest.mark.parametrize(
    "text",
    [
        "from epitide.b import x",
        "import epitide.b",
        "from . import b",
        "from .b import x",
        "from epitide import late",
        "def f():\n    from epitide.b import x",
        "class C:\n    def f(self):\n        with x:\n            from epitide import b",
        "try:\n    pass\nexcept OSError:\n    import os, epitide.b",
        "match x:\n    case 1:\n        if y:\n            pass\n        else:\n"
        "            from epitide.b import x",
    ],
)
def test_a_hash_follows_an_import_wherever_it_stands(source, text):
    first = source(a=text, b="x = 1", c="y = 1")
    assert source(c="y = 2") == first != source(b="x = 2")


@pytest.mark.parametrize("text", ["from epitide.bb import x", "def f():\n    import epitide.bb"])
def test_a_misspelt_import_is_an_error(source, text):
    with pytest.raises(ModuleNotFoundError, match=r"epitide\.bb"):
        source(a=text, b="")


@pytest.mark.parametrize("name", ["epitide.models.sier.model", "epitde.models.seir.model"])
def test_a_misspelt_name_is_an_error(name):
    with pytest.raises(ModuleNotFoundError, match=name):
        code_hash(_FIT, name)


_PRESETS = {
    each
    for name in families.names()
    for each in families.settings_of(name).model_construct().code()
}


def test_a_fit_depends_on_its_own_family_alone():
    presets = [each for each in _PRESETS if each.endswith(".preset")]
    packages = {each.removesuffix(".preset") for each in presets}
    for preset in presets:
        seen = {each.rpartition(".")[0] for each in imported_by(_FIT, preset)}
        assert seen & packages == {preset.removesuffix(".preset")}


def test_no_fit_depends_on_the_code_of_a_figure_or_of_the_reader():
    seen = imported_by(_FIT, "epitide.workflow.grid.replicate_batch", *_PRESETS)
    assert "epitide.kernels.runge_kutta" in seen
    assert not [each for each in seen if each.endswith((".figures", ".theme", "reader.source"))]


def test_a_fits_hash_covers_every_module_that_fitting_really_loads(tmp_path):
    """Modules that are imported by a computed name are listed by hand, and so could be missed."""
    run = Run({"scale": "test", "data": "simulated"})
    cell = run.studies["sampling_distribution"].grid.fit("poisson")
    program = f"""if True:
        import sys
        from epitide.datasets.settings import DataSet
        from epitide.datasets.simulated import simulated_tables
        entry = DataSet.model_validate_json({run.settings.data_sets["geneva"].model_dump_json()!r})
        tables, before = simulated_tables("geneva", entry), set(sys.modules)
        from {_FIT} import Fit, fit
        cell = Fit.model_validate_json({cell.model_dump_json()!r})
        data = cell.model.preset.assemble(tables, cell.view)
        fit(data, cell.model, cell.sampler, 1, "fit", 1)
        new = [sys.modules[each] for each in set(sys.modules) - before if "epitide." in each]
        import json; print(json.dumps([m.__name__ for m in new if not hasattr(m, "__path__")]))
    """
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, check=True)
    loaded = set(json.loads(done.stdout))
    assert "epitide.models.seir.model" in loaded
    assert loaded <= imported_by(_FIT, *cell.model.code())
