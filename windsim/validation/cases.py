"""The cases that `windsim validate` knows."""

from collections.abc import Callable, Iterator

from windsim.validation import byon, calibration, dinwoodie, lei, optima, tian, yildirim
from windsim.validation.case_runner import CaseRunner
from windsim.validation.figure import ValidationFigure

CASES: dict[str, Callable[[CaseRunner], Iterator[ValidationFigure]]] = {
    "tian_2011": tian.figures,
    "byon_2013": byon.figures,
    "beliefs": calibration.figures,
    "aomo_2017": yildirim.aomo_figures,
    "apmi_2016": yildirim.apmi_figures,
    "lei_2018": lei.figures,
    "dinwoodie_2015": dinwoodie.figures,
    "exact_optima": optima.figures,
}
