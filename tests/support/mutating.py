import inspect
import textwrap


def mutate(monkeypatch, function, old, new):
    """Change one piece of a function's source, for everybody who has imported it, until the test ends."""
    source = textwrap.dedent(inspect.getsource(function))
    assert source.count(old) == 1, f"{function.__qualname__} has {old!r} {source.count(old)} times"
    made = dict(function.__globals__)
    exec("from __future__ import annotations\n" + source.replace(old, new), made)
    monkeypatch.setattr(function, "__code__", made[function.__name__].__code__)
