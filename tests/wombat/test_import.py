"""`windsim import wombat`, on small libraries that are made up here."""

import copy

import pandas as pd
import pytest
import yaml
from farms import hours_of, mean

import windsim

CREW = {"day_rate": 100, "n_day_rate": 2, "hourly_rate": 30, "n_hourly_rate": 1}
VESSEL = {
    "equipment_rate": 1000,
    "speed": 20,
    "n_crews": 1,
    "crew": CREW,
    "max_windspeed_transport": 99,
    "max_windspeed_repair": 99,
}
ALL_YEAR = {"strategy": "scheduled", "onsite": True, "start_year": 2000, "end_year": 2009}
ON_REQUEST = {"strategy": "requests", "strategy_threshold": 1, "charter_days": 5}
NO_TASK = {"time": 0, "materials": 0, "service_equipment": "CTV", "frequency": 0}


def failure(description, scale, equipment="CTV", **keys):
    usual = {"shape": 1, "time": 6, "materials": 500, "operation_reduction": 1, "level": 1}
    return (
        {"description": description, "scale": scale, "service_equipment": equipment} | usual | keys
    )


LIBRARY = {
    "project/config/base.yaml": {
        "name": "Two strings",
        "layout": "layout.csv",
        "weather": "weather.csv",
        "service_equipment": [["ctv.yaml", 2], "crane.yaml"],
        "workday_start": 7,
        "workday_end": 19,
        "start_year": 2002,
        "end_year": 2002,
        "project_capacity": 10,
        "port_distance": 40,
        "inflation_rate": 0,
        "fixed_costs": "fixed.yaml",
        "port": "port.yaml",
        "colour": "blue",
    },
    "project/config/fixed.yaml": {"labor": 5, "brokers_fee": 1, "storm_coverage": 2},
    "project/port/port.yaml": {
        "name": "Quay",
        "tugboats": ["tug.yaml"],
        "crew": CREW,
        "max_operations": 2,
        "site_distance": 50,
        "monthly_fee": 100,
    },
    "project/plant/layout.csv": (
        "id,substation_id,name,type,string,order,subassembly,upstream_cable,latitude\n"
        "S,S,S,substation,,,station.yaml,cable.yaml,0\n"
        + "".join(
            f"T{s}{n},S,=T{s}{n},turbine,{s},{n},mill.yaml,cable.yaml,0\n"
            for s, n in ((1, 1), (0, 0), (0, 2), (0, 1), (1, 0))
        )
    ),
    "vessels/ctv.yaml": VESSEL
    | ALL_YEAR
    | {"name": "CTV", "capability": "CTV", "max_waveheight_repair": 1.5},
    "vessels/crane.yaml": VESSEL
    | ON_REQUEST
    | {"name": "Crane", "capability": ["LCN", "CAB"], "strategy_threshold": 2}
    | {"non_operational_start": "11/1", "non_operational_end": "2/28"},
    "vessels/tug.yaml": VESSEL
    | ON_REQUEST
    | {"name": "Tug", "capability": "TOW", "tow_speed": 5, "unmoor_hours": 2},
    "turbines/curve.csv": "windspeed_ms,power_kw\n0,0\n4,100\n12,2000\n25,2000\n26,0\n",
    "turbines/mill.yaml": {
        "capacity_kw": 2000,
        "capex_kw": 1500,
        "power_curve": {"file": "curve.csv", "bin_width": 0.5},
        "drive": {
            "name": "drive",
            "maintenance": [NO_TASK | {"description": "Oil", "time": 4, "frequency": 91}],
            "failures": [
                failure("Reset", 0.1, operation_reduction=0.25),
                failure("Reset", 0.5, ["CTV", "LCN"], operation_reduction=0),
                failure("New drive", 2, "TOW", materials=0.1, replacement=True, level=4),
                failure("n/a", 0, shape=0),
            ],
        },
    },
    "substations/station.yaml": {
        "capacity_kw": 10000,
        "capex_kw": 100,
        "transformer": {"name": "transformer", "maintenance": [], "failures": [failure("Trip", 3)]},
    },
    "cables/cable.yaml": {
        "name": "cable",
        "maintenance": [NO_TASK],
        "failures": [failure("Cut", 40, "CAB")],
    },
}
HOURS = pd.date_range("2001-12-01", "2003-01-31", freq="h")
WEATHER = pd.DataFrame({"datetime": HOURS, "windspeed": 12.0, "waveheight": 1.0})
LIBRARY["weather/weather.csv"] = WEATHER.to_csv(index=False, date_format="%m/%d/%Y %H:%M")


def edited(library, file, old, new):
    given = library[file]
    text = yaml.safe_dump(given, sort_keys=False) if isinstance(given, dict) else given
    assert old in text
    return library | {file: text.replace(old, new, 1)}


@pytest.fixture
def library():
    return copy.deepcopy(LIBRARY)


@pytest.fixture
def convert(cli, tmp_path):
    """Writes a library, and gives the exit status and all that the import printed."""

    def run(files, *flags, configuration="base"):
        for name, content in files.items():
            (path := tmp_path / "library" / name).parent.mkdir(parents=True, exist_ok=True)
            text = (
                yaml.safe_dump(content, sort_keys=False) if isinstance(content, dict) else content
            )
            path.write_bytes(text.encode() if isinstance(text, str) else text)
        line = ("import", "wombat", tmp_path / "library", configuration, "--out", tmp_path / "out")
        status, out, err = cli(*line, *flags)
        return status, " ".join((out + err).split())

    return run


@pytest.fixture
def imported(convert, tmp_path):
    def load(files, *flags):
        status, printed = convert(files, *flags)
        assert status == 0, printed
        return windsim.load_scenario(tmp_path / "out/scenario.yaml")

    return load


def test_each_key_finds_its_place(imported, library):
    scenario = imported(library, "--price", 55)
    parts, crews = scenario.turbines["mill"].components, scenario.crews
    assert [(name, part.output_when_failed) for name, part in parts.items()] == [
        ("reset", 0.75),
        ("reset_2", 1),
        ("new_drive", 0),
    ]
    new = parts["new_drive"].corrective
    assert (new.cost, new.crew, new.priority, new.renews) == (
        300_000,
        "port",
        -4,
        ("reset", "reset_2"),
    )
    assert parts["reset_2"].corrective.crews == ("ctv", "crane")
    assert (crews["ctv"].count, crews["ctv"].day_rate, crews["ctv"].max_wave) == (2, 1200, 1.5)
    assert crews["ctv"].sailing.max_wave is None and crews["crane"].closed == ("11-01 to 02-28",)
    assert crews["crane"].charter.fixed and crews["crane"].charter.after_jobs == 2
    port = crews["port"].port
    assert (port.tug, port.berths, port.distance, port.yearly_fee) == ("tug", 2, 50_000, 1200)
    assert {name: cost.per_kw_year for name, cost in scenario.fixed_costs.items()} == {
        "brokers_fee": 1,
        "storm_coverage": 2,
        "labor": 5,
    }
    assert scenario.sites["farm"].grid["cable_cut"].strings == 3 and scenario.market.price == 55


def test_the_scenario_runs_and_its_turbines_are_numbered_along_their_strings(
    imported, library, tmp_path
):
    results = windsim.run(imported(library), replications=1)
    assert mean(results, "cost_fixed") == pytest.approx(8 * 10_000 * 365 / 365.25)
    assert hours_of(results, "order", component="oil", turbine=1) == [
        24 * 91 * n for n in (1, 2, 3, 4)
    ]
    numbers = pd.read_csv(tmp_path / "out/turbines.csv")
    assert numbers["id"].tolist() == ["T00", "T01", "T02", "T10", "T11"]
    assert not numbers["name"].str.startswith("=").any()


def test_what_is_dropped_or_may_surprise_is_printed_and_kept(convert, library, tmp_path):
    _, printed = convert(library)
    kept = " ".join((tmp_path / "out/scenario.yaml").read_text("utf-8").replace("#", "").split())
    for words in (
        "`colour`",
        "`latitude`",
        "`crew.hourly_rate`",
        "`bin_width`",
        "--price",
        "full output",
    ):
        assert words in printed and words in kept


def test_the_forms_of_other_versions_give_the_same_scenario(imported, library):
    newest = imported(library)
    drive, keys = library["turbines/mill.yaml"]["drive"], library["project/config/base.yaml"]
    drive["failures"] = dict(enumerate(drive["failures"], 1))
    layout = library["project/plant/layout.csv"]
    for word in ("type,", "substation,", "turbine,"):
        layout = layout.replace(f",{word}", ",")
    library["project/plant/layout.csv"] = "\ufeff" + layout.replace("mill.yaml", "mill")
    keys["turbines"] = {"mill": library.pop("turbines/mill.yaml")}
    keys["service_equipment"][0] = [2, "ctv.yaml"]
    keys["weather"], library["weather/weather.pqt"] = "weather.pqt", WEATHER.to_parquet()
    assert imported(library).model_dump() == newest.model_dump()


def test_each_type_of_turbine_becomes_a_site(imported, library):
    library["turbines/other.yaml"] = library["turbines/mill.yaml"]
    layout = library["project/plant/layout.csv"]
    library["project/plant/layout.csv"] = layout.replace("1,0,mill", "1,0,other").replace(
        "1,1,mill", "1,1,other"
    )
    sites = imported(library).sites
    assert {name: site.count for name, site in sites.items()} == {"mill": 3, "other": 2}
    assert [sites["mill"].grid[f"cable_t0{n}_cut"].turbines for n in range(3)] == [None, "2-3", "3"]


def test_seasonal_hire_and_a_downtime_threshold(imported, library):
    summer = {"onsite": False, "start_month": 6, "start_day": 5, "end_month": 7, "end_day": 20}
    library["vessels/ctv.yaml"] |= summer
    library["vessels/crane.yaml"] |= {"strategy": "downtime", "strategy_threshold": 0.9}
    crews = imported(library).crews
    assert crews["ctv"].charter.dates == ("06-05 to 07-20",)
    assert crews["crane"].charter.after_downtime == 0.1


@pytest.mark.parametrize(
    ("file", "old", "new", "words"),
    [
        ("vessels/ctv.yaml", "speed: 20", "speed: fast", ["ctv.yaml:2", "speed"]),
        ("vessels/ctv.yaml", "capability: CTV", "capability: BOAT", ["ctv.yaml", "capability"]),
        ("vessels/tug.yaml", "tow_speed: 5", "tow_speed: 0", ["tug.yaml", "tow_speed"]),
        ("vessels/crane.yaml", "11/1", "31/31", ["crane.yaml", "non_operational_start"]),
        ("turbines/mill.yaml", "scale: 0.1", "scale: -1", ["mill.yaml", "drive.failures[0].scale"]),
        ("turbines/mill.yaml", "curve.csv", "curv.csv", ["power_curve.file", "'curve.csv'"]),
        ("turbines/mill.yaml", "capex_kw: 1500\n", "", ["mill.yaml", "`capex_kw`"]),
        ("cables/cable.yaml", "CAB", "DSV", ["cable.yaml", "failures", "needs DSV"]),
        (
            "project/config/base.yaml",
            "crane.yaml",
            "crame.yaml",
            ["service_equipment", "'crane.yaml'"],
        ),
        ("project/config/base.yaml", "end_year: 2002", "end_year: 2009", ["end_year", "2003"]),
        ("project/config/base.yaml", "capacity: 10", "capacity: 12", ["project_capacity", "10 MW"]),
        ("project/config/base.yaml", "layout: layout.csv\n", "", ["base.yaml", "layout"]),
        ("project/config/fixed.yaml", "labor: 5", "labor: much", ["fixed.yaml:1", "labor"]),
        ("project/plant/layout.csv", "T00,S,", "T00,Z,", ["layout.csv:4", "substation_id"]),
        ("project/plant/layout.csv", "0,0,mill", "0,0,mil", ["layout.csv:4", "'mill.yaml'"]),
        ("weather/weather.csv", "windspeed", "wind", ["weather.csv", "windspeed"]),
    ],
)
def test_a_broken_library_is_named_by_file_and_key(
    convert, library, tmp_path, file, old, new, words
):
    status, printed = convert(edited(library, file, old, new))
    assert status == 2 and all(word in printed for word in words), printed
    assert not (tmp_path / "out").exists()


def test_an_unknown_configuration_or_library(convert, library, cli, tmp_path):
    assert "did you mean 'base'" in convert(library, configuration="bas")[1]
    assert (
        "no WOMBAT library" in cli("import", "wombat", tmp_path, "base", "--out", tmp_path / "x")[2]
    )


def test_a_packaged_library_is_found_by_its_name(convert, library, cli, tmp_path, monkeypatch):
    convert({f"corewind/{name}": content for name, content in library.items()})
    monkeypatch.syspath_prepend(tmp_path)
    assert cli("import", "wombat", "COREWIND", "base", "--out", tmp_path / "out")[0] == 0


@pytest.mark.parametrize(
    ("file", "old", "new", "words"),
    [
        ("weather/weather.csv", "waveheight", "Hs", ["no wave limit applies", "`Hs`"]),
        ("cables/cable.yaml", "reduction: 1", "reduction: 0.5", ["cuts off nothing unless"]),
        (
            "vessels/ctv.yaml",
            "n_crews: 1",
            "n_crews: 3\ncharter_days: 4",
            ["`n_crews`", "`charter_days`"],
        ),
        ("vessels/ctv.yaml", " day_rate", " dayrate", ["`crew.dayrate`"]),
        ("vessels/ctv.yaml", "start_year: 2000", "start_year: 2005", ["after the run does"]),
    ],
)
def test_nothing_is_left_out_in_silence(convert, library, file, old, new, words):
    status, printed = convert(edited(library, file, old, new))
    assert status == 0 and all(word in printed for word in words), printed


def test_no_service_falls_on_the_runs_first_day(imported, library):
    library["project/config/base.yaml"]["maintenance_start"] = "1/1/2002"
    assert str(imported(library).turbines["mill"].services["oil"].first.date()) == "2002-04-02"


def test_a_run_into_the_imports_folder_does_not_replace_the_scenario(convert, library, cli):
    convert(library)
    assert cli("run", "out", "--out", "out").status == 2


def test_an_edited_scenario_is_not_overwritten(convert, library, tmp_path):
    assert convert(library)[0] == convert(library)[0] == 0
    (tmp_path / "out/scenario.yaml").write_text("mine")
    status, printed = convert(library)
    assert status == 2 and "scenario.yaml" in printed
    assert (tmp_path / "out/scenario.yaml").read_text() == "mine"
