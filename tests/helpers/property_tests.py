"""Property tests that try a few examples in `make test`, and many in `make validate`."""

from inspect import Parameter, Signature, signature

import pytest
from hypothesis import given, settings


def given_examples(*strategies, quick, slow, **named_strategies):
    """Hypothesis's `given`, as a quick case and a slow one with these numbers of examples."""

    def decorate(test):
        def with_strategies():
            return given(*strategies, **named_strategies)(test)

        def run(examples, **fixtures):
            settings(max_examples=examples)(with_strategies())(**fixtures)

        fixtures = signature(with_strategies()).parameters.values()
        examples = Parameter("examples", Parameter.POSITIONAL_OR_KEYWORD)
        run.__signature__ = Signature([examples, *fixtures])
        counts = [quick, pytest.param(slow, marks=pytest.mark.slow)]
        return pytest.mark.parametrize("examples", counts)(run)

    return decorate
