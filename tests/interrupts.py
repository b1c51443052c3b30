"""Ctrl-C at a chosen moment."""

import itertools
import sys
from pathlib import Path

import lazyseries

PACKAGE = str(Path(lazyseries.__file__).parent)


def interrupted(action, moment, events="line"):
    """Run the action with a Ctrl-C at that line, or call, of the library. Say whether it got so far."""
    moments, reached = itertools.count(), []

    def trace(frame, event, argument):
        if not frame.f_code.co_filename.startswith(PACKAGE):
            return None
        if event == events and next(moments) == moment:
            reached.append(moment)
            raise KeyboardInterrupt
        return trace

    tracer, hook = sys.gettrace(), sys.unraisablehook
    # Python drops an interrupt that falls while it closes a generator.
    sys.unraisablehook = lambda dropped: dropped.exc_type is KeyboardInterrupt or hook(dropped)
    sys.settrace(trace)
    try:
        action()
    except KeyboardInterrupt:
        pass
    finally:
        sys.settrace(tracer)
        sys.unraisablehook = hook
    return bool(reached)
