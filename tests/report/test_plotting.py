from itertools import pairwise

import pytest
from matplotlib.figure import Figure

from windsim.report.plotting import log_scale


@pytest.mark.parametrize("ratio", [2.5, 7, 35, 60, 300, 5000])
def test_a_narrow_log_axis_has_labels_that_do_not_collide(ratio):
    figure = Figure((3.9, 2), layout="constrained")
    axes = figure.subplots()
    axes.plot([12000 / ratio, 12000], [0, 1])
    log_scale(axes, "x")
    figure.draw_without_rendering()
    low, high = axes.get_xlim()
    shown = [label for label in axes.get_xticklabels() if low <= label.get_position()[0] <= high]
    boxes = [label.get_window_extent() for label in shown]
    assert len(boxes) > 1 and all(left.x1 < right.x0 for left, right in pairwise(boxes))
